// orbits.tsv, with a line for each particle.
#pragma once

#include "common/plot/chart.h"
#include "common/plot/column.h"

// The caller frees the curves' points.
void fill_with_orbits(Panel *panel, const Table *table, const Column *x, const Column *y);
