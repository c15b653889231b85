// The grid quantities that a map or a lineout can show, by name. A new one is a row in map_field.c.
#pragma once

#include "common/diagnostics/slice.h"
#include "common/step/simulation.h"

typedef enum { SHOW_R, SHOW_T, SHOW_Z, SHOW_X, SHOW_Y, SHOW_RHO, SHOW_DENSITY, SHOW_LASER } Shown;

typedef struct {
    const char *name;
    const char *symbol, *unit; // in gnuplot's markup
    double unit_factor;        // from the code's units to `unit`
    const char *si_unit;       // in plain text
    double unit_si;            // from `unit` to `si_unit`
    Shown shown;
    QuantityId r_component; // of a vector
} MapField;

typedef struct {
    int species;  // negative for all of them in rho, and for the electrons in the density
    double theta; // of the plane
    int mode;     // or ALL_MODES. Of an x or y component, it takes that mode of the r and theta components.
} FieldView;

#define WHOLE_FIELD ((FieldView){.species = -1, .mode = ALL_MODES})

// For --help.
#define MAP_FIELD_NAMES                                                                                      \
    "Fields: density, rho, Er Et Ez Ex Ey, Br Bt Bz Bx By, Jr Jt Jz Jx Jy, and a, the laser's amplitude.\n"  \
    "From fd-deposit to fd-envelope, Jr_raw Jt_raw Jz_raw Jx_raw Jy_raw are the currents before correction."

// Letter case does not matter. An unknown name fails with STATUS_BAD_INPUT, listing the known ones.
const MapField *map_field_find(const char *name);

// The density if the box holds plasma, else the amplitude of an envelope, else the laser's field, else Ez.
const MapField *map_field_default(const State *state);

bool map_field_is_of_species(const MapField *field);

// In the field's `unit`. Fails with STATUS_BAD_INPUT if the state has no such field: `a` without a laser or
// by mode, or a raw current outside the stages that hold it.
Slice map_field_slice(Simulation *sim, const MapField *field, FieldView view);
