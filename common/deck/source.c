#include "common/deck/source.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/deck.h"
#include "common/deck/words.h"
#include "kernels/memory.h"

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

static char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}

static char *strip_comment(char *text)
{
    text[strcspn(text, "#;")] = '\0';
    return trim(text);
}

static void check_name(const char *where, const char *name)
{
    size_t length = name_length(name);
    if (length == 0 || name[length] || length > MAX_NAME_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: the name \"%.80s\" must be 1 to %d letters, digits or underscores", where,
             name, MAX_NAME_LENGTH);
}

static SectionKind find_section_kind(const char *where, const char *word)
{
    char *known = NULL;
    for (int kind = 0; kind < SECTION_KIND_COUNT; kind++)
        add_word(&known, SECTIONS[kind].name);
    int kind = word_index(known, word);
    if (kind < 0 && word_index(PLANNED_SECTIONS, word) >= 0)
        fail(STATUS_BAD_INPUT, "%s: [%s] sections are not supported yet", where, word);
    if (kind < 0)
        fail(STATUS_BAD_INPUT, "%s: unknown section [%.80s]; the nearest known is [%s%s]", where, word,
             nearest_word(known, word), strcmp(nearest_word(known, word), "species") == 0 ? ".NAME" : "");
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

// Finds or adds the section with this heading.
static Section *open_section(Source *source, const char *where, const char *heading)
{
    char *copy = text_copy(heading), *name = copy;
    SectionKind kind = find_section_kind(where, trim(strsep(&name, ".")));
    const SectionInfo *info = &SECTIONS[kind];
    if (name && !info->named)
        fail(STATUS_BAD_INPUT, "%s: unknown section [%.80s]; [%s] takes no name", where, heading, info->name);
    if (!name && !info->plain)
        fail(STATUS_BAD_INPUT, "%s: [%s] needs a name, as in %s.electrons", where, info->name, info->name);
    if (name) {
        name = trim(name);
        check_name(where, name);
        if (kind == SECTION_SPECIES && word_index("all none", name) >= 0)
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
        if (key->kind != KEY_PLANNED)
            add_word(&known, key->name);
    const char *elsewhere = "";
    for (int kind = SECTION_KIND_COUNT - 1; kind >= 0; kind--)
        if (key_find((SectionKind)kind, name))
            elsewhere = text_format(", and [%s] has a key %s", SECTIONS[kind].name, name);
    fail(STATUS_BAD_INPUT, "%s: unknown key %s.%.80s; the nearest known is %s%s", where, section->title, name,
         nearest_word(known, name), elsewhere);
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

static Entry *set_value(Section *section, const char *where, const char *name, const char *value,
                        int override)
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
    Entry updated = {text_copy(!key && entry->name ? entry->name : name), text_copy(value), place,
                     entry->line, override};
    free_entry(entry);
    *entry = updated;
    return entry;
}

// inih is fed one line at a time, with no indent or comment: it would take an indent as a continuation.
typedef struct {
    Source *source;
    char *rest;       // the lines still to come
    const char *text; // the current line
    int line;
    char *where;
    bool at_heading;
} Lines;

enum { MAX_HEADING_LENGTH = 48 }; // inih silently cuts a longer one

static char *next_line(char *buffer, int capacity, void *context)
{
    Lines *lines = context;
    // inih reports keys only, so a heading is followed by a dummy key that makes even an empty section known.
    lines->at_heading = !lines->at_heading && lines->text[0] == '[';
    if (lines->at_heading)
        return memcpy(buffer, "_=", sizeof "_=");
    do {
        if (!lines->rest)
            return NULL;
        lines->text = strip_comment(strsep(&lines->rest, "\n"));
        lines->line++;
    } while (!lines->text[0]);
    free(lines->where);
    lines->where = text_format("%s:%d", lines->source->file, lines->line);

    const char *text = lines->text;
    size_t length = strlen(text);
    if (text[0] == '[' && strchr(text, ']') != text + length - 1)
        fail(STATUS_BAD_INPUT, "%s: a heading is [section] on a line of its own, not \"%.80s\"", lines->where,
             text);
    if (text[0] == '[' && length > MAX_HEADING_LENGTH)
        fail(STATUS_BAD_INPUT, "%s: %.80s is too long; the limit for a name is %d letters", lines->where,
             text, MAX_NAME_LENGTH);
    if (length + 2 >= (size_t)capacity)
        fail(STATUS_BAD_INPUT, "%s: %.*s is longer than the limit of %d bytes", lines->where,
             (int)strcspn(text, " =") % 80, text, MAX_VALUE_LENGTH);
    return memcpy(buffer, text, length + 1);
}

static int take_line(void *context, const char *heading, const char *name, const char *value)
{
    Lines *lines = context;
    if (!lines->at_heading && !*heading)
        fail(STATUS_BAD_INPUT, "%s: the key %.80s comes before any [section]", lines->where, name);
    Section *section = open_section(lines->source, lines->where, heading);
    if (!lines->at_heading)
        set_value(section, lines->where, name, value, -1)->line = lines->line;
    else if (section->line)
        fail(STATUS_BAD_INPUT, "%s: [%s] is repeated; it first appears on line %d", lines->where,
             section->title, section->line);
    else
        section->line = lines->line;
    return true;
}

static void read_lines(Source *source, const char *text)
{
    char *plain = encoding_plain_spaces(text);
    Lines lines = {.source = source, .rest = plain, .text = ""};
    ini_max_line = 4 * MAX_VALUE_LENGTH;
    ini_stop_on_first_error = true;
    if (ini_parse_stream(next_line, &lines, take_line, &lines) != 0)
        fail(STATUS_BAD_INPUT, "%s: expected \"key = value\" or \"[section]\", not \"%.80s\"", lines.where,
             lines.text);
    free(lines.where);
    free(plain);
}

static void apply_override(Source *source, const char *override, int index)
{
    char *plain = encoding_plain_spaces(override), *value = plain;
    char *heading = strsep(&value, "="), *dot = strrchr(heading, '.');
    if (!value || !dot || strchr(override, '\n'))
        fail(STATUS_BAD_INPUT, "--set \"%.80s\": write SECTION.KEY=VALUE on one line, as in laser.a0=3",
             override);
    *dot = '\0';
    set_value(open_section(source, "--set", heading), "--set", trim(dot + 1), strip_comment(value), index);
    free(plain);
}

// A misspelt constant in an override would otherwise change nothing, and a scan would repeat one run.
static void check_new_constants(const Source *source, const char *text, char *const *overrides, int count)
{
    const Section *constants = source_section(source, "const");
    char *known = NULL;
    for (int e = 0; e < constants->entry_count; e++) {
        const Entry *entry = &constants->entries[e];
        bool used = entry->line > 0 || mentions_name(text, entry->name);
        for (int i = 0; i < count && !used; i++)
            used = mentions_name(overrides[i] + strcspn(overrides[i], "="), entry->name);
        if (!used)
            fail(STATUS_BAD_INPUT, "%s is not in the deck, and nothing uses it%s%s", entry->place,
                 known ? "; the nearest known is " : "", known ? nearest_word(known, entry->name) : "");
        add_word(&known, entry->name);
    }
    free(known);
}

Source *source_read(const char *file, const char *text, char *const *overrides, int override_count)
{
    Source *source = allocate(1, sizeof *source);
    source->file = file;
    for (int kind = 0; kind < SECTION_KIND_COUNT; kind++)
        if (!SECTIONS[kind].named)
            add_section(source, file, (SectionKind)kind, SECTIONS[kind].name);
    read_lines(source, text);
    for (int i = 0; i < override_count; i++)
        apply_override(source, overrides[i], i);
    check_new_constants(source, text, overrides, override_count);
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
    free(source);
}
