// The rounding of a lattice's speed. It is added up over the steps, and so fixes the last bits of a run.
#pragma once

#include "kernels/base/program.h"

// As program_evaluate(), but a part that is linear in one variable is first collected into slope x + offset,
// and x^2, x^3 and x^4 are products.
double evaluate_regrouped(const Program *program, const double variables[VARIABLE_COUNT]);
