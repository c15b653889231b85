// A fast beam's step in a boosted frame, in equal parts that each gather, kick and move.
//
// The fields are those of the step's beginning, and are taken to move along z with the particle: so each
// substep gathers at the new x and y, and at the z of the first. External fields are taken where and when the
// particle is. The momentum is half a substep before the position. The old position and momentum stay those
// of the step's beginning, so the deposit follows the chord.
#pragma once

#include "kernels/particles/particle_grid.h"
#include "kernels/particles/ranges.h"

// Takes substep `n` of `count`. The first is 0.
void push_substep(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *view, int n,
                  int count);
