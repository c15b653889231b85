// The figures of the chosen particles, in SI. docs/diagnostics.md defines them.
#pragma once

#include "common/diagnostics/particles.h"
#include "kernels/particles/moments.h"

// With no particle the charge and the current are 0, and the rest NaN.
typedef struct {
    double charge, energy, energy_spread;
    double emittance_x, emittance_y, divergence_x, divergence_y;
    double length, peak_current;
    double count; // of macro-particles
} BunchFigures;

BunchFigures bunch_figures(const State *state, const ParticleChoice *choice);

// All but the peak current.
BunchFigures figures_of_moments(const Moments *all);
