#include "common/cli/options.h"

#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/cli/completion.h"
#include "common/cli/help.h"
#include "common/cli/man_page.h"
#include "common/cli/startup.h"
#include "common/cli/version.h"
#include "kernels/base/memory.h"

enum { MAX_OPTIONS = 64, MESSAGE_LENGTH = 1024 };

// What getopt_long() returns, besides letters.
enum { CODE_OPERAND = 1, CODE_VERSION = 256, CODE_FIRST_LONG };

void usage_error(const Command *command, const char *format, ...)
{
    char message[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fail(STATUS_BAD_INPUT, "%s\n%s\nSee '%s --help'.", message, usage_line(command), command->name);
}

void finish_standard_output(void)
{
    // A network file system may tell of a full disk only when a descriptor is closed.
    if (fflush(stdout) != 0 || ferror(stdout) || close(dup(STDOUT_FILENO)) != 0)
        fail(STATUS_RUN_FAILED, "cannot write to standard output: %s", strerror(errno));
}

// `form` is what follows "--help=", or NULL.
static _Noreturn void exit_with_help(const Command *command, const Verb *verbs, const char *form)
{
    if (!form)
        print_help(stdout, command, verbs);
    else if (strcmp(form, "man") == 0)
        print_man_page(stdout, command, verbs);
    else if (strcmp(form, "words") == 0)
        print_completion_words(stdout, command, verbs);
    else
        usage_error(command, "--help takes no value, or one of man|words, not '%s'", form);
    finish_standard_output();
    exit(STATUS_DONE);
}

static _Noreturn void exit_with_version(const Command *command)
{
    print_version(stdout, command);
    finish_standard_output();
    exit(STATUS_DONE);
}

static double parse_number(const Command *command, const Option *option, const char *value)
{
    char *end = NULL;
    double number = strtod(value, &end);
    if (*end || !isfinite(number))
        usage_error(command, "--%s takes a number, not '%s'", option->name, value);
    return number;
}

// Through a double, so that 1e4 is a count too.
static int64_t parse_count(const Command *command, const Option *option, const char *value)
{
    double number = parse_number(command, option, value);
    if (number < 0 || number > 0x1p53 || number != floor(number))
        usage_error(command, "--%s takes a whole number from 0 to 2^53, not '%s'", option->name, value);
    return (int64_t)number;
}

static int parse_choice(const Command *command, const Option *option, const char *value)
{
    const char *choice = option->value_name;
    for (int index = 0; *choice; index++) {
        size_t length = strcspn(choice, "|");
        if (length == strlen(value) && strncmp(choice, value, length) == 0)
            return index;
        choice += length + (choice[length] == '|');
    }
    usage_error(command, "--%s takes one of %s, not '%s'", option->name, option->value_name, value);
}

void append_word(Words *words, char *word)
{
    words->items = (char **)reallocate((void *)words->items, (size_t)words->count + 1, sizeof(char *));
    words->items[words->count++] = word;
}

static void store(const Command *command, const Option *option, char *value)
{
    if (option->flag)
        *option->flag = true;
    else if (!*value)
        usage_error(command, "--%s has an empty value", option->name);
    else if (option->text)
        *option->text = value;
    else if (option->list)
        append_word(option->list, value);
    else if (option->count)
        *option->count = parse_count(command, option, value);
    else if (option->number)
        *option->number = parse_number(command, option, value);
    else
        *option->choice = parse_choice(command, option, value);
}

typedef struct {
    char letters[2 * MAX_OPTIONS + 4];
    struct option names[MAX_OPTIONS + 3];
    int count;
} GetoptTables;

static GetoptTables getopt_tables(const Option *options)
{
    // '-' keeps argv in order, and ':' tells a missing value from an unknown option.
    GetoptTables tables = {.letters = "-:h"};
    char *letter = tables.letters + strlen(tables.letters);
    for (; options && tables.count < MAX_OPTIONS && options[tables.count].name; tables.count++) {
        const Option *option = &options[tables.count];
        int code = option->letter ? option->letter : CODE_FIRST_LONG + tables.count;
        tables.names[tables.count] =
            (struct option){option->name, option->flag ? no_argument : required_argument, NULL, code};
        if (option->letter) {
            *letter++ = option->letter;
            if (!option->flag)
                *letter++ = ':';
        }
    }
    tables.names[tables.count] = (struct option){"help", optional_argument, NULL, 'h'};
    tables.names[tables.count + 1] = (struct option){"version", no_argument, NULL, CODE_VERSION};
    return tables;
}

char **parse_command_line(const Command *command, int argc, char **argv)
{
    start_tool(argv);
    static Words operands;
    operands.count = 0;
    GetoptTables tables = getopt_tables(command->options);
    optind = 0;
    for (;;) {
        const char *word = argv[optind ? optind : 1];
        int code = getopt_long(argc, argv, tables.letters, tables.names, NULL);
        if (code == -1)
            break;
        switch (code) {
        case CODE_OPERAND: append_word(&operands, optarg); break;
        case 'h': exit_with_help(command, NULL, optarg);
        case CODE_VERSION: exit_with_version(command);
        case ':': usage_error(command, "%s needs a value", word);
        case '?': usage_error(command, "unknown option %s", word);
        default:
            for (int i = 0; i < tables.count; i++)
                if (tables.names[i].val == code)
                    store(command, &command->options[i], optarg);
        }
    }
    while (optind < argc) // after "--"
        append_word(&operands, argv[optind++]);
    if (operands.count < command->min_operands)
        usage_error(command, "too few arguments: it needs %s", command->operands);
    for (int i = 0; i < operands.count; i++)
        if (i >= command->max_operands || !*operands.items[i])
            usage_error(command, "unexpected argument '%s'", operands.items[i]);
    append_word(&operands, NULL);
    return operands.items;
}

int run_verb(const Command *tool, const Verb *verbs, int argc, char **argv)
{
    start_tool(argv);
    const char *word = argc > 1 ? argv[1] : "";
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        exit_with_help(tool, verbs, NULL);
    if (strncmp(word, "--help=", strlen("--help=")) == 0)
        exit_with_help(tool, verbs, word + strlen("--help="));
    if (strcmp(word, "--version") == 0)
        exit_with_version(tool);
    for (const Verb *verb = verbs; verb->name; verb++)
        if (strcmp(word, verb->name) == 0) {
            int status = verb->run(argc - 1, argv + 1);
            finish_standard_output();
            return status;
        }
    char *known = text_copy(verbs->name);
    for (const Verb *verb = verbs + 1; verb->name; verb++)
        text_append(&known, ", %s", verb->name);
    if (argc > 1)
        usage_error(tool, "unknown verb '%s': the verbs are %s", word, known);
    usage_error(tool, "it needs a verb: %s", known);
}
