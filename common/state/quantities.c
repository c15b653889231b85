#include "common/state/quantities.h"

#include "kernels/base/constants.h"

// Returns the end of the list.
static Quantity *list_envelope(State *state, bool mid_step, Quantity *next)
{
    static const char *const PARTS[] = {"envelope/a_real", "envelope/a_imag", "envelope/rate_real",
                                        "envelope/rate_imag"};
    static const char *const WALL[] = {"envelope_wall/flux_real",      "envelope_wall/flux_imag",
                                       "envelope_wall/loss_real",      "envelope_wall/loss_imag",
                                       "envelope_wall/mean_loss_real", "envelope_wall/mean_loss_imag"};
    const double per_area = 1 / (UNIT_LENGTH * UNIT_LENGTH);
    for (int p = 0; p < ENVELOPE_COUNT; p++)
        *next++ =
            (Quantity){PARTS[p],    p < ENVELOPE_RATE ? "1" : "1/s", p < ENVELOPE_RATE ? 1 : 1 / UNIT_TIME,
                       .parity = 1, .array = &state->envelope[p],    .mode_0_only = true};
    for (int w = 0; w < ENVELOPE_WALL_COUNT && state->grid.r_layer; w++) {
        bool flux = w < WALL_LOSS;
        *next++ = (Quantity){WALL[w],
                             flux ? "1/m" : "1/m^2",
                             flux ? 1 / UNIT_LENGTH : per_area,
                             .staggered_r = flux,
                             .parity = flux ? -1 : 1,
                             .first_row = state->grid.nr,
                             .array = &state->envelope_wall[w],
                             .mode_0_only = true};
    }
    if (mid_step)
        *next++ =
            (Quantity){"susceptibility",   "1/m^2", per_area, .parity = 1, .array = &state->susceptibility,
                       .mode_0_only = true};
    return next;
}

// `current` and `field` are the lists of J and of E.
static Quantity *list_wall_plasma(State *state, const Quantity *current, const Quantity *field,
                                  Quantity *next)
{
    static const char *const NAMES[] = {"wall_plasma/Jr", "wall_plasma/Jt", "wall_plasma/Jz",
                                        "wall_plasma/Dz_excess"};
    bool lit = false;
    for (int l = 0; l < state->deck->laser_count; l++)
        lit |= state->deck->lasers[l].model == MODEL_FIELD;
    for (int c = 0; c < WALL_PLASMA_COUNT && lit && state->grid.r_layer && state->deck->species_count;
         c++, next++) {
        *next = c < CURRENT_COUNT ? current[c] : field[E_Z];
        next->name = NAMES[c];
        next->first_row = state->grid.nr - 1;
        next->optional = true;
        next->array = &state->wall_plasma[c];
    }
    return next;
}

int list_quantities(State *state, bool mid_step, Quantity quantities[MAX_QUANTITIES])
{
    static const char *const FIELDS[] = {"fields/Er", "fields/Et", "fields/Ez",
                                         "fields/Br", "fields/Bt", "fields/Bz"};
    static const char *const CURRENTS[] = {"current/Jr", "current/Jt", "current/Jz"};
    static const char *const RAW[] = {"raw_current/Jr", "raw_current/Jt", "raw_current/Jz"};
    static const char *const WALL[] = {"wall_memory/Er", "wall_memory/Et", "wall_memory/Ez",
                                       "wall_memory/Br", "wall_memory/Bt", "wall_memory/Bz"};
    Quantity *next = quantities;
    for (int c = 0; c < FIELD_COUNT; c++)
        *next++ = (Quantity){.name = FIELDS[c],
                             .unit = c < B_R ? "V/m" : "T",
                             .unit_si = c < B_R ? UNIT_E : UNIT_B,
                             .staggered_r = YEE_GRID[c].staggered_r,
                             .staggered_z = YEE_GRID[c].staggered_z,
                             .parity = c == E_Z || c == B_Z ? 1 : -1,
                             .array = &state->fields[c]};
    for (int c = 0; c < CURRENT_COUNT; c++, next++) {
        *next = quantities[E_R + c];
        next->name = CURRENTS[c];
        next->unit = "A/m^2";
        next->unit_si = UNIT_CURRENT_DENSITY;
        next->array = &state->current[c];
    }
    for (int c = 0; c < CURRENT_COUNT && mid_step; c++, next++) {
        *next = quantities[FIELD_COUNT + c];
        next->name = RAW[c];
        next->staggered_r = false;
        next->array = &state->raw_current[c];
    }
    if (mid_step) {
        *next++ = (Quantity){"raw_current/rho_xy", "C/m^3/s", UNIT_CHARGE_DENSITY / UNIT_TIME, .parity = 1,
                             .array = &state->raw_current[RHO_XY]};
        *next++ = (Quantity){"raw_current/Jz_flux",   "A/m/s",          UNIT_CURRENT_DENSITY * SPEED_OF_LIGHT,
                             .staggered_z = true,     .optional = true, .parity = 1,
                             .array = &state->jz_flux};
    }
    for (int c = 0; c < FIELD_COUNT && state->grid.r_layer; c++, next++) {
        *next = quantities[c];
        next->name = WALL[c];
        next->first_row = state->grid.nr;
        next->array = &state->pml_fields[c];
    }
    next = list_wall_plasma(state, quantities + FIELD_COUNT, quantities, next);
    quantities[E_R].in_wall = &state->pml_fields[E_R];
    *next++ =
        (Quantity){"background", "C/m^3", UNIT_CHARGE_DENSITY, .parity = 1, .array = &state->background};
    if (deck_envelope(state->deck))
        next = list_envelope(state, mid_step, next);
    return (int)(next - quantities);
}

int state_quantities(State *state, Quantity quantities[MAX_QUANTITIES])
{
    return list_quantities(state, state->last_stage >= STAGE_DEPOSIT && state->last_stage < STAGE_FIELDS,
                           quantities);
}
