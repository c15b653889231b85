// A particle as it passes one of the laboratory's steps, in the course of a boosted one.
#pragma once

#include "common/state/state.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/box.h"
#include "kernels/particles/sieve.h"

// As the laboratory's run would have it: its momentum is half a step before its place.
typedef struct {
    int64_t lab_step;
    Particle particle; // whose own z is 0
    double z;
} Crossing;

// The moves of one tile of a species, after the push.
typedef struct {
    const State *frame;
    const Sieve *sieve;
    const Tile *tile;
    int species;
    int64_t edge; // the tile's first cell
} Moves;

// `lab_step` lies in the lapse of particle `i`.
Crossing crossing_of(const Moves *moves, size_t i, Lapse lapse, int64_t lab_step);

// Where the laboratory's box is at a step, with `margin` more cells at each end.
Box lab_box(const State *frame, int64_t lab_step, int margin);

// A record is a crossing as doubles: its step, its species, the halves of its id, and its attributes.
size_t record_length(const Deck *deck, int species);
void append_record(MessageBuffer *records, const Deck *deck, int species, const Crossing *crossing);
Crossing crossing_in(const Deck *deck, const double *record);

static inline int species_in(const double *record)
{
    return (int)record[1];
}

// Whether `count` values are whole records of the deck's species.
bool are_records(const Deck *deck, const double *values, size_t count);
