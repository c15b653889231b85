// Grid quantities computed from a state after any stage. They leave its physics untouched.
// Arrays have the grid's rows and columns, layers included, and the caller frees them.
#pragma once

#include "common/step/simulation.h"

// A quantity with first_row = 0, interpolated to the primary nodes.
FieldArray nodal_quantity(Simulation *sim, Quantity quantity);

// As the solver takes it. It uses the solver's spare array.
void add_divergence_of_e(Simulation *sim, FieldArray *out);

// The largest error in Gauss's law over the largest charge density of any one species, leaving out half a
// stencil beside each absorber. NaN with no particles.
double gauss_residual(Simulation *sim);

// The laser's normalized vector potential is Re(p a exp(i k0 (z - t))), with p = (cos, sin) of the angle of
// polarization, or (1, i) if circular. This gives the real and imaginary parts of a, for either model.
// It needs deck_envelope(). Each part is on the host, with one slot and the first `rows` rows.
void laser_envelope(const State *state, int rows, FieldArray parts[2]);
