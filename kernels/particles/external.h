// Fields that are given as formulas, and that particles feel beside those of the grid.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "kernels/base/program.h"

// The components of E, and from EXTERNAL_B on those of B.
enum {
    EXTERNAL_X,
    EXTERNAL_Y,
    EXTERNAL_Z,
    EXTERNAL_R,
    EXTERNAL_T,
    EXTERNAL_B,
    EXTERNAL_COMPONENTS = 2 * EXTERNAL_B
};

typedef struct {
    Program program; // in SI
    int component;
} ExternalTerm;

// Where a term was not finite, in the code's units.
typedef struct {
    bool found;
    int term;
    double x, y, z;
} ExternalFault;

// All that acts on one species.
typedef struct {
    ExternalTerm *terms;
    int count;
    int depth; // of the stack that they need
    double time, z_origin, dz;
    int64_t first_cell;   // that of column 0, counted from z_origin
    ExternalFault *fault; // on the host, where the push notes one
} External;

// E and then B, along x, y and z. The particle is `z` cells beyond the lower edge of `column`.
// A term that is not finite is left out, and returned.
HOST_DEVICE ExternalFault external_at(const External *external, double x, double y, int column, double z,
                                      double *stack, double field[6])
{
    double variables[VARIABLE_COUNT] = {0}, sum[EXTERNAL_COMPONENTS] = {0}, r = sqrt(x * x + y * y);
    ExternalFault fault = {false, 0, x, y,
                           external->z_origin + ((double)(external->first_cell + column) + z) * external->dz};
    set_position_variables(variables, x, y, fault.z, r, atan2(y, x));
    variables[VAR_T] = external->time * UNIT_TIME;
    for (int n = 0; n < external->count; n++) {
        double value = program_evaluate(&external->terms[n].program, variables, stack);
        if (isfinite(value)) {
            sum[external->terms[n].component] += value;
        } else {
            fault.found = true;
            fault.term = n;
        }
    }
    double cosine = r > 0 ? x / r : 0, sine = r > 0 ? y / r : 0;
    for (int of_b = 0; of_b < 2; of_b++) {
        const double *own = sum + of_b * EXTERNAL_B;
        double scale = of_b ? 1 / UNIT_B : 1 / UNIT_E;
        field[3 * of_b] = scale * (own[EXTERNAL_X] + own[EXTERNAL_R] * cosine - own[EXTERNAL_T] * sine);
        field[3 * of_b + 1] = scale * (own[EXTERNAL_Y] + own[EXTERNAL_R] * sine + own[EXTERNAL_T] * cosine);
        field[3 * of_b + 2] = scale * own[EXTERNAL_Z];
    }
    return fault;
}
