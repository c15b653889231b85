#include "common/laboratory/view.h"

#include <inttypes.h>
#include <math.h>

#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/derived.h"
#include "common/laboratory/densities.h"
#include "common/laboratory/snapshot.h"
#include "kernels/fields/frame_fields.h"

static void copy_slice_particles(Simulation *sim, int s, State *lab)
{
    const State *frame = sim->state;
    const Tiles *tiles = &frame->species[s].tiles;
    for (int t = 0; t < tiles->along * tiles->across; t++) {
        int64_t edge =
            (tiles->first + t / tiles->across) * TILE_COLUMNS - state_shift(frame) + state_shift(lab);
        for (size_t i = 0; i < tiles->tiles[t].count; i++) {
            const Particle particle = tile_particle(&tiles->tiles[t], i);
            state_place_particle(lab, s, particle, (double)edge + particle_coordinate(&particle, P_Z));
        }
    }
    lab->species[s].lost_weight = frame->species[s].lost_weight;
    if (frame->deck->species[s].beam)
        return;
    Tiles copies = tiles_like(tiles);
    tiles_copy(&copies, tiles, tiles->lasting);
    deposit_lab_densities(sim, s, &copies, lab->sampled);
    tiles_free(&copies);
}

static State *slice_state(Simulation *sim)
{
    State *frame = sim->state;
    const Box box = state_box(frame);
    double time = lab_time(&frame->clock, box.z_min + box.length / 2);
    State *lab = empty_lab_state(frame, (int64_t)fmax(0, round(time / frame->grid.dt)), true);
    lab->carrier_shift = frame->carrier_shift;
    lab->clock.stage = frame->clock.stage;
    lab->sampled->gauss_residual = gauss_residual(sim);
    for (QuantityId id = 0; id < QUANTITY_COUNT; id++)
        if (state_holds(frame, id))
            field_copy(&lab->arrays[id], &frame->arrays[id]);
    const EMFields stored = em_fields_in(frame->arrays),
                   em = laboratory_fields(&sim->solver->maxwell, &stored);
    for (int c = 0; c < FIELD_COUNT; c++)
        field_copy(&lab->arrays[Q_ER + c], &em.field[c]);
    if (state_field(lab, Q_PML + E_R))
        field_copy(&lab->arrays[Q_PML + E_R], &em.wall[E_R]);
    for (int s = 0; s < frame->deck->species_count; s++)
        copy_slice_particles(sim, s, lab);
    return lab;
}

State *last_snapshot(const State *frame)
{
    const Deck *deck = frame->deck;
    State *last = snapshot_state(frame, NULL, deck->run.steps, true);
    if (!last) // its beginning was not the last's, and so has no J
        last = deck->outputs[0].j ? NULL : snapshot_state(frame, NULL, deck->run.steps, false);
    return last;
}

Simulation *laboratory_view(Simulation *frame)
{
    if (!deck_is_boosted(frame->state->deck))
        return NULL;
    State *last = last_snapshot(frame->state);
    return simulation_create(last ? last : slice_state(frame));
}

void describe_view(FILE *stream, const State *frame, const State *lab)
{
    const double picoseconds = UNIT_TIME * 1e12;
    const Box box = state_box(frame);
    fprintf(stream, "The state is boosted, at gamma = %g. ", frame->deck->gamma);
    if (lab->sampled->simultaneous)
        fprintf(stream, "This is its last snapshot: the laboratory at step %" PRId64 ", t = %.6g ps.\n",
                lab->clock.step, clock_time(&lab->clock) * picoseconds);
    else
        fprintf(stream,
                "It holds no whole snapshot of the run's end, so this is its slice: each place in the window "
                "at another "
                "time, from t = %.4g ps at the back to %.4g ps at the front.\n",
                lab_time(&frame->clock, box.z_min) * picoseconds,
                lab_time(&frame->clock, box.z_min + box.length) * picoseconds);
}
