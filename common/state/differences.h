// The weights of high-order staggered differences, on nodes one unit apart.
#pragma once

#include "common/base/special.h"
#include "common/deck/deck.h"

// At the point half-way between two nodes, from the pairs of nodes at +-(j + 1/2):
//     f = sum of value[j] (f(+) + f(-)),    f' = sum of slope[j] (f(+) - f(-)).
typedef struct {
    int pairs;
    double value[MAX_ORDER / 2], slope[MAX_ORDER / 2];
} Midpoint;

Midpoint midpoint_weights(int order);

// The wavenumber that the difference sees in a wave of wavenumber k. It is largest at k = pi.
double seen_wavenumber(int order, double k);

// The weight of node k = 1 .. order/2 in the value at node 0 of an even function.
double axis_weight(int order, int k);

// The h_k for which the sum of h_k r_k div(J)_k is zero for every J that vanishes near the wall.
void axis_quadrature(int order, int rows, double *h);

// The weight of node k = -order/2 .. order/2 in the value at `place`.
double lagrange_weight(int order, int k, double place);
