// Where the lasers' energy lies, in space and in wavenumber. It is judged from the grid's own content, so the
// model and the carrier do not matter.
#include <math.h>
#include <stdlib.h>

#include "common/diagnostics/watch_readings.h"
#include "common/state/split.h"
#include "common/step/finest.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

// Shares of the energy that the deck gives. With less, the pulse is spent or gone, and what is left is noise.
// With more, another source fills the modes.
static const double LEAST_LEFT = 0.1, MOST_LEFT = 2;

// The lasers of one kind: those in E and B, or those in the envelope.
typedef struct {
    double energy, shortest; // as the deck gives them
    bool leaves[SIDES];      // one of them is meant to leave by this end
} Pulses;

typedef struct {
    double all, finest_z, finest_r; // energies
    double placed, beyond[SIDES];   // the same, of what counts in judging the pulse's place
    double *fluence;                // likewise, for each of the box's rows
} Tally;

static Pulses pulses_of(const Deck *deck, bool in_field)
{
    Pulses pulses = {.shortest = INFINITY};
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++) {
        if ((laser->model == MODEL_FIELD) != in_field)
            continue;
        pulses.energy += laser->energy / UNIT_ENERGY;
        pulses.shortest = fmin(pulses.shortest, laser->length / UNIT_LENGTH);
        if (direction_sign(laser->direction) * deck->grid.window <= 0) // the window does not follow it
            pulses.leaves[laser->direction == FORWARD ? AHEAD : BEHIND] = true;
    }
    return pulses;
}

// Of one slot between two columns. Each row's part is added to `by_row`, unless that is NULL.
static double energy_in(const Grid *grid, const FieldArray *slot, int begin, int end, double *by_row)
{
    RowSums *rows = global_row_sums(grid, slot, begin, end);
    double energy = 0;
    for (int row = 0; row < grid->nr; row++) {
        energy += grid->volume[row] * rows[row].square;
        if (by_row)
            by_row[row] += rows[row].square;
    }
    free(rows);
    return energy;
}

static double energy_in_box(const Grid *grid, const FieldArray *slot)
{
    return energy_in(grid, slot, grid->z_layer, grid->z_layer + grid->nz, NULL);
}

static void tally_spectrum(Tally *tally, Simulation *sim, const FieldArray *slot, double factor, bool odd,
                           FieldArray *work)
{
    const Grid *grid = &sim->state->grid;
    const Stencil finest = finest_along_z();
    tally->all += factor * energy_in_box(grid, slot);
    apply_along_z(&finest, slot, work);
    tally->finest_z += factor * energy_in_box(grid, work);
    apply_along_r(&sim->solver->finest_rows[odd], slot, 0, work);
    tally->finest_r += factor * energy_in_box(grid, work);
}

// The layers soon damp what has left, so an end counts from a quarter of the pulse's length inside it.
static void tally_place(Tally *tally, const Grid *grid, const Pulses *pulses, const FieldArray *slot)
{
    int margin = grid->z_layer + (int)fmin(pulses->shortest / 4 / grid->dz, grid->nz / 8.0);
    const int cuts[] = {0, margin, grid->all_columns - margin, grid->all_columns};
    for (int part = 0; part < 3; part++) {
        double energy = energy_in(grid, slot, cuts[part], cuts[part + 1], tally->fluence);
        tally->placed += energy;
        if (part != 1)
            tally->beyond[part ? AHEAD : BEHIND] += energy;
    }
}

// Light is Er and Et above mode 0. Its place is judged from their slope along z, in which the slow fields of
// a lopsided wake or beam hardly show.
static void tally_field(Tally *tally, Simulation *sim, const Pulses *pulses, FieldArray *work)
{
    State *state = sim->state;
    const Stencil slope = {.pairs = 1, .ahead = 1, .odd = true, .weight = {1}};
    for (int c = E_R; c <= E_T; c++) {
        exchange_guard_cells(state_field(state, Q_ER + c), state->grid.periodic);
        for (int s = 1; s < state->grid.slots; s++) {
            FieldArray slot = field_slot(state_field(state, Q_ER + c), s);
            tally_spectrum(tally, sim, &slot, 0.5, axis_parity(slot_mode(s), true) < 0, work);
            apply_along_z(&slope, &slot, work);
            tally_place(tally, &state->grid, pulses, work);
        }
    }
}

static void tally_envelope(Tally *tally, Simulation *sim, const Pulses *pulses, const Light *light,
                           FieldArray *work)
{
    for (int p = 0; p < 2; p++) {
        exchange_guard_cells(&light->part[p], sim->state->grid.periodic);
        tally_spectrum(tally, sim, &light->part[p], 1, false, work);
        tally_place(tally, &sim->state->grid, pulses, &light->part[p]);
    }
}

static double fluence_at_wall(const Grid *grid, const double *fluence)
{
    double peak = 0, mean = 0;
    for (int row = 0; row < grid->nr; row++)
        peak = fmax(peak, fluence[row]);
    for (int row = first_row_by_wall(grid); row < grid->nr; row++)
        mean += fluence[row] / (grid->nr - first_row_by_wall(grid));
    return mean / peak;
}

static void raise_to(double *reading, double value)
{
    *reading = fmax(*reading, value);
}

// `envelope` is NULL for the lasers in E and B.
static void read_one_kind(Simulation *sim, const Light *envelope, double readings[ALARM_COUNT])
{
    State *state = sim->state;
    const Grid *grid = &state->grid;
    const Pulses pulses = pulses_of(state->deck, !envelope);
    if (pulses.energy == 0)
        return;
    Tally tally = {.fluence = allocate((size_t)grid->nr, sizeof(double))};
    FieldArray work = grid_field(grid, 1);
    if (envelope)
        tally_envelope(&tally, sim, &pulses, envelope, &work);
    else
        tally_field(&tally, sim, &pulses, &work);
    if (tally.all > LEAST_LEFT * pulses.energy && tally.all < MOST_LEFT * pulses.energy) {
        raise_to(&readings[ALARM_SPECTRUM_Z], tally.finest_z / tally.all);
        raise_to(&readings[ALARM_SPECTRUM_R], tally.finest_r / tally.all);
        raise_to(&readings[ALARM_PULSE_AT_WALL], fluence_at_wall(grid, tally.fluence));
        for (Side side = BEHIND; side < SIDES && state->deck->grid.window != 0; side++)
            if (!pulses.leaves[side])
                raise_to(&readings[side == AHEAD ? ALARM_PULSE_AT_FRONT : ALARM_PULSE_AT_BACK],
                         tally.beyond[side] / tally.placed);
    }
    field_free(&work);
    free(tally.fluence);
}

void read_pulses(Simulation *sim, const Light *envelope, double readings[ALARM_COUNT])
{
    read_one_kind(sim, NULL, readings);
    if (envelope)
        read_one_kind(sim, envelope, readings);
}
