// What a deck and its overrides say, as text: known sections and keys, each with its last value.
#pragma once

#include "common/deck/deck.h"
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

// The digests of the files that a deck names: see InputFile.
typedef struct {
    char **keys; // "species.electrons.profile_file"
    char **texts;
    int count;
    int override_count; // of the overrides that were given by then. A later one reads its file anew.
} Digests;

// The state file that a deck comes out of, which every message about the deck then names.
typedef struct {
    const char *file;   // the state file's name, or NULL for a deck that is read by itself
    int override_count; // of the first overrides, which were stored with it
    Digests digests;
    double gamma; // that boost = auto chose, or 0
    double start; // of a boosted run that was handed over: see run_start()
} DeckHolder;

typedef struct Source {
    char *file; // for messages: the deck's name, after that of any holder
    DeckHolder holder;
    Section *sections; // always has those of which there is only one
    int section_count;
} Source;

// An empty source, and its filling from UTF-8.
Source *source_create(DeckHolder holder, const char *name);
void source_read(Source *source, const char *text, char *const *overrides, int override_count);
void source_free(Source *source);

// For messages: "--set", after the holder's name if that override was stored. The caller frees it.
char *source_override_place(const Source *source, int override);

// The steps of source_read. Messages begin with `where`: "lwfa.ini:12" or "--set".
Section *source_open_section(Source *source, const char *where, const char *heading); // finds or adds it
Entry *section_set(Section *section, const char *where, const char *name, const char *value, int override);

// Both ignore letter case, and return NULL if there is none.
Section *source_section(const Source *source, const char *title);
Entry *section_entry(const Section *section, const char *name);

// The section's GridSettings, LaserSettings or the like.
void *section_settings(const Deck *deck, const Section *section);

// For messages: where a key got its value, as in "lwfa.ini:12: solver.taylor", or where it is missing from.
// The caller frees it.
char *source_place(const Source *source, const Section *section, const char *key);
char *deck_place(const Deck *deck, const char *section, const char *key);
