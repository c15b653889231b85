// Densities summed over species, on the primary nodes. The caller frees the arrays.
#pragma once

#include "common/state/state.h"

// Of all species, without the background.
FieldArray total_charge_density(State *state);

// Of one species or, for a negative index, of the electrons: see species_is_chosen().
FieldArray number_density(State *state, int species);
