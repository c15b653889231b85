#include "common/diagnostics/info.h"

#include <inttypes.h>

#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "kernels/base/constants.h"

static const double MICROMETRE = 1e-6, FEMTOSECOND = 1e-15, PER_CUBIC_CENTIMETRE = 1e6;

static void print_progress(FILE *stream, const State *state)
{
    const Deck *deck = state->deck;
    fprintf(stream, "deck        %s\n", deck->name);
    for (int i = 0; i < deck->override_count; i++)
        fprintf(stream, "override    %s\n", deck->overrides[i]);
    fprintf(stream, "step        %" PRId64 " of %" PRId64 "\n", state->clock.step, final_step(deck));
    fprintf(stream, "last stage  %s\n", last_stage_name(&state->clock));
    fprintf(stream, "next tool   fd-%s\n", stage_name(state->clock.stage));
    fprintf(stream, "time        %.6g fs, in steps of %.6g fs\n",
            clock_time(&state->clock) * UNIT_TIME / FEMTOSECOND, state->grid.dt * UNIT_TIME / FEMTOSECOND);
}

static void print_frame(FILE *stream, const State *state)
{
    const Deck *deck = state->deck;
    const Box box = state_box(state);
    double front = lab_time(&state->clock, box.z_min + box.length), back = lab_time(&state->clock, box.z_min);
    fprintf(stream,
            "boost       gamma = %g: the steps, the time t - beta z / c and the cells here are the boosted "
            "frame's\n",
            deck->gamma);
    fprintf(stream, "slice       from t = %.6g fs at its back to %.6g fs at its front, in the laboratory\n",
            back * UNIT_TIME / FEMTOSECOND, front * UNIT_TIME / FEMTOSECOND);
    int64_t closed = last_closed(deck, state->clock.step);
    if (closed < 0)
        fprintf(stream, "laboratory  none of its %" PRId64 " steps is whole yet\n", deck->run.steps);
    else
        fprintf(stream, "laboratory  whole up to step %" PRId64 " of %" PRId64 "\n", closed, deck->run.steps);
}

static void print_grid(FILE *stream, const State *state)
{
    const Grid *grid = &state->grid;
    const Box box = state_box(state);
    fprintf(stream, "z           %.6g to %.6g um, %d cells of %.6g um, ", box.z_min, box.z_min + box.length,
            grid->nz, grid->dz);
    if (grid->periodic)
        fprintf(stream, "periodic\n");
    else
        fprintf(stream, "open, with %d absorbing cells beyond each end\n", grid->z_layer);
    fprintf(stream, "r           0 to %.6g um, %d cells of %.6g um, ", box.r_max, grid->nr, grid->dr);
    if (state->deck->grid.stretch != 1)
        fprintf(stream, "stretched to %.6g um at the wall, ", grid_row_height(grid, grid->nr));
    if (state->deck->grid.r_boundary == R_REFLECTING)
        fprintf(stream, "reflecting\n");
    else
        fprintf(stream, "with %d absorbing cells beyond\n", grid->r_layer);
    fprintf(stream, "modes       %d\n", grid->modes);
    fprintf(stream, "window      %.6g c\n", state->deck->grid.window);
}

static void print_contents(FILE *stream, State *state)
{
    static const char *const MODELS[] = {
        [MODEL_FIELD] = "field", [MODEL_ENVELOPE] = "envelope", [MODEL_POTENTIAL] = "potential"};
    const Deck *deck = state->deck;
    for (int i = 0; i < deck->laser_count; i++) {
        const LaserSettings *laser = &deck->lasers[i];
        fprintf(stream, "laser       [%s] with a0 = %.6g, wavelength %.6g um, waist %.6g um, model %s\n",
                laser->section, laser->a0, laser->wavelength / MICROMETRE, laser->waist / MICROMETRE,
                MODELS[laser->model]);
    }
    for (int s = 0; s < deck->species_count; s++) {
        const SpeciesSettings *species = &deck->species[s];
        if (species->beam)
            fprintf(stream, "beam        %s", species->name);
        else
            fprintf(stream, "species     %s at %.6g cm^-3", species->name,
                    species->density / PER_CUBIC_CENTIMETRE);
        fprintf(stream, ": %zu macro-particles in the box, %zu in all\n", box_particle_totals(state, s).count,
                tiles_particle_count(&state->species[s].tiles));
    }
    Quantity quantities[QUANTITY_COUNT];
    int count = state_quantities(state, quantities);
    for (int q = 0; q < count; q++) {
        const FieldArray *array = quantities[q].array;
        fprintf(stream, "dataset     %s [%d, %d, %d]\n", quantities[q].name, array->slots, array->rows,
                array->columns);
    }
}

void info_print(FILE *stream, State *state)
{
    print_progress(stream, state);
    if (deck_is_boosted(state->deck))
        print_frame(stream, state);
    print_grid(stream, state);
    print_contents(stream, state);
    for (int i = 0; i < state->history_count; i++)
        fprintf(stream, "history     %s\n", state->history[i]);
}
