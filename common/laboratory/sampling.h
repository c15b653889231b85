// Gathers the pieces of a boosted run's output as it steps. Every rank calls these, in every tool that takes
// a step.
#pragma once

#include "common/step/simulation.h"
#include "kernels/particles/sieve.h"

enum { ORBIT_GROUP = 1000 }; // of the laboratory's steps, whose points are kept together

// The first step of the group that holds one.
static inline int64_t orbit_group(int64_t lab_step)
{
    return lab_step - lab_step % ORBIT_GROUP;
}

// The laboratory's steps that have a snapshot: those of the dumps, and the last.
Cadence snapshot_cadence(const Deck *deck, const OutputSettings *output);

// After the push: the particles that cross the laboratory's steps, and the planes of their densities.
void sample_crossings(Simulation *sim, const OutputSettings *output);

// After the step: the planes of the fields.
void sample_planes(Simulation *sim, const OutputSettings *output);

// The values of a PIECE_OF_FIGURES: Gauss's residual, or -1 for none; and then a weight for each species. For
// plasma that is what the laboratory's run would have dropped by then, and for a beam all that it has had.
enum { FIGURE_OF_GAUSS, FIGURES_OF_SPECIES };

// The frame's step at whose end they are taken.
int64_t step_of_figures(const Deck *deck, int64_t lab_step);
