// The energy of the fields, and the laser's share of it.
#pragma once

#include "common/step/simulation.h"

// Integrals over the box, in the code's units.
typedef struct {
    double energy;
    double laser_energy, laser_moment; // the moment is the integral of z times the energy density
} FieldTotals;

FieldTotals box_field_totals(Simulation *sim);
