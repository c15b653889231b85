// The grid in the code's units: the deck's box, and the absorbing layers around it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/deck/deck.h"
#include "common/state/clock.h"
#include "kernels/particles/particle_grid.h"

typedef struct {
    int modes, slots;
    double dz, dr, dt;    // dr is the cell size on the axis
    double z_min, window; // the box's lower edge at time 0, and its speed, by the frame's clock
    double gamma, beta;   // of the frame
    bool periodic;

    int nz;          // columns in the box
    int z_layer;     // absorbing columns beyond each end: the box is columns z_layer to z_layer + nz - 1
    int all_columns; // nz + 2 z_layer

    // This rank's share of them, which its arrays hold: see split.h. Without MPI, all.
    int first_column, columns;
    int *edges; // the first column of each rank, and last all_columns; NULL in a grid that is no state's

    int nr;      // rows in the box, which come first; with a stretch, fewer than the deck's
    int r_layer; // absorbing rows beyond the wall
    int rows;    // nr + r_layer

    Stretch stretch;

    // For each row:
    double *r;           // the primary node, in the middle of the cell
    double *r_staggered; // the staggered node, on its outer edge
    double *volume;      // of the whole ring of one cell, by the quadrature that conserves charge

    int tile_rows;     // rows of particle tiles
    double *tile_edge; // the radius at which each begins, and last the wall's

    const Device *device; // that holds the state's arrays and particles; NULL for the host
} Grid;

Grid grid_create(const Deck *deck);
void grid_free(Grid *grid);

// The z_layer of a deck's grid.
int end_layer(const Deck *deck);

// The clock of a deck's step 0.
Clock first_clock(const Deck *deck);

// How far forward light goes in a step, in cells.
double grid_cfl(const Grid *grid);

// 1 in the box, falling smoothly to 0 in the layers at its ends: a pulse that is cut gets no sharp edge.
// `cells` count from the box's lower edge.
double layer_taper(const Grid *grid, double cells);

// The z from which cells and tiles are counted: the box's lower edge at the clock's first step.
double grid_z_origin(const Grid *grid, const Clock *clock);

// Zeroed arrays where the state is, with the grid's rows or with those of its absorbing wall.
FieldArray grid_field(const Grid *grid, int slots);
FieldArray wall_field(const Grid *grid, int slots);

// The radius at `row` rows from the axis, and the height of a row there.
double grid_radius(const Grid *grid, double row);
double grid_row_height(const Grid *grid, double row);

// The inverse of grid_radius(), inside the box. Primary node k is at k + 1/2.
double grid_row_at(const Grid *grid, double r);

// The most rows that light crosses in a step, rounded up.
int grid_rows_per_step(const Grid *grid);

// Those of them that a tile's patch has room for. A longer path is cut into pieces.
int grid_patch_reach(const Grid *grid);
