#include "common/state/quantities.h"

#include "kernels/base/constants.h"

enum {
    POLAR = 1, // an r or theta component
    STAGGERED_R = 2,
    STAGGERED_Z = 4,
    MID_STEP = 8,
    OPTIONAL = 16,
    IN_WALL = 32,
    OF_ENVELOPE = 64,
    OF_WALL_PLASMA = 128, // which also has the box's last row
    // Places on the Yee grid.
    AS_ER = POLAR | STAGGERED_R,
    AS_BR = POLAR | STAGGERED_Z,
    AS_BT = POLAR | STAGGERED_R | STAGGERED_Z,
};

#define OF_E "V/m", UNIT_E
#define OF_B "T", UNIT_B
#define OF_J "A/m^2", UNIT_CURRENT_DENSITY
#define PER_AREA "1/m^2", 1 / (UNIT_LENGTH * UNIT_LENGTH)

// In the order of QuantityId.
static const struct {
    const char *name, *unit;
    double unit_si;
    int flags;
} TABLE[] = {
    {"fields/Er", OF_E, AS_ER},
    {"fields/Et", OF_E, POLAR},
    {"fields/Ez", OF_E, STAGGERED_Z},
    {"fields/Br", OF_B, AS_BR},
    {"fields/Bt", OF_B, AS_BT},
    {"fields/Bz", OF_B, STAGGERED_R},
    {"current/Jr", OF_J, AS_ER},
    {"current/Jt", OF_J, POLAR},
    {"current/Jz", OF_J, STAGGERED_Z},
    {"raw_current/Jr", OF_J, MID_STEP | POLAR},
    {"raw_current/Jt", OF_J, MID_STEP | POLAR},
    {"raw_current/Jz", OF_J, MID_STEP | STAGGERED_Z},
    {"raw_current/rho_xy", "C/m^3/s", UNIT_CHARGE_DENSITY / UNIT_TIME, MID_STEP},
    {"raw_current/Jz_flux", "A/m/s", (UNIT_CURRENT_DENSITY * SPEED_OF_LIGHT),
     MID_STEP | STAGGERED_Z | OPTIONAL},
    {"wall_memory/Er", OF_E, IN_WALL | AS_ER},
    {"wall_memory/Et", OF_E, IN_WALL | POLAR},
    {"wall_memory/Ez", OF_E, IN_WALL | STAGGERED_Z},
    {"wall_memory/Br", OF_B, IN_WALL | AS_BR},
    {"wall_memory/Bt", OF_B, IN_WALL | AS_BT},
    {"wall_memory/Bz", OF_B, IN_WALL | STAGGERED_R},
    {"wall_plasma/Jr", OF_J, OF_WALL_PLASMA | OPTIONAL | AS_ER},
    {"wall_plasma/Jt", OF_J, OF_WALL_PLASMA | OPTIONAL | POLAR},
    {"wall_plasma/Jz", OF_J, OF_WALL_PLASMA | OPTIONAL | STAGGERED_Z},
    {"wall_plasma/Dz_excess", OF_E, OF_WALL_PLASMA | OPTIONAL | STAGGERED_Z},
    {"background", "C/m^3", UNIT_CHARGE_DENSITY, 0},
    {"envelope/a_real", "1", 1, OF_ENVELOPE},
    {"envelope/a_imag", "1", 1, OF_ENVELOPE},
    {"envelope/rate_real", "1/s", 1 / UNIT_TIME, OF_ENVELOPE},
    {"envelope/rate_imag", "1/s", 1 / UNIT_TIME, OF_ENVELOPE},
    {"envelope_wall/flux_real", "1/m", 1 / UNIT_LENGTH, OF_ENVELOPE | IN_WALL | AS_ER},
    {"envelope_wall/flux_imag", "1/m", 1 / UNIT_LENGTH, OF_ENVELOPE | IN_WALL | AS_ER},
    {"envelope_wall/loss_real", PER_AREA, OF_ENVELOPE | IN_WALL},
    {"envelope_wall/loss_imag", PER_AREA, OF_ENVELOPE | IN_WALL},
    {"envelope_wall/mean_loss_real", PER_AREA, OF_ENVELOPE | IN_WALL},
    {"envelope_wall/mean_loss_imag", PER_AREA, OF_ENVELOPE | IN_WALL},
    {"susceptibility", PER_AREA, OF_ENVELOPE | MID_STEP},
};
_Static_assert(sizeof TABLE / sizeof *TABLE == QUANTITY_COUNT, "each id needs its row");

bool deck_has_quantity(const Deck *deck, const Grid *grid, QuantityId id)
{
    int flags = TABLE[id].flags;
    if (flags & OF_WALL_PLASMA)
        return grid->r_layer && deck->species_count && first_field_laser(deck);
    return (!(flags & IN_WALL) || grid->r_layer) && (!(flags & OF_ENVELOPE) || deck_envelope(deck));
}

Quantity quantity_on(const Grid *grid, QuantityId id)
{
    int flags = TABLE[id].flags;
    return (Quantity){TABLE[id].name,
                      TABLE[id].unit,
                      TABLE[id].unit_si,
                      .staggered_r = flags & STAGGERED_R,
                      .staggered_z = flags & STAGGERED_Z,
                      .mode_0_only = flags & OF_ENVELOPE,
                      .mid_step = flags & MID_STEP,
                      .optional = flags & OPTIONAL,
                      .parity = flags & POLAR ? -1 : 1,
                      .first_row = flags & IN_WALL          ? grid->nr
                                   : flags & OF_WALL_PLASMA ? grid->nr - 1
                                                            : 0};
}
