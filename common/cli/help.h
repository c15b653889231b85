// The text that describes a command, made from its tables.
#pragma once

#include "common/cli/options.h"

// The caller frees it.
char *usage_line(const Command *command);

// Calls `print` for each of the command's options, and then for --help and --version.
void print_options(FILE *stream, const Command *command, void (*print)(FILE *, const Option *));

// `verbs` may be NULL.
void print_help(FILE *stream, const Command *command, const Verb *verbs);
