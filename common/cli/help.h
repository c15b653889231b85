// The text that describes a command, made from its tables.
#pragma once

#include "common/cli/options.h"

// The caller frees it.
char *usage_line(const Command *command);

// `verbs` may be NULL.
void print_help(FILE *stream, const Command *command, const Verb *verbs);
