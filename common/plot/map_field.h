// The quantities that a map can show, by name.
#pragma once

#include "common/plot/slice.h"

typedef enum { SHOW_R, SHOW_T, SHOW_Z, SHOW_X, SHOW_Y, SHOW_RHO, SHOW_DENSITY, SHOW_LASER } Shown;

typedef struct {
    const char *name;
    const char *symbol, *unit; // in gnuplot's markup
    double unit_factor;        // from the code's units to `unit`
    Shown shown;
    int r_component; // of a vector: its place in state_quantities()
} MapField;

// Letter case does not matter. An unknown name fails with STATUS_BAD_INPUT, listing the known ones.
const MapField *map_field_find(const char *name);

// The density if the box holds plasma, else the amplitude of an envelope, else the laser's field, else Ez.
const MapField *map_field_default(const State *state);

bool map_field_is_of_species(const MapField *field);

// In the field's unit. A negative `species` means all of them for rho, and the electrons for the density.
Slice map_field_slice(State *state, const MapField *field, int species, double theta);
