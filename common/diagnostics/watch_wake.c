// A wake's focusing force, Er - c Bt, is largest at the edge of its driver or its bubble, and the plasma
// screens it within a few skin depths, if the box has room. A fast beam's own field has no such force.
#include <math.h>
#include <stdlib.h>

#include "common/diagnostics/watch_readings.h"
#include "common/state/split.h"
#include "common/step/plasma_formulas.h"
#include "kernels/base/constants.h"

// Of the wave-breaking field, m c omega_p / e: a force that may be rounding, and the most of a linear wake.
static const double WEAKEST = 1e-6, LINEAR = 0.05;

// A bubble throws electrons and radiation at the wall, and so does a driver that is entering the plasma.
// Then a force there that is below this share of the peak is no sign of a cut.
static const double SPRAY = 0.6;

typedef struct {
    double kp;      // of the mean density
    double thermal; // the largest speed, over c
    bool drifts;
} Plasma;

static Plasma plasma_of(const State *state, const Census *census)
{
    const Grid *grid = &state->grid;
    double volume = 0, kp2 = 0;
    for (int row = 0; row < grid->nr; row++)
        volume += grid->volume[row] * (grid->nz + grid->z_layer);
    Plasma plasma = {0};
    for (int s = 0; s < state->deck->species_count; s++) {
        const SpeciesSettings *species = &state->deck->species[s];
        if (species->beam || census->of[s].weight == 0)
            continue;
        kp2 += census->of[s].weight / species->mass / volume;
        plasma.thermal = fmax(plasma.thermal, sqrt(species->temperature / ELECTRON_REST_ENERGY));
        plasma.drifts |= plasma_drifts(species);
    }
    plasma.kp = sqrt(kp2);
    return plasma;
}

// In mode 0. The caller frees them.
static RowSums *focusing_sums(Simulation *sim)
{
    State *state = sim->state;
    const FieldArray er = field_slot(state_field(state, Q_ER), 0),
                     bt = field_slot(state_field(state, Q_BT), 0);
    FieldArray force = grid_field(&state->grid, 1);
    exchange_guard_cells(&bt, state->grid.periodic);
    apply_along_z(&sim->solver->axial.centre[1], &bt, &force);
    field_add(&force, -1, &er);
    RowSums *rows = global_box_sums(&state->grid, &force, 0);
    field_free(&force);
    return rows;
}

double read_wake_at_wall(Simulation *sim, const Census *census)
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    const Plasma plasma = plasma_of(state, census);
    double periods = plasma.kp * grid->nz * grid->dz / (2 * M_PI);
    // A current through the plasma has a field of its own at the wall.
    if (!has_driver(state->deck) || periods < 0.5 || plasma.drifts || external_fields_do_work(state->deck))
        return 0;
    RowSums *rows = focusing_sums(sim);
    double peak = 0, by_wall = 0;
    for (int row = 0; row < grid->nr; row++) {
        double rms = sqrt(rows[row].square / grid->nz) / plasma.kp;
        peak = fmax(peak, rms);
        if (row >= first_row_by_wall(grid))
            by_wall = fmax(by_wall, rms);
    }
    free(rows);
    bool sprays = peak > LINEAR || periods < 1;
    return by_wall > fmax(fmax(WEAKEST, plasma.thermal), sprays ? SPRAY * peak : 0) ? by_wall / peak : 0;
}
