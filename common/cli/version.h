// What --version says.
#pragma once

#include "common/cli/options.h"

// The release on the first line; the precision and the vector instructions of the kernels on the second.
void print_version(FILE *stream, const Command *command);
