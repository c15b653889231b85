// The operation of wall_plasma.h.
#include "kernels/cuda/runtime.cuh"

#include "kernels/fields/wall_plasma_node.h"

void cuda_wall_plasma_step(const WallPlasmaStep *step)
{
    WallPlasmaStep job = *step;
    const FieldArray &shape = step->fluid[J_R];
    job.rows = mirror(job.rows, shape.rows);
    for_each_node(shape.slots, shape.rows, 0, shape.columns,
                  [=] __device__(int slot, int depth, int i) { accelerate_fluid(&job, slot, depth, i); });
    for_each_node(shape.slots, shape.rows, 0, shape.columns,
                  [=] __device__(int slot, int depth, int i) { deposit_fluid(&job, slot, depth, i); });
}
