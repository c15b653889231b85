// The patches that reach from one rank's columns into another's.
//
// Each goes whole to the neighbour, which adds it in the turn that it would have on one rank. So the sums
// keep their bits. These ranges are deposited first, and travel while the others are.
#pragma once

#include "kernels/deposit/deposit_buffers.h"

typedef struct {
    const ParticleGrid *grid;
    const Ranges *ranges;
    DepositBuffers *buffers;
    int columns;
    int *order; // of the ranges, of which the first `outer` reach a neighbour
    int outer;
    Spots spots, wrapped; // the second are from across the ends of a periodic box
    bool with_flux;       // each patch travels with its second one
} DepositExchange;

// Also reserves the patches: range p has patch p.
DepositExchange deposit_exchange_begin(const ParticleGrid *grid, bool with_flux, const Ranges *ranges,
                                       DepositBuffers *buffers, int columns);
// By the master thread, when the outer ranges are done.
void deposit_exchange_send(const DepositExchange *exchange);
// By the same thread, now and then, to keep them moving.
void deposit_exchange_progress(void);
// Adds every patch to the targets, when all the ranges are done.
void deposit_exchange_end(DepositExchange *exchange, const Target *targets);
