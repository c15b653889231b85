// What an axis or a colour bar shows, and the choice of a unit that suits its values.
#pragma once

#include "common/diagnostics/particles.h"

typedef struct {
    const char *name;
    const char *unit; // of the values, as in "cm^-3"; empty for a pure number
    bool markup;      // the name is our own, in gnuplot's markup
} Axis;

typedef struct {
    char *label;   // "E_z (GV/m)"; the caller frees it
    double factor; // from the values to the numbers that are shown
} AxisScale;

// Gives the unit a prefix or a power of ten, so that numbers up to `largest` are easy to read.
AxisScale axis_scale(Axis axis, double largest);

// Start from OPEN_RANGE. A value that is not finite is ignored.
void range_include(Range *range, double value);

// Adds a share of its width to each end. The result always has a width, even for one value or none.
Range range_padded(Range range, double share);

double range_magnitude(Range range);
