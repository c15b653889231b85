// scalars.tsv: a row of scalars for some of the steps.
#pragma once

#include "common/output/step_table.h"
#include "common/step/simulation.h"

// Whether rows can be added: the file is absent or empty, or its first column is the step.
bool scalars_table_fits(const char *path);

// Adds the state's row, unless the table has it. Columns that the table lacks are added on its right, with
// null in the old rows. Those that the state lacks stay, with null in the new row.
void scalars_table_add(StepTable *table, Simulation *sim);
