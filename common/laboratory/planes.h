// A snapshot is one plane of each boosted step. These cut the planes, and resample them onto the laboratory's
// cells.
#pragma once

#include "common/step/simulation.h"

// An array that planes are cut from, or that they are joined into.
typedef struct {
    FieldArray array;
    bool staggered_z;
} Layer;

enum { MOST_LAYERS = DENSITY_KINDS * MAX_SPECIES };

typedef struct {
    int count;
    int points; // that a value is interpolated from, in both directions
    Layer list[MOST_LAYERS];
} Layers;

// Any envelope, E, B and the wall's memory of Er; and then, if asked for, J.
Layers field_layers(const State *state, const EMFields *em, bool with_current);
Layers density_layers(const Deck *deck, const Sampled *sampled);

// The cells on each side of a plane whose particles count in its densities.
enum { DENSITY_POINTS = 6, DENSITY_REACH = DENSITY_POINTS / 2 + 3 };

// The values in one plane.
int64_t plane_size(const Layers *layers);

// Adds a piece with the plane at z. Every rank calls it, and the layers' guard cells must be filled.
void cut_plane(State *frame, const Layers *layers, double z, PieceLabel label);

// Adds to the layers of a laboratory's state what the plane at z gives each column. Planes are `spacing`
// apart.
void join_plane(const State *lab, const Layers *layers, double z, double spacing, const double *values);
