#include "common/deck/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "kernels/base/memory.h"

Section *source_section(const Source *source, const char *title)
{
    for (int i = 0; i < source->section_count; i++)
        if (strcasecmp(source->sections[i].title, title) == 0)
            return &source->sections[i];
    return NULL;
}

Entry *section_entry(const Section *section, const char *name)
{
    for (int i = 0; i < section->entry_count; i++)
        if (strcasecmp(section->entries[i].name, name) == 0)
            return &section->entries[i];
    return NULL;
}

char *source_place(const Source *source, const Section *section, const char *key)
{
    const Entry *entry = section_entry(section, key);
    const Key *known = key_find(section->kind, key);
    if (!entry && known && known->rival)
        entry = section_entry(section, known->rival);
    return entry ? text_copy(entry->place) : text_format("%s: %s.%s", source->file, section->title, key);
}

char *deck_place(const Deck *deck, const char *section, const char *key)
{
    const Section *found = source_section(deck->source, section);
    return found ? source_place(deck->source, found, key)
                 : text_format("%s: %s.%s", deck->source->file, section, key);
}

void *section_settings(const Deck *deck, const Section *section)
{
    const SectionInfo *info = &SECTIONS[section->kind];
    return (char *)deck + info->offset + (size_t)section->index * info->size;
}

// Other codes' decks put expressions in quotes.
static char *copy_unquoted(const char *value)
{
    size_t length = strlen(value);
    bool quoted = length > 2 && strchr("\"'", value[0]) && value[length - 1] == value[0];
    return quoted ? text_format("%.*s", (int)length - 2, value + 1) : text_copy(value);
}

static void check_name(const char *where, const char *name)
{
    size_t length = name_length(name);
    if (length == 0 || name[length] || length > MAX_NAME_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: the name \"%s\" must be 1 to %d letters, digits or underscores", where,
             excerpt(name), MAX_NAME_LENGTH);
}

static SectionKind find_section_kind(const char *where, const char *word)
{
    char *known = NULL;
    for (int kind = 0; kind < SECTION_KIND_COUNT; kind++)
        add_word(&known, SECTIONS[kind].name);
    int kind = word_index(known, word);
    if (kind < 0)
        fail(STATUS_BAD_INPUT, "%s: unknown section [%s]; the nearest known is [%s%s]", where, excerpt(word),
             nearest_word(known, word),
             SECTIONS[word_index(known, nearest_word(known, word))].plain ? "" : ".NAME");
    free(known);
    return (SectionKind)kind;
}

static Section *add_section(Source *source, const char *where, SectionKind kind, const char *title)
{
    Section section = {.kind = kind, .title = text_copy(title)};
    for (int i = 0; i < source->section_count; i++)
        section.index += source->sections[i].kind == kind;
    if (section.index == SECTIONS[kind].limit)
        fail(STATUS_BAD_INPUT, "%s: [%s] is past the limit of %d %s sections", where, title, section.index,
             SECTIONS[kind].name);
    source->sections = reallocate(source->sections, (size_t)source->section_count + 1, sizeof section);
    source->sections[source->section_count] = section;
    return &source->sections[source->section_count++];
}

Section *source_open_section(Source *source, const char *where, const char *heading)
{
    char *copy = text_copy(heading), *name = copy;
    SectionKind kind = find_section_kind(where, trim(strsep(&name, ".")));
    const SectionInfo *info = &SECTIONS[kind];
    if (name && !info->named)
        fail(STATUS_BAD_INPUT, "%s: unknown section [%s]; [%s] takes no name", where, excerpt(heading),
             info->name);
    if (!name && !info->plain)
        fail(STATUS_BAD_INPUT, "%s: [%s] needs a name, as in %s.electrons", where, info->name, info->name);
    if (name) {
        name = trim(name);
        check_name(where, name);
        if ((kind == SECTION_SPECIES || kind == SECTION_BEAM) && word_index("all none", name) >= 0)
            fail(STATUS_BAD_INPUT, "%s: a species cannot be named %s, a word of output.particles", where,
                 name);
    }
    char *title = name ? text_format("%s.%s", info->name, name) : text_copy(info->name);
    Section *section = source_section(source, title);
    if (!section)
        section = add_section(source, where, kind, title);
    free(title);
    free(copy);
    return section;
}

static _Noreturn void fail_unknown_key(const char *where, const Section *section, const char *name)
{
    char *known = NULL;
    for (const Key *key = SECTIONS[section->kind].keys; key->name; key++)
        add_word(&known, key->name);
    const char *elsewhere = "";
    for (int kind = SECTION_KIND_COUNT - 1; kind >= 0; kind--)
        if (key_find((SectionKind)kind, name))
            elsewhere = text_format(", and [%s] has a key %s", SECTIONS[kind].name, name);
    fail(STATUS_BAD_INPUT, "%s: unknown key %s.%s; the nearest known is %s%s", where, section->title,
         excerpt(name), nearest_word(known, name), elsewhere);
}

// The entry that a new value takes over: its own, its rival's or a new one.
static Entry *claim_entry(Section *section, const char *place, const char *name, const char *rival,
                          bool replace)
{
    Entry *entry = section_entry(section, name);
    if (entry && !replace)
        fail(STATUS_BAD_INPUT, "%s is repeated; it is first set on line %d", place, entry->line);
    if (!entry && rival)
        entry = section_entry(section, rival);
    if (entry && !replace)
        fail(STATUS_BAD_INPUT, "%s: give either %s or %s (line %d), not both", place, name, rival,
             entry->line);
    if (entry)
        return entry;
    if (section->entry_count == MAX_CONSTANTS)
        fail(STATUS_BAD_INPUT, "%s is past the limit of %d constants", place, MAX_CONSTANTS);
    section->entries = reallocate(section->entries, (size_t)section->entry_count + 1, sizeof *entry);
    section->entries[section->entry_count] = (Entry){.name = NULL};
    return &section->entries[section->entry_count++];
}

static void free_entry(Entry *entry)
{
    free(entry->name);
    free(entry->value);
    free(entry->place);
}

Entry *section_set(Section *section, const char *where, const char *name, const char *value, int override)
{
    const Key *key = key_find(section->kind, name);
    if (key) {
        name = key->name;
    } else if (section->kind == SECTION_CONST) {
        check_name(where, name);
        if (isdigit((unsigned char)name[0]))
            fail(STATUS_BAD_INPUT, "%s: the constant %s cannot begin with a digit", where, name);
    } else {
        fail_unknown_key(where, section, name);
    }
    char *place = text_format("%s: %s.%s", where, section->title, name);
    if (!*value)
        fail(STATUS_BAD_INPUT, "%s has an empty value", place);
    if (strlen(value) > MAX_VALUE_LENGTH)
        fail(STATUS_BAD_INPUT, "%s is longer than the limit of %d bytes", place, MAX_VALUE_LENGTH);

    Entry *entry = claim_entry(section, place, name, key ? key->rival : NULL, override >= 0);
    // A constant keeps the letter case in which it was first written.
    Entry updated = {text_copy(!key && entry->name ? entry->name : name), copy_unquoted(value), place,
                     entry->line, override};
    free_entry(entry);
    *entry = updated;
    return entry;
}

char *source_override_place(const Source *source, int override)
{
    return override < source->holder.override_count ? text_format("%s: --set", source->holder.file)
                                                    : text_copy("--set");
}

Source *source_create(DeckHolder holder, const char *name)
{
    Source *source = allocate(1, sizeof *source);
    source->file = holder.file ? text_format("%s: %s", holder.file, name) : text_copy(name);
    source->holder = holder;
    source->holder.file = holder.file ? text_copy(holder.file) : NULL;
    for (int kind = 0; kind < SECTION_KIND_COUNT; kind++)
        if (!SECTIONS[kind].named)
            add_section(source, source->file, (SectionKind)kind, SECTIONS[kind].name);
    return source;
}

void source_free(Source *source)
{
    for (int s = 0; s < source->section_count; s++) {
        Section *section = &source->sections[s];
        for (int e = 0; e < section->entry_count; e++)
            free_entry(&section->entries[e]);
        free(section->entries);
        free(section->title);
    }
    free(source->sections);
    free(source->file);
    free((char *)source->holder.file);
    free(source);
}
