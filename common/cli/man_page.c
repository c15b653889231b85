#include "common/cli/man_page.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/base/version.h"
#include "common/cli/help.h"

// Without these, roff would obey or restyle what a reader may copy into a shell.
static const char *const ESCAPES[128] = {
    ['\\'] = "\\e",  ['-'] = "\\-",   ['\''] = "\\(aq", ['"'] = "\\(dq",
    ['`'] = "\\(ga", ['^'] = "\\(ha", ['~'] = "\\(ti",
};

static void print_text(FILE *stream, const char *text)
{
    for (const char *at = text; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        if (byte == '.' && (at == text || at[-1] == '\n'))
            fputs("\\&", stream);
        if (byte < 128 && ESCAPES[byte])
            fputs(ESCAPES[byte], stream);
        else
            fputc(byte, stream);
    }
}

static void print_between(FILE *stream, const char *before, const char *text, const char *after)
{
    fputs(before, stream);
    print_text(stream, text);
    fputs(after, stream);
}

static void print_option(FILE *stream, const Option *option)
{
    fputs(".TP\n", stream);
    if (option->letter)
        fprintf(stream, "\\fB\\-%c\\fR, ", option->letter);
    print_between(stream, "\\fB\\-\\-", option->name, "\\fR");
    if (option->value_name)
        print_between(stream, " \\fI", option->value_name, "\\fR");
    print_between(stream, "\n", option->help, "\n");
}

static void print_heading(FILE *stream, const Command *command, const char *page)
{
    fputs(".\\\" -*- coding: UTF-8 -*-\n", stream);
    print_between(stream, ".TH ", page, " 1 \"\" \"fdetd " FDETD_VERSION "\" \"fdetd manual\"\n.nh\n.ad l\n");
    print_between(stream, ".SH NAME\n", page, " \\- ");
    print_between(stream, "", command->summary, "\n");
    print_between(stream, ".SH SYNOPSIS\n\\fB", command->name, "\\fR");
    if (command->operands)
        print_between(stream, " ", command->operands, "");
    fputs(" [OPTION]...\n", stream);
}

static void print_see_also(FILE *stream, const char *page)
{
    static const char *const PAGES[] = {"fd-init", "fd-run", "fd-diag"};
    fputs(".SH SEE ALSO\n", stream);
    const char *before = "\\fB";
    for (size_t i = 0; i < sizeof PAGES / sizeof *PAGES; i++)
        if (strcmp(PAGES[i], page) != 0) {
            print_between(stream, before, PAGES[i], "\\fR(1)");
            before = ", \\fB";
        }
    fputs("\n.PP\nThe manual is in \\fIshare/doc/fdetd\\fR, and the examples and workflows are in\n"
          "\\fIshare/fdetd\\fR, under the prefix of the installation, such as \\fI/usr\\fR.\n",
          stream);
}

void print_man_page(FILE *stream, const Command *command, const Verb *verbs)
{
    char *page = text_copy(command->name), *space = strchr(page, ' ');
    if (space)
        *space = '-';
    print_heading(stream, command, page);
    print_between(stream, ".SH DESCRIPTION\n", command->summary, "\n");
    if (command->details)
        print_between(stream, ".PP\n", command->details, "\n");
    if (verbs)
        fputs(".SH VERBS\n", stream);
    for (const Verb *verb = verbs; verb && verb->name; verb++) {
        print_between(stream, ".TP\n\\fB", verb->name, "\\fR\n");
        print_between(stream, "", verb->summary, "; see\n");
        print_between(stream, "\\fB", page, "\\-");
        print_between(stream, "", verb->name, "\\fR(1)\n");
    }
    fputs(".SH OPTIONS\n", stream);
    print_options(stream, command, print_option);
    if (command->examples)
        print_between(stream, ".SH EXAMPLES\n.EX\n", command->examples, "\n.EE\n");
    print_see_also(stream, page);
    free(page);
}
