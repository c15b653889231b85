// The part of a state that diagnostics report: the deck's box, without the absorbing layers.
#pragma once

#include "common/state/state.h"
#include "kernels/particles/box.h"

Box state_box(const State *state);

ParticleTotals box_particle_totals(const State *state, int species);

// The same with the layers along z.
ParticleTotals grid_particle_totals(const State *state, int species);

// The number of macro-particles in the box, of all species.
size_t box_particle_count(const State *state);

// The same in any box. Plasma that is sampled has the weight and the energy of the deck's box.
ParticleTotals particle_totals_in(const State *state, int species, Box box);
