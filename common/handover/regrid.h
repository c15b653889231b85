// Takes grid quantities from one state's nodes to another's. Waves that the new grid cannot hold are left
// out.
#pragma once

#include "common/step/solver.h"

// Adds `array`, which lies as the quantity `id` does, to the modes that `out` has. A quantity of the
// absorbing wall needs same_rows().
void regrid(const State *from, const FieldArray *array, QuantityId id, const State *to, FieldArray *out);

// Adds `own` to the state's fields and to those of its wall, as if that had no history. It frees `own`.
void give_fields(State *state, EMFields *own);
