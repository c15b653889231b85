#include "common/cli/completion.h"

#include <string.h>

#include "common/cli/help.h"
#include "common/deck/keys.h"

static void print_keys(FILE *stream, const SectionInfo *section, const char *label)
{
    for (const Key *key = section->keys; key->name; key++) {
        const char *choices = key->kind == KEY_SWITCH ? "yes no" : key->words;
        fprintf(stream, "key %s%s.%s %s\n", section->name, label, key->name, choices ? choices : "");
    }
}

static void print_deck_keys(FILE *stream)
{
    for (const SectionInfo *section = SECTIONS; section < SECTIONS + SECTION_KIND_COUNT; section++) {
        if (section->plain)
            print_keys(stream, section, "");
        if (section->named)
            print_keys(stream, section, ".NAME");
    }
}

static void print_option(FILE *stream, const Option *option)
{
    const char *value = option->value_name ? option->value_name : "";
    if (option->letter)
        fprintf(stream, "option -%c %s\n", option->letter, value);
    fprintf(stream, "option --%s %s\n", option->name, value);
    if (strcmp(value, "SECTION.KEY=VALUE") == 0)
        print_deck_keys(stream);
}

void print_completion_words(FILE *stream, const Command *command, const Verb *verbs)
{
    for (const Verb *verb = verbs; verb && verb->name; verb++)
        fprintf(stream, "verb %s\n", verb->name);
    print_options(stream, command, print_option);
}
