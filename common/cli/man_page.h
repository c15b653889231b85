// A command's man page, made from its tables: what --help=man prints.
#pragma once

#include "common/cli/options.h"

// `verbs` may be NULL. Each verb has a page of its own, named as in fd-diag-plot.
void print_man_page(FILE *stream, const Command *command, const Verb *verbs);
