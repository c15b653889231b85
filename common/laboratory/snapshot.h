// States in the laboratory, made from a boosted one. They are for measuring and writing, and take no steps.
// Each borrows the boosted state's deck.
#pragma once

#include "common/step/simulation.h"

typedef void PieceVisitor(const LabPiece *piece, void *context);

// Shows the root the pieces of a snapshot that lie elsewhere than in the state, oldest first.
typedef struct {
    void (*visit)(const void *store, int64_t lab_step, PieceVisitor *visitor, void *context);
    const void *store;
} PieceStore;

bool is_of_snapshot(const LabPiece *piece, int64_t lab_step);

// Whether a snapshot has every plane that the steps so far should have given it. `store` may be NULL.
bool snapshot_is_unbroken(const State *frame, const PieceStore *store, int64_t lab_step, bool with_current);

// The laboratory's state at one of its steps; or NULL if that snapshot is not whole.
State *snapshot_state(const State *frame, const PieceStore *store, int64_t lab_step, bool with_current);

// One with nothing in it yet.
State *empty_lab_state(const State *frame, int64_t lab_step, bool of_slice);
