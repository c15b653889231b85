// A colour map of one quantity in a plane through the axis.
#pragma once

#include "common/diagnostics/map_field.h"

typedef struct {
    const MapField *field;
    int species;  // negative for the default: see map_field_slice()
    double theta; // the angle from x of the upper half plane
    bool laser;   // draw the laser's amplitude over the map
} MapRequest;

void map_draw(State *state, const MapRequest *request, const char *path);
