// The quantities that a state has on its grid. Each is a row of the table in quantities.c, and is then
// allocated, moved with the window, split among ranks, saved and compared.
#pragma once

#include "common/state/grid.h"
#include "kernels/fields/envelope.h"
#include "kernels/fields/maxwell.h"
#include "kernels/fields/wall_plasma.h"

// The channels of the deposit: J, and the planar rate of change of the density.
enum { RHO_XY = CURRENT_COUNT, RAW_CURRENT_COUNT };

// Components follow each other, so Q_ER + B_T is Btheta.
// clang-format off
typedef enum {
    Q_ER, Q_ET, Q_EZ, Q_BR, Q_BT, Q_BZ,
    Q_JR, Q_JT, Q_JZ,                            // corrected, half a step before the fields that it last drove
    Q_RAW_JR, Q_RAW_JT, Q_RAW_JZ, Q_RHO_XY,      // as deposited
    Q_JZ_FLUX,                                   // the sum of vz Jz over fast particles
    Q_PML,                                       // the absorbing wall's own fields
    Q_WALL_PLASMA = Q_PML + FIELD_COUNT,         // the fluid that continues the plasma there
    Q_BACKGROUND = Q_WALL_PLASMA + WALL_PLASMA_COUNT, // fixed charge: it neutralizes new plasma, and keeps what is lost
    Q_ENVELOPE,                                  // in units of m c / e; the potential model's has the carrier
    Q_ENVELOPE_WALL = Q_ENVELOPE + ENVELOPE_COUNT,
    Q_SUSCEPTIBILITY = Q_ENVELOPE_WALL + ENVELOPE_WALL_COUNT,
    QUANTITY_COUNT
} QuantityId;
// clang-format on

// A quantity as files and diagnostics see it.
typedef struct {
    const char *name; // its path in the state file, such as "fields/Er"
    const char *unit; // the SI unit's name
    double unit_si;
    bool staggered_r; // half a cell outward of the primary node
    bool staggered_z; // half a cell before it
    bool mode_0_only; // it has one slot
    bool mid_step;    // it has a value only from the deposit to the end of the step
    bool optional;    // it is zero if a file lacks it
    int parity;       // of mode 0 across the axis: +1 for scalars and z components, -1 for r and theta
    int first_row;    // of the grid, for its own row 0
    FieldArray *array;
    // Er is not smooth into the absorbing wall, but its displacement is. Radial stencils that reach across
    // take these rows there. NULL for the others.
    const FieldArray *in_wall;
} Quantity;

bool deck_has_quantity(const Deck *deck, const Grid *grid, QuantityId id);

// With no arrays.
Quantity quantity_on(const Grid *grid, QuantityId id);
