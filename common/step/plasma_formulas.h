// A species' profile and drift at a point, in the code's units.
#pragma once

#include "common/formula/expression.h"
#include "common/state/grid.h"
#include "kernels/particles/lattice.h"

typedef struct {
    Expression *profile, *u[3];
    PlasmaRecipe recipe; // the same, for any thread or device
} PlasmaFormulas;

PlasmaFormulas plasma_formulas_compile(const Deck *deck, const SpeciesSettings *settings);
void plasma_formulas_free(PlasmaFormulas *formulas);

// plasma_sample(), with a stack of its own.
bool sample_formulas(const PlasmaFormulas *formulas, double r, double theta, double z, PlasmaSample *sample);
_Noreturn void plasma_sample_fail(const SpeciesSettings *settings, const PlasmaSample *sample);

// The speed along z, over c, of the lattice's line at a point. Parts of the drift that depend on z count as
// 0.
double lattice_speed(const PlasmaFormulas *formulas, double r, double theta);

// Whether any of the formulas depends on the angle, and whether that speed may.
bool plasma_varies_round(const PlasmaFormulas *formulas);
bool plasma_speed_varies_round(const PlasmaFormulas *formulas);

// Of the lines' speeds, the one that is furthest from the window's.
double most_passed_speed(const Deck *deck, const Grid *grid, const SpeciesSettings *settings,
                         const PlasmaFormulas *formulas);

// False if ux, uy and uz are each written as the number 0.
bool plasma_drifts(const SpeciesSettings *settings);

// Fails before the first step if a sample on the way of the window does. A long run is tried at a million
// points only, so loading still tests every particle. Warns of a drift that the lattice cannot follow.
void check_plasma(const Deck *deck, const Grid *grid, const SpeciesSettings *settings);
