#include "common/base/special.h"

#include <math.h>

double laguerre(int p, int m, double x)
{
    double before = 0, value = 1;
    for (int n = 0; n < p; n++) {
        double next = ((2 * n + 1 + m - x) * value - (n + m) * before) / (n + 1);
        before = value;
        value = next;
    }
    return value;
}

double flattened_weight(int order, int n)
{
    double sum = 0, term = pow(2, -n); // (k choose n) / 2^k
    for (int k = n; k <= order; k++) {
        sum += term;
        term *= (k + 1) / (2.0 * (k + 1 - n));
    }
    return sum / (order + 1);
}

// Zeros are more than 3 apart, and the first lies beyond m.
double next_bessel_zero(int m, double x)
{
    double low = x > 0 ? x + 2 : m + 1;
    while (jn(m, low) * jn(m, low + 1) > 0)
        low += 1;
    x = low + 0.5;
    for (int n = 0; n < 6; n++)
        x -= jn(m, x) / (m / x * jn(m, x) - jn(m + 1, x));
    return x;
}

// K_0(x) is the integral of exp(-x cosh t) over t > 0. Both are scaled by the integrand's peak.
double bessel_k0_ratio(double a, double b)
{
    double step = 0.2 / sqrt(1 + a), sums[2] = {0};
    for (int n = 0;; n++) {
        double stretch = cosh((n + 0.5) * step), exponent = a - a * stretch;
        if (exponent < -40 && n > 0)
            return sums[1] / sums[0];
        sums[0] += exp(exponent);
        sums[1] += exp(a - b * stretch);
    }
}

double lagrange_basis(const double *nodes, int count, int node, double x)
{
    double weight = 1;
    for (int other = 0; other < count; other++)
        if (other != node)
            weight *= (x - nodes[other]) / (nodes[node] - nodes[other]);
    return weight;
}

double lagrange_basis_uniform(int first, int count, int node, double x)
{
    double nodes[count];
    for (int n = 0; n < count; n++)
        nodes[n] = first + n;
    return lagrange_basis(nodes, count, node - first, x);
}
