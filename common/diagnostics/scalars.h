// The figures that sum up a state, in SI.
#pragma once

#include <stdio.h>

#include "common/diagnostics/bunch.h"
#include "common/step/simulation.h"

typedef struct {
    char name[96];
    double value; // NaN where there is nothing to measure
} Scalar;

enum { MAX_SCALARS = 32 + 4 * MAX_SPECIES };

// Returns the number of scalars. The first is `step`, and the names depend on the deck alone.
// A choice with neither a species nor a select is no bunch.
int scalars_measure(Simulation *sim, const ParticleChoice *bunch, Scalar scalars[MAX_SCALARS]);

// The same at a step of which only a bunch, which may be NULL, and the totals of each beam are known.
int scalars_of_particles(const Deck *deck, int64_t step, const BunchFigures *bunch,
                         const ParticleTotals *beams, Scalar scalars[MAX_SCALARS]);

// The SI unit of the scalar of this name. It is empty for a pure number, and for any other name.
const char *scalar_unit(const char *name);

// Prints the fewest digits that read back as the same number, or null if it is not finite.
void scalar_print(FILE *stream, double value);

// One name<TAB>value line for each, or one JSON object.
void scalars_print(FILE *stream, const Scalar *scalars, int count, bool json);
