#include "common/cli/help.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"

enum { LABEL_WIDTH = 28 };

char *usage_line(const Command *command)
{
    return text_format("Usage: %s%s%s [OPTION]...", command->name, command->operands ? " " : "",
                       command->operands ? command->operands : "");
}

void print_options(FILE *stream, const Command *command, void (*print)(FILE *, const Option *))
{
    for (const Option *option = command->options; option && option->name; option++)
        print(stream, option);
    print(stream, &(Option){.letter = 'h', .name = "help", .help = "print the help"});
    print(stream,
          &(Option){.name = "version", .help = "print the version, precision and vector instructions"});
}

static void print_option(FILE *stream, const Option *option)
{
    char letter[] = {'-', option->letter, ',', '\0'};
    char *label = text_format("%3s --%s %s", option->letter ? letter : "", option->name,
                              option->value_name ? option->value_name : "");
    fprintf(stream, "  %-*s %s\n", LABEL_WIDTH, label, option->help);
    free(label);
}

static void print_indented(FILE *stream, const char *lines)
{
    while (*lines) {
        int length = (int)strcspn(lines, "\n");
        fprintf(stream, "  %.*s\n", length, lines);
        lines += length + (lines[length] == '\n');
    }
}

void print_help(FILE *stream, const Command *command, const Verb *verbs)
{
    char *usage = usage_line(command);
    fprintf(stream, "%s\n%s\n", usage, command->summary);
    free(usage);
    if (command->details)
        fprintf(stream, "\n%s\n", command->details);
    if (verbs) {
        fprintf(stream, "\nVerbs (see '%s VERB --help'):\n", command->name);
        for (const Verb *verb = verbs; verb->name; verb++)
            fprintf(stream, "  %-10s %s\n", verb->name, verb->summary);
    }
    fputs("\nOptions:\n", stream);
    print_options(stream, command, print_option);
    if (command->examples) {
        fprintf(stream, "\nExample%s:\n", strchr(command->examples, '\n') ? "s" : "");
        print_indented(stream, command->examples);
    }
}
