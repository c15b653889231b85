// Polynomials that stand for exp(z) on a long step, with fewer terms than Taylor's series in parts.
#pragma once

#include "kernels/fields/series.h"

// It is stable for -damping <= Re z <= 0 and |Im z| <= reach.
typedef struct {
    int degree;
    double reach, damping;
    const SeriesFactor *factors; // [degree / 2]
} LongSeries;

// By rising degree, and the more accurate first.
extern const LongSeries LONG_SERIES[];
extern const int LONG_SERIES_COUNT;
