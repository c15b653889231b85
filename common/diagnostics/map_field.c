#include "common/diagnostics/map_field.h"

#include <math.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/density.h"
#include "common/diagnostics/derived.h"
#include "common/diagnostics/laser.h"
#include "kernels/base/constants.h"

#define CUBIC_CENTIMETRE 1e-6

static const MapField FIELDS[] = {
    {"Er", "E_r", "V/m", UNIT_E, "V/m", 1, SHOW_R, Q_ER},
    {"Et", "E_θ", "V/m", UNIT_E, "V/m", 1, SHOW_T, Q_ER},
    {"Ez", "E_z", "V/m", UNIT_E, "V/m", 1, SHOW_Z, Q_ER},
    {"Ex", "E_x", "V/m", UNIT_E, "V/m", 1, SHOW_X, Q_ER},
    {"Ey", "E_y", "V/m", UNIT_E, "V/m", 1, SHOW_Y, Q_ER},
    {"Br", "B_r", "T", UNIT_B, "T", 1, SHOW_R, Q_BR},
    {"Bt", "B_θ", "T", UNIT_B, "T", 1, SHOW_T, Q_BR},
    {"Bz", "B_z", "T", UNIT_B, "T", 1, SHOW_Z, Q_BR},
    {"Bx", "B_x", "T", UNIT_B, "T", 1, SHOW_X, Q_BR},
    {"By", "B_y", "T", UNIT_B, "T", 1, SHOW_Y, Q_BR},
    {"Jr", "J_r", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_R, Q_JR},
    {"Jt", "J_θ", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_T, Q_JR},
    {"Jz", "J_z", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_Z, Q_JR},
    {"Jx", "J_x", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_X, Q_JR},
    {"Jy", "J_y", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_Y, Q_JR},
    {"Jr_raw", "raw J_r", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_R, Q_RAW_JR},
    {"Jt_raw", "raw J_θ", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_T, Q_RAW_JR},
    {"Jz_raw", "raw J_z", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_Z, Q_RAW_JR},
    {"Jx_raw", "raw J_x", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_X, Q_RAW_JR},
    {"Jy_raw", "raw J_y", "A/m^2", UNIT_CURRENT_DENSITY, "A/m^2", 1, SHOW_Y, Q_RAW_JR},
    {"rho", "ρ", "C/m^3", UNIT_CHARGE_DENSITY, "C/m^3", 1, SHOW_RHO, 0},
    {"density", "density", "cm^{−3}", (UNIT_DENSITY * CUBIC_CENTIMETRE), "1/m^3", 1 / CUBIC_CENTIMETRE,
     SHOW_DENSITY, 0},
    {"a", "laser amplitude a", "", 1, "", 1, SHOW_LASER, 0},
};

const MapField *map_field_find(const char *name)
{
    for (size_t i = 0; i < sizeof FIELDS / sizeof *FIELDS; i++)
        if (strcasecmp(name, FIELDS[i].name) == 0)
            return &FIELDS[i];
    fail(STATUS_BAD_INPUT,
         "--field: unknown field '%s'; choose density, rho, a, or E, B or J followed by r, t, z, x or y, "
         "as in Ez; Jz_raw is Jz before correction",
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

static void add_component(Slice *slice, Simulation *sim, int index, double factor, Projection projection)
{
    FieldArray centred = nodal_quantity(sim, state_quantity(sim->state, index));
    slice_add(slice, &centred, factor, projection);
    field_free(&centred);
}

static void add_density(Slice *slice, Simulation *sim, const MapField *field, int species)
{
    FieldArray density = field->shown == SHOW_DENSITY ? number_density(sim, species)
                         : species < 0                ? total_charge_density(sim)
                                                      : charge_density(sim, species);
    slice_add(slice, &density, field->unit_factor, TIMES_ONE);
    field_free(&density);
}

static void require_field(const State *state, const MapField *field, FieldView view)
{
    if (field->shown == SHOW_LASER && state->deck->laser_count == 0)
        fail(STATUS_BAD_INPUT, "--field a: the deck %s has no laser", state->deck->name);
    if (field->shown == SHOW_LASER && view.mode != ALL_MODES)
        fail(STATUS_BAD_INPUT, "--mode: the laser's amplitude a has no modes");
    if (field->r_component == Q_RAW_JR && !has_raw_current(&state->clock))
        fail(STATUS_BAD_INPUT,
             "--field %s: a state holds the raw currents only after fd-deposit, fd-correct and fd-envelope; "
             "the next tool for this one is fd-%s",
             field->name, stage_name(state->clock.stage));
}

Slice map_field_slice(Simulation *sim, const MapField *field, FieldView view)
{
    require_field(sim->state, field, view);
    Slice slice = slice_create(&sim->state->grid, view.theta, view.mode);
    int r = field->r_component + SHOW_R, t = field->r_component + SHOW_T;
    double unit = field->unit_factor;
    if (map_field_is_of_species(field)) {
        add_density(&slice, sim, field, view.species);
    } else if (field->shown == SHOW_LASER) {
        FieldArray amplitude = laser_amplitude(sim, view.theta);
        slice_add(&slice, &amplitude, unit, TIMES_ONE);
        field_free(&amplitude);
    } else if (field->shown == SHOW_X) {
        add_component(&slice, sim, r, unit, TIMES_COSINE);
        add_component(&slice, sim, t, -unit, TIMES_SINE);
    } else if (field->shown == SHOW_Y) {
        add_component(&slice, sim, r, unit, TIMES_SINE);
        add_component(&slice, sim, t, unit, TIMES_COSINE);
    } else {
        add_component(&slice, sim, field->r_component + (int)field->shown, unit, TIMES_ONE);
    }
    return slice;
}
