// Curves, in one panel or several that share their x axis and their key.
#pragma once

#include <stddef.h>

#include "common/plot/axis.h"

enum { MAX_PANELS = 12, MAX_CURVES = 40 };

typedef struct {
    double x, y; // if either is NaN, the curve has a gap
} Point;

typedef struct {
    const char *name; // for the key, or NULL
    Point *points;
    size_t count;
} Curve;

typedef struct {
    Axis y;
    Curve curves[MAX_CURVES];
    int curve_count;
} Panel;

typedef enum { STYLE_LINE, STYLE_MARKED, STYLE_FILLED } CurveStyle;

typedef struct {
    const char *title; // or NULL
    Axis x;
    const char **words; // if not NULL, x counts these from 0
    int word_count;
    const char **key_heading; // its lines
    int key_heading_count;
    CurveStyle style;
    bool logarithmic; // y
    Panel panels[MAX_PANELS];
    int panel_count;
} Chart;

void chart_draw(const Chart *chart, const char *path);
