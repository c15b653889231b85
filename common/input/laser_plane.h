// A pulse as it passes one plane, in SI:
//     E = Re( p exp(-i omega t) sum over n of u_n(r, t) exp(i n theta) ),    for abs(n) < modes.
#pragma once

#include <complex.h>
#include <stddef.h>

// The most modes that are taken from a file.
enum { PLANE_MODES = 31 };

typedef struct {
    int modes, nr, nt;
    double r_first, dr;
    double t_first, dt; // the pulse's centre passes at t = 0
    double omega;
    double complex px, py;
    double complex *values; // [n + modes - 1][r][t]
    double beyond;          // the share of the energy that is in higher modes
} LaserPlane;

// Allocates the values of a plane that has its sizes. Release them with free().
void plane_allocate(LaserPlane *plane);

static inline double complex *plane_series(const LaserPlane *plane, int n, int r)
{
    return plane->values + ((size_t)(n + plane->modes - 1) * plane->nr + r) * plane->nt;
}

// Lagrange's weights for the nodes from `first` on, at `place` among `nodes` even ones.
enum { PLANE_STENCIL = 6 };
typedef struct {
    int first, count;
    double weight[PLANE_STENCIL];
} NodeWeights;

NodeWeights nodes_around(double place, int nodes);

// Moves t = 0 to the middle of the energy, and keeps the carrier's phase.
void plane_centre(LaserPlane *plane);

// Those of a Gaussian pulse with the same second moments, as a deck gives them.
typedef struct {
    double wavelength, a0, energy, waist, length;
    double circular, polarization;    // 1 or 0; and the angle of the ellipse's major axis
    double share_within[PLANE_MODES]; // of the energy, up to each mode
} PlaneFigures;

PlaneFigures plane_figures(const LaserPlane *plane);

// As name<TAB>value lines, which the caller frees; and back. `name` is for messages.
char *plane_figures_print(const PlaneFigures *figures);
PlaneFigures plane_figures_parse(const char *name, const char *text);
