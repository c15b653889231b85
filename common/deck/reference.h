// The deck's page of the manual.
#pragma once

#include <stdio.h>

// Prints it as Markdown, from the table of keys.
void deck_print_reference(FILE *out);
