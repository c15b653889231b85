#include "common/plot/map_field.h"

#include <math.h>
#include <strings.h>

#include "common/base/constants.h"
#include "common/base/fail.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/density.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/laser.h"

#define CUBIC_CENTIMETRE 1e-6

static const MapField FIELDS[] = {
    {"Er", "E_r", "V/m", UNIT_E, SHOW_R, E_R},
    {"Et", "E_θ", "V/m", UNIT_E, SHOW_T, E_R},
    {"Ez", "E_z", "V/m", UNIT_E, SHOW_Z, E_R},
    {"Ex", "E_x", "V/m", UNIT_E, SHOW_X, E_R},
    {"Ey", "E_y", "V/m", UNIT_E, SHOW_Y, E_R},
    {"Br", "B_r", "T", UNIT_B, SHOW_R, B_R},
    {"Bt", "B_θ", "T", UNIT_B, SHOW_T, B_R},
    {"Bz", "B_z", "T", UNIT_B, SHOW_Z, B_R},
    {"Bx", "B_x", "T", UNIT_B, SHOW_X, B_R},
    {"By", "B_y", "T", UNIT_B, SHOW_Y, B_R},
    {"Jr", "J_r", "A/m^2", UNIT_CURRENT_DENSITY, SHOW_R, FIELD_COUNT + J_R},
    {"Jt", "J_θ", "A/m^2", UNIT_CURRENT_DENSITY, SHOW_T, FIELD_COUNT + J_R},
    {"Jz", "J_z", "A/m^2", UNIT_CURRENT_DENSITY, SHOW_Z, FIELD_COUNT + J_R},
    {"Jx", "J_x", "A/m^2", UNIT_CURRENT_DENSITY, SHOW_X, FIELD_COUNT + J_R},
    {"Jy", "J_y", "A/m^2", UNIT_CURRENT_DENSITY, SHOW_Y, FIELD_COUNT + J_R},
    {"rho", "ρ", "C/m^3", UNIT_CHARGE_DENSITY, SHOW_RHO, 0},
    {"density", "density", "cm^{−3}", (UNIT_DENSITY * CUBIC_CENTIMETRE), SHOW_DENSITY, 0},
    {"a", "laser amplitude a", "", 1, SHOW_LASER, 0},
};

const MapField *map_field_find(const char *name)
{
    for (size_t i = 0; i < sizeof FIELDS / sizeof *FIELDS; i++)
        if (strcasecmp(name, FIELDS[i].name) == 0)
            return &FIELDS[i];
    fail(STATUS_BAD_INPUT,
         "--field: unknown field '%s'; choose density, rho, a, or E, B or J followed by r, t, z, x or y, "
         "as in Ez",
         name);
}

const MapField *map_field_default(const State *state)
{
    if (box_particle_count(state) > 0)
        return map_field_find("density");
    if (deck_envelope(state->deck))
        return map_field_find("a");
    if (state->deck->laser_count == 0)
        return map_field_find("Ez");
    double polarization = state->deck->lasers[0].polarization;
    return map_field_find(fabs(sin(polarization)) > fabs(cos(polarization)) ? "Ey" : "Ex");
}

bool map_field_is_of_species(const MapField *field)
{
    return field->shown == SHOW_RHO || field->shown == SHOW_DENSITY;
}

static void add_component(Slice *slice, State *state, int index, double factor, Projection projection)
{
    Quantity quantities[MAX_QUANTITIES];
    state_quantities(state, quantities);
    Planes centred = centred_quantity(state, &quantities[index]);
    slice_add(slice, &centred, factor, projection);
    planes_free(&centred);
}

static void add_density(Slice *slice, State *state, const MapField *field, int species)
{
    Planes density = field->shown == SHOW_DENSITY ? number_density(state, species)
                     : species < 0                ? total_charge_density(state)
                                                  : charge_density(state, species);
    slice_add(slice, &density, field->unit_factor, TIMES_ONE);
    planes_free(&density);
}

Slice map_field_slice(State *state, const MapField *field, int species, double theta)
{
    Slice slice = slice_create(&state->grid, theta);
    int r = field->r_component + SHOW_R, t = field->r_component + SHOW_T;
    double unit = field->unit_factor;
    if (map_field_is_of_species(field)) {
        add_density(&slice, state, field, species);
    } else if (field->shown == SHOW_LASER) {
        Planes amplitude = laser_amplitude(state);
        slice_add(&slice, &amplitude, unit, TIMES_ONE);
        planes_free(&amplitude);
    } else if (field->shown == SHOW_X) {
        add_component(&slice, state, r, unit, TIMES_COSINE);
        add_component(&slice, state, t, -unit, TIMES_SINE);
    } else if (field->shown == SHOW_Y) {
        add_component(&slice, state, r, unit, TIMES_SINE);
        add_component(&slice, state, t, unit, TIMES_COSINE);
    } else {
        add_component(&slice, state, field->r_component + (int)field->shown, unit, TIMES_ONE);
    }
    return slice;
}
