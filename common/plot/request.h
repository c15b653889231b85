// What the user asked of fd-diag plot, and the words that its pictures share.
#pragma once

#include "common/diagnostics/map_field.h"
#include "common/plot/axis.h"

// The options, as typed. An absent one is NULL, false, negative or NaN.
typedef struct {
    const char *output, *title;
    const char *field, *theta, *species, *r, *z;
    const char *x, *y, *group;
    const char *select, *range, *x_range, *y_range;
    int64_t mode, bins;
    double max;
    bool laser, logarithmic;

    bool animated;         // there are several inputs
    char *const *inputs;   // the operands, which end with NULL
    char default_path[64]; // set by request_path(), if it is used
} PlotRequest;

// Fails if a picture at `path` would replace an input, or a file of a run.
void request_check_path(const PlotRequest *request, const char *path);

// The output, or else STEM.png or STEM.gif.
const char *request_path(PlotRequest *request, const char *stem);

// --field, or else the state's default. In a series that is the same for every state.
const MapField *request_field(const PlotRequest *request, const State *state);

Axis field_axis(const MapField *field);

// The signed distance from the axis in the plane at theta, in micrometres. The caller frees the name.
Axis across_axis(double theta);

// --title, or else the species, mode and selection, `detail` if not NULL, and the time. The caller frees it.
char *moment_title(const PlotRequest *request, const char *detail, double seconds, const Clock *clock);
char *state_title(const PlotRequest *request, const char *detail, const State *state);
