// A polynomial in dt H that stands for exp(dt H), as a row of terms out = base + time H in.
#pragma once

#include <stdbool.h>

#include "kernels/base/real.h"

// 1 + outer z (1 + inner z).
typedef struct {
    double outer, inner;
} SeriesFactor;

// A step is `parts` series of `order` terms each. Taylor's is one chain of Horner's rule. Any other is a
// chain of two terms for each factor, since one long chain would magnify rounding errors.
typedef struct {
    int order, parts;
    const SeriesFactor *factors; // [order / 2], or NULL for Taylor's series
} Taylor;

typedef struct {
    int part;
    int left;   // terms after this one in its chain. The last writes over the base.
    bool first; // of its chain: `in` is the base
    real time;
    double when; // the time at which to take a source, in steps from the middle of the step
} SeriesTerm;

// `index` runs from 0 to below order * parts.
SeriesTerm series_term(Taylor taylor, real dt, int index);
