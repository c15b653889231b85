#define ANY_LANES
#include "kernels/fields/wall_plasma.h"

#include "kernels/fields/on_device.h"
#include "kernels/fields/wall_plasma_node.h"

void wall_plasma_step(const WallPlasmaStep *step)
{
    const FieldArray *shape = &step->fluid[J_R];
    ON_DEVICE(shape, fields->wall_plasma_step, step);
#pragma omp parallel
    {
#pragma omp for collapse(2) schedule(static)
        for (int slot = 0; slot < shape->slots; slot++)
            for (int depth = 0; depth < shape->rows; depth++)
                for (int i = 0; i < shape->columns; i += LANES)
                    accelerate_fluid(step, slot, depth, i);
#pragma omp for collapse(2) schedule(static)
        for (int slot = 0; slot < shape->slots; slot++)
            for (int depth = 0; depth < shape->rows; depth++)
                for (int i = 0; i < shape->columns; i += LANES)
                    deposit_fluid(step, slot, depth, i);
    }
}
