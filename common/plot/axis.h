// Axes, with a unit that suits their values.
#pragma once

#include "common/diagnostics/particles.h"
#include "common/plot/gnuplot.h"

typedef struct {
    const char *name;
    const char *unit; // of the values, as in "cm^-3"; empty for a pure number
    bool markup;      // the name is our own, in gnuplot's markup
} Axis;

typedef enum { SIDE_BOTTOM, SIDE_LEFT, SIDE_RIGHT } Side;

// What the tics and the label of an axis take, in pixels over the size of the font.
static const double ROOM_BELOW = 5.8, ROOM_BESIDE = 8.2;

typedef struct {
    Side side;
    Rectangle area; // of the panel
    double font;
    bool logarithmic;
} AxisPlace;

// Sets the range, the tics and the label, whose unit gets a prefix or a power of ten.
// Returns the factor from values to the numbers that gnuplot must be given.
double axis_write(Gnuplot *gnuplot, Axis axis, Range range, AxisPlace place);

// Start from OPEN_RANGE. A value that is not finite is ignored.
void range_include(Range *range, double value);

// Adds a share of its width to each end. The result always has a width, even for one value or none.
Range range_padded(Range range, double share);
