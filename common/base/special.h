// Special functions that the C library lacks.
#pragma once

// The generalized Laguerre polynomial L_p^m(x).
double laguerre(int p, int m, double x);

// A flattened Gaussian of this order is a sum of Laguerre-Gauss modes n = 0 .. order. The weights add up
// to 1.
double flattened_weight(int order, int n);

// The zero of J_m that follows x, or the first for x = 0.
double next_bessel_zero(int m, double x);

// K_0(b) / K_0(a) of the modified Bessel function, for 0 < a < b.
double bessel_k0_ratio(double a, double b);

// The weight of nodes[node] in the value at x of the polynomial through all the nodes.
double lagrange_basis(const double *nodes, int count, int node, double x);

// The same for the nodes first, first + 1, ... `node` is one of them.
double lagrange_basis_uniform(int first, int count, int node, double x);
