// The figures of the laser pulse, in SI. docs/diagnostics.md defines them.
#pragma once

#include "common/step/simulation.h"

// NaN where there is nothing to measure.
typedef struct {
    double a0, waist, duration, wavelength;
} PulseFigures;

PulseFigures pulse_figures(Simulation *sim);
