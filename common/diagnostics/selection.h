// The particles of one species that lie in the box and meet a condition.
#pragma once

#include "common/diagnostics/box.h"
#include "common/formula/expression.h"
#include "kernels/particles/seen_particle.h"

// It refers to the state, which must not change while it is in use.
// A strip is the tiles with one value of `along`. Reading by strips spares a copy of all the particles.
typedef struct {
    const State *state;
    int species;
    size_t count;
    int strips;
    uint64_t *strip_count; // selected particles in each strip, on whichever rank
    size_t longest_strip;  // the largest of those
    bool **chosen;         // for each tile, a flag for each particle
} Selection;

typedef void ParticleVisitor(const SeenParticle *particle, void *context);

// A condition without text takes every particle in the box. One that gives NaN leaves the particle out.
Selection selection_create(const State *state, int species, const Formula *condition);
void selection_free(Selection *selection);

// One of the lasting attributes of a strip's selected particles, times `unit`, as doubles. P_Z gives the
// laboratory's z, and P_ID the ids as they are.
void selection_read(const Selection *selection, int strip, int attribute, double unit, void *items);

// Shows this rank's selected particles to `visit`, in the state's order. Strips go in turn to `count` parts,
// each with its own context from the array. Sums over those, taken in order, do not depend on the threads.
void selection_visit_parts(const Selection *selection, ParticleVisitor *visit, void *contexts, int count,
                           size_t context_size);
