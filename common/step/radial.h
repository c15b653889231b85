// The radial operators of one mode, with the conditions on the axis and on the conductor after the last row.
#pragma once

#include "common/state/grid.h"
#include "common/step/matrix.h"
#include "kernels/fields/maxwell.h"

Matrix radial_operator(const Grid *grid, int order, int mode, RadialOperator which);

// Interpolates between primary nodes, to `offset` rows from each.
Matrix radial_interpolation(const Grid *grid, int order, int mode, bool polar, double offset);

// Before the gather, linear shapes need smoothing. For cubic ones, sharpening gives back what the shape
// takes from long waves. Both stop the shortest, which heat plasma. The envelope's potential has no
// noise to stop, and is sharpened as much as supersampling would.
typedef enum { ROWS_PLAIN, ROWS_SMOOTHED, ROWS_SHARPENED, ROWS_OF_POTENTIAL } RowFilter;
RowFilter gather_row_filter(const SolverSettings *settings);

// Takes a field to the primary rows, and through that filter. If plain, only a `staggered` field needs it.
// The deposit folds back at a conductor, so no current crosses it. The radial force is made to vanish there
// too, or it would do work from nothing.
Matrix gather_along_r(const Grid *grid, int order, RowFilter filter, int mode, bool polar, bool staggered);

// div grad in the plane, as the product of the solver's own operators. With `staggered` it acts on Bz.
Matrix planar_laplacian(const Grid *grid, int order, int mode, bool staggered);

// Bz of mode 0 has no node on the axis, so one pattern of Jtheta there is the curl of no Bz. Nothing would
// balance it: it would leave a vortex Etheta ~ 1/r, whose flux grows for ever. This takes that pattern from
// the first rows of Jtheta, at right angles in the energy. A smooth current has none, to the grid's order.
Matrix axis_vortex_part(const Grid *grid, int order);

// The largest radial wavenumber that the mode holds. Above mode 1 its wave clings to the axis.
double largest_radial_wavenumber(const Grid *grid, int order, int mode);
