// The wall's fluid at one node. `depth` is its row in the fluid's arrays.
#pragma once

#include "kernels/base/lanes.h"
#include "kernels/fields/wall_plasma.h"

HOST_DEVICE lanes fluid_at(const WallPlasmaStep *step, int c, int slot, int depth, int column)
{
    return lanes_load(field_row(&step->fluid[c], slot, depth) + column);
}

HOST_DEVICE int fluid_grid_row(const WallPlasmaStep *step, int depth)
{
    return step->er.rows - step->fluid[J_R].rows + depth;
}

HOST_DEVICE lanes felt_field(const Stencil *response, const real *field)
{
    lanes sum = response->centre * lanes_load(field);
    for (int j = 0; j < response->pairs; j++)
        sum += response->weight[j] * (lanes_load(field + 1 + j) + lanes_load(field - 1 - j));
    return sum;
}

HOST_DEVICE void accelerate_fluid(const WallPlasmaStep *step, int slot, int depth, int column)
{
    lanes chi = lanes_load(field_row(&step->chi, 0, 0) + column);
    lanes drag = lanes_sqrt(chi) * (step->rows[depth].collisions * step->dt / 2);
    for (int c = 0; c < (depth > 0 ? CURRENT_COUNT : 1); c++) {
        const real *field = depth > 0 ? field_row(&step->memory[c], slot, depth - 1)
                                      : field_row(&step->er, slot, fluid_grid_row(step, 0));
        lanes force = felt_field(&step->response, field + column);
        if (c == J_Z) {
            lanes excess = fluid_at(step, WALL_DZ_EXCESS, slot, depth, column);
            lanes gain = step->dt * step->rows[depth].sigma * force;
            lanes_store(field_row(&step->fluid[WALL_DZ_EXCESS], slot, depth) + column, excess + gain);
            force += excess + gain / 2;
        }
        lanes current =
            (fluid_at(step, c, slot, depth, column) * (1 - drag) + step->dt * chi * force) / (1 + drag);
        lanes_store(field_row(&step->fluid[c], slot, depth) + column,
                    lanes_select(chi > 0, current, lanes_of(0)));
    }
}

HOST_DEVICE void add_to_node(const FieldArray *array, int slot, int row, int column, lanes value)
{
    real *node = field_row(array, slot, row) + column;
    lanes_store(node, lanes_load(node) + value);
}

// The flux through the wall's inner edge takes from the last row the charge that the particles, which cannot
// cross it, pile up there.
HOST_DEVICE void deposit_fluid(const WallPlasmaStep *step, int slot, int depth, int column)
{
    const WallPlasmaRow shape = step->rows[depth];
    int row = fluid_grid_row(step, depth);
    lanes outer = fluid_at(step, J_R, slot, depth, column), divergence = shape.outer * outer;
    if (depth > 0) {
        lanes inner = fluid_at(step, J_R, slot, depth - 1, column);
        divergence +=
            theta_factor(1, slot, shape.inverse_r) * fluid_at(step, J_T, slot_partner(slot), depth, column) -
            shape.inner * inner;
        add_to_node(&step->raw[J_R], slot, row, column, (inner + outer) / 2);
        for (int c = J_T; c <= J_Z; c++)
            add_to_node(&step->raw[c], slot, row, column, fluid_at(step, c, slot, depth, column));
    }
    add_to_node(&step->raw_rho_xy, slot, row, column, -divergence);
}
