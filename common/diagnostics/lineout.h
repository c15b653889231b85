// A field along a line in the plane of a slice.
#pragma once

#include "common/diagnostics/map_field.h"
#include "common/step/simulation.h"

typedef struct {
    bool across; // from wall to wall at one z, rather than along z at one radius
    double at;   // that z in the laboratory, or that radius, in m
} Line;

// At the box's nodes.
typedef struct {
    int count;
    double *position; // in m: z, or the distance from the axis, which is negative at theta + pi
    double *values;   // in the field's `unit`
} Lineout;

// Fails with STATUS_BAD_INPUT, naming --r or --z, if the line misses the box.
Lineout lineout_take(Simulation *sim, const MapField *field, FieldView view, Line line);
void lineout_free(Lineout *lineout);
