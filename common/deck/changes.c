#include "common/deck/changes.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/listing.h"
#include "common/deck/resume.h"
#include "common/deck/source.h"
#include "kernels/base/memory.h"

#define NO_REMOVAL " is in FROM but not in DECK, and cannot be removed once a run has begun" HAND_OVER

// Each line has a line break before it, and one after.
static char *list_values(const Deck *deck)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        out_of_memory(BUFSIZ, 1);
    fputc('\n', stream);
    deck_print_values(stream, deck);
    fclose(stream);
    return text;
}

// A key's line, from the break before it to the one after, or NULL. The caller frees it.
static char *line_of(const char *values, const Section *section, const Key *key)
{
    char *start = text_format("\n%s.%s\t", section->title, key->name);
    const char *line = strstr(values, start);
    free(start);
    return line ? text_format("%.*s", (int)strcspn(line + 1, "\n") + 2, line) : NULL;
}

// No override takes a key away, so a table or a field that has no default would stay unseen.
static void refuse_removals(const Section *section, const Deck *after, const char *old, const char *new)
{
    if (!source_section(after->source, section->title))
        fail(STATUS_BAD_INPUT, "[%s]" NO_REMOVAL, section->title);
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
        char *was = line_of(old, section, key), *is = line_of(new, section, key);
        if (was && !is && section->kind != SECTION_RUN && section->kind != SECTION_OUTPUT)
            fail(STATUS_BAD_INPUT, "%s.%s" NO_REMOVAL, section->title, key->name);
        free(was);
        free(is);
    }
}

void deck_print_changes(FILE *out, const Deck *before, const Deck *after)
{
    char *old = list_values(before), *new = list_values(after);
    for (int s = 0; s < before->source->section_count; s++)
        refuse_removals(&before->source->sections[s], after, old, new);
    for (int s = 0; s < after->source->section_count; s++) {
        const Section *section = &after->source->sections[s];
        for (const Key *key = SECTIONS[section->kind].keys; key->name; key++) {
            char *line = line_of(new, section, key);
            // A file may have been edited under the same name. deck_resume() drops the override if it has
            // not.
            if (line && (key->kind == KEY_FILE || !strstr(old, line)))
                fprintf(out, "%s.%s=%s", section->title, key->name, strchr(line, '\t') + 1);
            free(line);
        }
    }
    free(old);
    free(new);
}
