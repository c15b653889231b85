// Puts new plasma into the tiles, from the sites of its lattice.
#pragma once

#include "kernels/particles/lattice.h"

// New plasma.
typedef struct {
    Lattice lattice;
    const Intake *intakes; // [line], on the host
    size_t line_count;
    int64_t most_slices; // that a line gains
    PlasmaRecipe recipe;
} Loading;

typedef struct {
    bool refused; // a formula has a value that plasma cannot have, first at `site`
    Site site;
} Refusal;

// On the host.
Refusal inject_plasma(const Tiles *tiles, const Loading *loading);
