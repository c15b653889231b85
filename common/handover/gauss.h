// Restores Gauss's law after fields and particles have gone to the new grid, each by itself.
//
// Bunches get the field of the charge that they now have. What the plasma's charge has changed by, which is
// the noise of its sampling, goes to the fixed background: a plasma at rest so stays at rest.
#pragma once

#include "common/handover/plan.h"

// The filtered density of the particles that move fast towards +z, and towards -z.
typedef struct {
    FieldArray density[2];
} FastCharge;

FastCharge fast_charge(Simulation *sim);

// `before` is the old state's.
void restore_gauss(const HandOver *plan, const FastCharge *before);
