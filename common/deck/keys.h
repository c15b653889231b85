// The table of sections and keys. To add a key, give it a field in deck.h and a row in keys.c.
#pragma once

#include <stddef.h>

#include "common/base/units.h"

typedef enum {
    KEY_REAL,             // double
    KEY_WHOLE,            // int or int64_t
    KEY_WORD,             // an enum, in the order of the words
    KEY_SWITCH,           // bool
    KEY_POSITION_FORMULA, // Formula
    KEY_PARTICLE_FORMULA, // Formula
    KEY_FIELD_FORMULA,    // Formula
    KEY_FILE,             // InputFile; a section has at most one
    KEY_NAME,             // const char *
    KEY_SPREAD,           // Spread
    KEY_FIELD_LIST,       // the flags in OutputSettings
    KEY_SPECIES_LIST,     // bool[MAX_SPECIES]
    KEY_CHECKPOINT_GAP,   // checkpoint_steps or checkpoint_seconds in RunSettings
} KeyKind;

#define DEFAULT_FLATNESS 6 // any other value needs the profile `flattened`

// What becomes of a key when its section names a file.
typedef enum { FILE_CHANGES_NOTHING, FILE_MAKES_OPTIONAL, FILE_REPLACES, FILE_ONLY } WithFile;

typedef struct {
    const char *name;
    KeyKind kind;
    UnitKind quantity;
    size_t offset, size;  // of its field in the section's settings; a key with no field has size 0
    const char *fallback; // the default, as a deck would write it
    const char
        *derived;       // or, in words, a default that is left to the code; with neither, the key is required
    const char *rival;  // the key that may be given in its place
    double min, max;    // in the quantity's unit
    int step;           // between the whole numbers allowed, if not 1
    bool above_min;     // min itself is refused
    bool resumable;     // may change on a resume
    const char *words;  // the words it takes; for a number, one word that stands for 0
    const char *values; // for the manual, where the words are too many
    WithFile with_file;
    const char *help;
} Key;

typedef enum {
    SECTION_CONST,
    SECTION_GRID,
    SECTION_SOLVER,
    SECTION_RUN,
    SECTION_LASER,
    SECTION_SPECIES,
    SECTION_BEAM,
    SECTION_EXTERNAL,
    SECTION_OUTPUT,
    SECTION_KIND_COUNT,
} SectionKind;

typedef struct {
    const char *name;
    bool plain, named;   // whether [name] and [name.NAME] are allowed
    int limit;           // how many a deck may have
    size_t offset, size; // of its settings in a Deck; several are an array
    const Key *keys;     // ends with a NULL name
    const char *help;
} SectionInfo;

extern const SectionInfo SECTIONS[SECTION_KIND_COUNT];

// NULL if the section has no such key.
const Key *key_find(SectionKind section, const char *name);

// The section's key of the kind KEY_FILE, or NULL.
const Key *file_key(SectionKind section);

static inline bool is_formula(const Key *key)
{
    return key->kind == KEY_POSITION_FORMULA || key->kind == KEY_PARTICLE_FORMULA ||
           key->kind == KEY_FIELD_FORMULA;
}

// The values that a number may take, as in "from 4 to 16384". The caller frees it.
char *key_describe_range(const Key *key);
