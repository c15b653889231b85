// Joins the other ranks, if a launcher such as mpirun or srun has started several with the same command.
#pragma once

#include "kernels/base/real.h"

// Call it before anything else that may fail. Unless OMP_NUM_THREADS is set, it also shares out the cores.
void ranks_start(int argc, char **argv);

// Returns `device` if every rank has one. Otherwise it returns NULL, with a reason.
const Device *ranks_agree_on_device(const Device *device, const char **reason);
