// Fields that are given as formulas, and that particles feel beside those of the grid.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "kernels/base/boost.h"
#include "kernels/base/program.h"
#include "kernels/particles/attributes.h"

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
    double x, y, z, t;
} ExternalFault;

// All that acts on one species.
typedef struct {
    ExternalTerm *terms;
    int count;
    int depth; // of the stack that they need
    double time, dt, z_origin, dz;
    double beta;          // of the frame
    int64_t first_cell;   // that of column 0, counted from z_origin
    ExternalFault *fault; // on the host, where the push notes one
} External;

// E and then B, along x, y and z. The particle is `z` cells beyond the lower edge of `column`.
// `delay` is added to the frame's time. A term that is not finite is left out, and returned.
HOST_DEVICE ExternalFault external_at(const External *external, double x, double y, int column, double z,
                                      double delay, double *stack, double field[6])
{
    double variables[VARIABLE_COUNT] = {0}, sum[EXTERNAL_COMPONENTS] = {0}, r = sqrt(x * x + y * y);
    ExternalFault fault = {
        false, 0, x, y, external->z_origin + ((double)(external->first_cell + column) + z) * external->dz, 0};
    set_position_variables(variables, x, y, fault.z, r, atan2(y, x));
    fault.t = external->time + delay + external->beta * fault.z;
    variables[VAR_T] = fmax(fault.t, 0.0) * UNIT_TIME;
    for (int n = 0; n < external->count; n++) {
        double value = program_evaluate(&external->terms[n].program, variables, stack);
        if (isfinite(value)) {
            sum[external->terms[n].component] += value;
        } else {
            fault.found = fault.t >= 0; // before that, nothing feels it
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

// What the push adds to the fields that particle `i` has gathered. In a boosted frame that is D and G, as
// their mean along the step, in which a fast particle may pass the edge of a lens.
HOST_DEVICE ExternalFault external_on(const External *external, real *const *at, size_t i, int column,
                                      double *stack, double field[6])
{
    enum { POINTS_PER_CELL = 4 };
    double x = at[P_X][i], y = at[P_Y][i], z = at[P_Z][i], beta = external->beta;
    if (beta == 0)
        return external_at(external, x, y, column, z, 0, stack, field);
    double ux = at[P_UX][i], uy = at[P_UY][i], uz = at[P_UZ][i];
    double advance = external->dt / external->dz * uz / (sqrt(1 + ux * ux + uy * uy + uz * uz) - beta * uz);
    int points = 1 + (int)fmin(POINTS_PER_CELL * fabs(advance), POINTS_PER_CELL - 1.0);
    ExternalFault fault = {0};
    for (int c = 0; c < 6; c++)
        field[c] = 0;
    for (int n = 0; n < points && !fault.found; n++) {
        double part = (n + 0.5) / points - 0.5, f[6];
        fault = external_at(external, x, y, column, z + part * advance, part * external->dt, stack, f);
        const double mixed[6] = {f[0] - beta * f[4], f[1] + beta * f[3], f[2],
                                 f[3] + beta * f[1], f[4] - beta * f[0], f[5]};
        for (int c = 0; c < 6; c++)
            field[c] += mixed[c] / points;
    }
    return fault;
}
