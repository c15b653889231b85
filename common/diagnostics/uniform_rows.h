// Values on evenly spaced rows, for readers that know no stretched grid.
#pragma once

#include "common/setup/grid.h"
#include "kernels/planes.h"

// The box's nz values of one slot at r = (row + 1/2) dr, from planes on the primary nodes. `polar` says
// that they are an r or theta component. Where the grid has a row at that radius, these are its values.
void uniform_row(const Grid *grid, const Planes *planes, int slot, bool polar, int row, double *values);
