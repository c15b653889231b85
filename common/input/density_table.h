// Reads a density table: see docs/tables.md. Bad input fails with STATUS_BAD_INPUT, naming the line.
#pragma once

#include <stdbool.h>

#include "kernels/particles/density_table.h"

// The same table in SI and in one plain form, which is what a state keeps. The caller frees it.
// It warns of an absurd peak, unless the table is to be `rescaled` to another.
char *density_table_digest(const char *path, bool rescaled);

// Values with a unit are divided by their peak, and if they are densities that peak is returned in m^-3; else
// 0. `name` is for messages. The caller frees the table's numbers.
DensityTable density_table_parse(const char *name, const char *text, double *peak_density);
