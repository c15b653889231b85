#include "common/input/laser_plane.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/special.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/base/real.h"

void plane_allocate(LaserPlane *plane)
{
    plane->values = allocate((size_t)(2 * plane->modes - 1) * plane->nr * plane->nt, sizeof *plane->values);
}

NodeWeights nodes_around(double place, int nodes)
{
    NodeWeights around = {.count = smaller(PLANE_STENCIL, nodes)};
    around.first = larger(0, smaller((int)floor(place) + 1 - around.count / 2, nodes - around.count));
    for (int n = 0; n < around.count; n++)
        around.weight[n] = lagrange_basis_uniform(around.first, around.count, around.first + n, place);
    return around;
}

// Integrals of the sum of abs(u_n)^2 over the plane and over time, times 1, r^2, t and t^2.
typedef struct {
    double plain, r2, t, t2;
    double of_mode[PLANE_MODES];
} Integrals;

// The trapezoid rule, with the Euler-Maclaurin term of the axis.
static Integrals integrate(const LaserPlane *plane)
{
    Integrals sums = {0};
    for (int n = 1 - plane->modes; n < plane->modes; n++)
        for (int k = 0; k < plane->nr; k++) {
            double r = plane->r_first + k * plane->dr,
                   area = 2 * M_PI * plane->dr * (r > 0 ? r : plane->dr / 12);
            for (int i = 0; i < plane->nt; i++) {
                double complex u = plane_series(plane, n, k)[i];
                double t = plane->t_first + i * plane->dt, part = area * plane->dt * creal(u * conj(u));
                sums.plain += part;
                sums.r2 += part * r * r;
                sums.t += part * t;
                sums.t2 += part * t * t;
                sums.of_mode[abs(n)] += part;
            }
        }
    return sums;
}

void plane_centre(LaserPlane *plane)
{
    double first = plane->t_first;
    plane->t_first = 0;
    Integrals sums = integrate(plane);
    plane->t_first = -sums.t / sums.plain;
    double complex turn = cexp(-I * plane->omega * (first - plane->t_first));
    for (double complex *value = plane->values; value < plane_series(plane, plane->modes, 0); value++)
        *value *= turn;
}

// A place in the plane, as an angle and as fractional indices of the samples.
enum { THETA, RADIUS, TIME, COORDINATES };
typedef struct {
    double at[COORDINATES], size;
} Point;

static double size_at(const LaserPlane *plane, const double at[COORDINATES])
{
    if (at[RADIUS] < 0 || at[RADIUS] > plane->nr - 1 || at[TIME] < 0 || at[TIME] > plane->nt - 1)
        return 0;
    const NodeWeights r = nodes_around(at[RADIUS], plane->nr), t = nodes_around(at[TIME], plane->nt);
    double complex sum = 0;
    for (int n = 1 - plane->modes; n < plane->modes; n++)
        for (int k = 0; k < r.count; k++)
            for (int i = 0; i < t.count; i++)
                sum += cexp(I * n * at[THETA]) * r.weight[k] * t.weight[i] *
                       plane_series(plane, n, r.first + k)[t.first + i];
    return cabs(sum);
}

static Point largest_sample(const LaserPlane *plane, int angles)
{
    Point peak = {0};
    double complex *sum = allocate((size_t)plane->nt, sizeof *sum);
    for (int ring = 0; ring < plane->nr * angles; ring++) {
        memset(sum, 0, plane->nt * sizeof *sum);
        for (int n = 1 - plane->modes; n < plane->modes; n++) {
            double complex turn = cexp(2 * M_PI * I * n * (ring % angles) / angles);
            const double complex *series = plane_series(plane, n, ring / angles);
            for (int i = 0; i < plane->nt; i++)
                sum[i] += turn * series[i];
        }
        for (int i = 0, k = ring / angles; i < plane->nt; i++)
            if (creal(sum[i] * conj(sum[i])) > peak.size * peak.size)
                peak = (Point){{2 * M_PI * (ring % angles) / angles, k, i}, cabs(sum[i])};
    }
    free(sum);
    return peak;
}

// The peak lies between the samples, so this climbs to it in ever shorter steps.
static double peak_field(const LaserPlane *plane)
{
    int angles = 8 * plane->modes - 7;
    Point peak = largest_sample(plane, angles);
    for (int halvings = 1; halvings <= 8; halvings++)
        for (int move = 0; move < 2 * COORDINATES; move++) {
            Point next = peak;
            next.at[move / 2] +=
                ldexp(move % 2 ? 1 : -1, -halvings) * (move / 2 == THETA ? 2 * M_PI / angles : 1);
            next.size = size_at(plane, next.at);
            if (next.size > peak.size)
                peak = next;
        }
    return peak.size;
}

PlaneFigures plane_figures(const LaserPlane *plane)
{
    const Integrals sums = integrate(plane);
    double complex px = plane->px, py = plane->py;
    bool circular = cabs(px * px + py * py) < 0.01;
    double unit_field = plane->omega * ELECTRON_MASS * SPEED_OF_LIGHT / ELEMENTARY_CHARGE;
    PlaneFigures figures = {
        .wavelength = 2 * M_PI * SPEED_OF_LIGHT / plane->omega,
        .a0 = peak_field(plane) / unit_field * (circular ? M_SQRT1_2 : 1),
        .energy = VACUUM_PERMITTIVITY * SPEED_OF_LIGHT / 2 * sums.plain / (1 - plane->beyond),
        .waist = sqrt(2 * sums.r2 / sums.plain),
        .length = 2 * SPEED_OF_LIGHT * sqrt(sums.t2 / sums.plain),
        .circular = circular,
        .polarization =
            circular ? 0 : atan2(2 * creal(px * conj(py)), creal(px * conj(px) - py * conj(py))) / 2,
    };
    double share = 0;
    for (int m = 0; m < PLANE_MODES; m++)
        figures.share_within[m] = share += sums.of_mode[m] / sums.plain * (1 - plane->beyond);
    return figures;
}

static const char *const NAMES[] = {"wavelength", "a0",       "energy",      "waist",
                                    "length",     "circular", "polarization"};
enum { NAMED = sizeof NAMES / sizeof *NAMES, FIGURES = NAMED + PLANE_MODES };
_Static_assert(sizeof(PlaneFigures) == FIGURES * sizeof(double), "each figure needs a name");

char *plane_figures_print(const PlaneFigures *figures)
{
    enum { LONGEST_LINE = 64 };
    double values[FIGURES];
    memcpy(values, figures, sizeof values);
    char *text = allocate(FIGURES, LONGEST_LINE), *end = text;
    for (int n = 0; n < FIGURES; n++)
        end += n < NAMED ? sprintf(end, "%s\t%.17g\n", NAMES[n], values[n])
                         : sprintf(end, "share_up_to_mode_%d\t%.17g\n", n - NAMED, values[n]);
    return text;
}

PlaneFigures plane_figures_parse(const char *name, const char *text)
{
    double values[FIGURES];
    for (int n = 0; n < FIGURES; n++) {
        const char *tab = strchr(text, '\t');
        char *end = NULL;
        values[n] = tab ? strtod(tab, &end) : NAN;
        if (!tab || !isfinite(values[n]) || (n < NAMED - 2 && values[n] <= 0))
            fail(STATUS_BAD_INPUT, "%s: the figures of a laser's file are damaged", name);
        text = end;
    }
    PlaneFigures figures;
    memcpy(&figures, values, sizeof figures);
    return figures;
}
