// A beam's substeps, taken again for the particles that output needs. The chord of a whole step would cut
// across their betatron orbits, and so lose emittance.
#pragma once

#include "common/step/simulation.h"
#include "kernels/particles/sieve.h"

typedef struct {
    Simulation *sim;
    int species, count; // of substeps
    const Tiles *kept;
    FieldArray fields[MOST_GATHERED]; // on the host
    Tiles running;
    Tiles moves; // those of the last substep that was taken
} Replay;

// `kept` are copies of pushed particles, on the host. The gathered fields must still be those of the push.
Replay replay_create(Simulation *sim, int species, const Tiles *kept);
void replay_free(Replay *replay);

// Takes substep `n`, which must be the next. Returns the step's sieve, with the times of that substep.
Sieve replay_substep(Replay *replay, Sieve sieve, int n);
