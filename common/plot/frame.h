// A map of one moment, before it is coloured: a field in a plane through the axis, and perhaps the laser.
#pragma once

#include "common/plot/image.h"
#include "common/plot/request.h"

enum { LAYER_FIELD, LAYER_LASER, LAYER_COUNT };

typedef struct {
    const MapField *field; // NULL if the frame lacks this layer
    Axis axis;
    bool is_signed;
    double limit;  // the magnitude at which its colours had best end
    float *values; // for each pixel of the frame's area
} Layer;

typedef struct {
    Rectangle area;
    Clock clock;
    char *title;
    Range z; // in micrometres, like r_max
    double r_max, theta;
    Layer layers[LAYER_COUNT];
} Frame;

// Takes over the slice's values.
Layer layer_of_slice(Slice slice, const MapField *field, Rectangle area);

Frame frame_of_state(Simulation *sim, const MapField *field, const PlotRequest *request, Rectangle area);
void frame_free(Frame *frame);

// Raises each of the limits to the frame's.
void frame_raise_limits(const Frame *frame, const PlotRequest *request, double limits[LAYER_COUNT]);

// Draws the panel that gnuplot_begin_panel() began, with or without the y axis.
void frame_write_image(Gnuplot *gnuplot, const Frame *frame, const double limits[LAYER_COUNT], bool y_axis);
void frame_write_bars(Gnuplot *gnuplot, const Frame *frame, const double limits[LAYER_COUNT]);

// Draws a whole picture: the title, the image and the bars.
void frame_write(Gnuplot *gnuplot, const Frame *frame, const double limits[LAYER_COUNT]);
