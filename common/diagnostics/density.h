// Densities summed over species, on the primary nodes. The caller frees the arrays.
#pragma once

#include "common/step/simulation.h"

// Of all species, without the background.
FieldArray total_charge_density(Simulation *sim);

// Of one species or, for a negative index, of the electrons: see species_is_chosen().
FieldArray number_density(Simulation *sim, int species);

// The charge density of one species on the primary nodes, as deposited: unfiltered.
FieldArray charge_density(Simulation *sim, int species);
