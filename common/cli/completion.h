// The words that may follow a command: what --help=words prints, and scripts/completion.bash reads.
#pragma once

#include "common/cli/options.h"

// Lines of "verb NAME", "option -x|--NAME [VALUE]" and "key SECTION[.NAME].KEY [CHOICE...]". `verbs` may be
// NULL.
void print_completion_words(FILE *stream, const Command *command, const Verb *verbs);
