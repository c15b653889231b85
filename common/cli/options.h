// Command lines. One table for each tool gives its parser, its usage line, its help, its man page and its
// completion.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    char **items;
    int count;
} Words;

void append_word(Words *words, char *word);

// {'o', "output", "FILE", "write to FILE", .text = &path}. A table ends with {0}.
typedef struct {
    char letter;            // 0 if it has only a long name
    const char *name;       // without the dashes
    const char *value_name; // NULL for a flag
    const char *help;

    // Where the value goes: set one of these. It keeps its default if the option is absent.
    bool *flag;
    const char **text; // never empty
    Words *list;       // the option may be repeated
    int64_t *count;    // a whole number from 0
    double *number;    // finite
    int *choice;       // an index into a value_name of the form "auto|cpu|cuda"
} Option;

// A tool, or one verb of a tool. --help and --version are added to its options.
typedef struct {
    const char *name;     // "fd-init", or "fd-diag plot"
    const char *operands; // for the usage line, as in "[STATE]"
    int min_operands, max_operands;
    const char *summary;   // one line
    const char *details;   // optional; lines of up to 100 columns, with no last newline
    const char *examples;  // lines likewise
    const Option *options; // optional
} Command;

// Stores the options and returns the operands, which end with NULL and are never freed. argv stays as it is.
// Exits after --help or --version, and fails with STATUS_BAD_INPUT on bad usage.
char **parse_command_line(const Command *command, int argc, char **argv);

// For faults of usage that the table cannot see. Adds the usage line to the message.
_Noreturn void usage_error(const Command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// A table of verbs ends with {0}. `run` gets the verb as its argv[0], and returns the exit status.
typedef struct {
    const char *name, *summary;
    int (*run)(int argc, char **argv);
} Verb;

// The main of a tool whose first word is a verb.
int run_verb(const Command *tool, const Verb *verbs, int argc, char **argv);

// Fails with STATUS_RUN_FAILED if something printed on standard output could not be written.
void finish_standard_output(void);
