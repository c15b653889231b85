// Physical dimensions, and the units that a deck may write.
#pragma once

#include <stdbool.h>
#include <stdio.h>

enum { BASE_LENGTH, BASE_TIME, BASE_ENERGY, BASE_CHARGE, BASE_COUNT };
extern const char *const BASE_SYMBOLS[BASE_COUNT];

typedef struct {
    double power[BASE_COUNT];
    bool any; // a bare zero, which fits every dimension
} Dimension;

typedef enum {
    PURE_NUMBER,
    LENGTH,
    TIME,
    DENSITY,
    ENERGY,
    TEMPERATURE,
    ANGLE,
    SPEED,
    CHARGE,
    ELECTRIC_FIELD,
    MAGNETIC_FIELD,
    TIME_SQUARED,
    TIME_CUBED
} UnitKind;

typedef struct {
    const char *name;    // "a length"
    const char *example; // "30 um"
    const char *unit;    // of its limits in messages, with a space before it
    double unit_size;    // of that unit, in SI
    bool bare;           // whether a number with no unit is taken to be in that unit
    Dimension dimension;
} UnitKindInfo;

extern const UnitKindInfo UNIT_KINDS[];

// One unit is factor 10^decade in SI. The power of ten is kept apart so that 800 nm is exactly 0.8 um.
typedef struct {
    double factor;
    int decade;
    Dimension dimension;
} Unit;

bool unit_find(const char *name, Unit *unit);

// The same, and also a length in full or with its power, as "microns" or "cm3".
bool unit_find_spelt(const char *word, Unit *unit, int *power);

// The words for what a density counts, as in electrons/cc.
#define COUNTED_THINGS "particles electrons atoms ions molecules"

// A unit as a table's cell or heading gives it: "mm", "cm^-3", "cm-3", "/cc" or "1/m^3".
typedef struct {
    char name[16]; // in one spelling, as "cm^-3"
    double size;   // in SI
    Dimension dimension;
} UnitPower;

bool unit_power_read(const char *text, UnitPower *found);

// Lists the units and prefixes, in Markdown.
void units_print(FILE *out);

// a b^power
Dimension dimension_product(Dimension a, Dimension b, double power);
bool dimension_fits(Dimension a, Dimension b);

// For messages: "a length", or "in m^2". The caller frees it.
char *dimension_describe(Dimension dimension);
