// The stage that turns the raw currents into ones that conserve charge under the solver's own divergence.
#pragma once

#include "common/step/simulation.h"

void correct_currents(Simulation *sim);

// `filter` is one of AxialStencils. `polar` marks an r or theta component.
void filter_deposit(const Solver *solver, const Stencil *filter, bool polar, FieldArray *deposited,
                    FieldArray *out);

// The density for which Gauss's law holds.
void filter_density(Simulation *sim, FieldArray *deposited, FieldArray *out);

// out += (1/r) d(r radial)/dr + (1/r) d(azimuthal)/dtheta
void add_planar_divergence(const Maxwell *maxwell, const FieldArray *radial, const FieldArray *azimuthal,
                           FieldArray *out);
