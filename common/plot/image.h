// Panels of coloured pixels, and their colour bars. The pixels are coloured here, as gnuplot would take
// seconds to blend two layers, and an SVG then holds them as one embedded PNG.
#pragma once

#include "common/plot/axis.h"
#include "common/plot/palette.h"

// The place of an image that has the picture to itself.
static const Rectangle WHOLE_IMAGE = {165, 120, 1200, 690};

typedef struct {
    Axis axis;
    const Palette *palette;
    Range range; // the values that the palette's ends stand for
    bool logarithmic;
} ColourScale;

typedef struct {
    Rectangle area;
    Axis x, y; // y has no tics if it has no name
    Range x_range, y_range;
    uint8_t *pixels; // one for each of the area's, row after row from the bottom
} Image;

// White. Release `pixels` with free().
uint8_t *image_blank(Rectangle area);

// From 0 to 1 between the scale's ends.
double colour_position(const ColourScale *scale, double value);

// Draws the panel that gnuplot_begin_panel() began.
void image_write(Gnuplot *gnuplot, const Image *image);

// Draws bars one above the other, to the right of the area.
void colour_bars_write(Gnuplot *gnuplot, const ColourScale *scales, int count, Rectangle beside);
