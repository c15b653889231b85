// What a deck and its overrides say, as text: known sections and keys, each with its last value.
#pragma once

#include "common/deck/keys.h"

typedef struct {
    char *name, *value;
    char *place;  // "lwfa.ini:12: solver.taylor"
    int line;     // 0 if only an override gives the key
    int override; // the index of the override that set it, or -1
} Entry;

typedef struct {
    SectionKind kind;
    int index;   // among the sections of its kind
    char *title; // "grid" or "species.electrons"
    int line;    // 0 if the file lacks it
    Entry *entries;
    int entry_count;
} Section;

typedef struct Source {
    const char *file;
    Section *sections; // always has those of which there is only one
    int section_count;
} Source;

// Takes UTF-8, and keeps the pointer to the file's name.
Source *source_read(const char *file, const char *text, char *const *overrides, int override_count);
void source_free(Source *source);

// The steps of source_read. Messages begin with `where`: "lwfa.ini:12" or "--set".
Source *source_create(const char *file);
Section *source_open_section(Source *source, const char *where, const char *heading); // finds or adds it
Entry *section_set(Section *section, const char *where, const char *name, const char *value, int override);

// Both ignore letter case, and return NULL if there is none.
Section *source_section(const Source *source, const char *title);
Entry *section_entry(const Section *section, const char *name);

// Where a key got its value, or where it is missing from. The caller frees it.
char *source_place(const Source *source, const Section *section, const char *key);
