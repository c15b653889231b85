#include "common/init/cost.h"

#include <math.h>
#include <stdio.h>

#include "common/deck/frame.h"
#include "common/state/state.h"
#include "common/step/taylor.h"
#include "kernels/comm/comm.h"
#include "kernels/deposit/on_device.h"

// Measured with `fd-run --timing` on the decks in cases/, on one thread.
static const double PARTICLE_SECONDS = 19e-9; // for each slot and one more, to push and deposit
static const double TERM_SECONDS = 19e-9;     // for each cell, slot and Taylor term
static const double BOOSTED_TERM = 1.4;       // times that, as it first finds E and B
static const double PROGRAM_BYTES = 26 << 20; // the libraries, and the buffers of files
static const double TILE_GROWTH = 1.125;      // tiles keep room to spare

enum { DIAGNOSTIC_ARRAYS = 3, LASER_SETUP_ARRAYS = 2 * FIELD_COUNT, SNAPSHOT_ARRAYS = 11 };
enum { COLLECTED_ARRAYS = 3 }; // of one slot, over the whole box, on each of several ranks

static double row_bytes(const Grid *grid)
{
    return (double)sizeof(real) * field_pitch(grid->columns);
}

static int patch_rows(const Grid *grid)
{
    double reach = fmin(grid->gamma * grid->dt, grid_patch_reach(grid) * grid->dr);
    return TILE_ROWS +
           2 * patch_rows_below(&(ParticleGrid){.dt = (real)reach, .inverse_dr = (real)(1 / grid->dr)});
}

// The arrays of a state in the middle of a step.
static double state_plane_bytes(const Deck *deck, const Grid *grid)
{
    double arrays = (FIELD_COUNT + CURRENT_COUNT + RAW_CURRENT_COUNT + 2) *
                    grid->slots; // with Jz's flux and the background
    double in_wall = FIELD_COUNT * grid->slots;
    if (deck_envelope(deck)) {
        arrays += ENVELOPE_COUNT + 1;
        in_wall += ENVELOPE_WALL_COUNT;
    }
    return (arrays * grid->rows + in_wall * grid->r_layer) * row_bytes(grid);
}

// Those and the solver's.
static double lasting_plane_bytes(const Deck *deck, const Grid *grid)
{
    double arrays = 2 * grid->slots + 2 * FIELD_COUNT, in_wall = 2 * FIELD_COUNT,
           gathered = FIELD_COUNT * grid->slots;
    if (deck_envelope(deck)) {
        arrays += 2 * ENVELOPE_COUNT + 2;
        in_wall += 2 * ENVELOPE_WALL_COUNT;
        gathered += PHI_COUNT;
    }
    // Each supersampled direction adds a copy that is twice the size of the last.
    int doublings = supersamples_z(&deck->solver) + supersamples_r(&deck->solver);
    if (deck->species_count)
        arrays += gathered * ((2 << doublings) - 1);
    return state_plane_bytes(deck, grid) + (arrays * grid->rows + in_wall * grid->r_layer) * row_bytes(grid);
}

// The radial operators' bands are about as wide as their order.
static double operator_bytes(const Deck *deck, const Grid *grid)
{
    return (RADIAL_OPERATORS + 2.0) * grid->modes * grid->rows * (deck->solver.order_r + 1) * sizeof(real);
}

static double lasting_particle_bytes(const PlasmaSurvey *plasma)
{
    return plasma->most_particles * (double)particle_bytes(COMMON_SET) + plasma->optional_bytes;
}

static double plasma_bytes(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma)
{
    int patch =
        patch_rows(grid) * PATCH_COLUMNS * RAW_CURRENT_COUNT * (grid->slots + (deck_envelope(deck) != NULL));
    return plasma->most_tiles * patch * sizeof(real) + lasting_particle_bytes(plasma) * TILE_GROWTH;
}

double memory_needed(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, int64_t first_step,
                     int64_t steps)
{
    // The laser's work space is gone before the first particle is made.
    double all_modes = row_bytes(grid) * grid->rows * grid->slots;
    double setup = first_step == 0 && first_field_laser(deck) ? LASER_SETUP_ARRAYS * all_modes : 0;
    double later = plasma_bytes(deck, grid, plasma) + (steps > 0 ? DIAGNOSTIC_ARRAYS * all_modes : 0);
    if (grid->beta > 0) // E and B; the last snapshot; a second state, to write it from; and the moves
        later += (FIELD_COUNT + 2 * SNAPSHOT_ARRAYS) * all_modes + state_plane_bytes(deck, grid) +
                 plasma->most_particles * TILE_GROWTH * 6 * sizeof(real);
    double divided = (lasting_plane_bytes(deck, grid) + fmax(setup, later)) / comm_size();
    double collected = comm_is_split() ? COLLECTED_ARRAYS * row_bytes(grid) * grid->rows : 0;
    return PROGRAM_BYTES + operator_bytes(deck, grid) + divided + collected;
}

DeviceMemory device_memory_needed(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma)
{
    // The code and the stacks of the kernels, which are loaded on first use, and the rounding of each
    // allocation.
    const double runtime_bytes = 256 << 20;
    double ranges = plasma->most_tiles + plasma->most_particles / DEVICE_RANGE;
    double patch = patch_rows(grid) * PATCH_COLUMNS * RAW_CURRENT_COUNT * (grid->slots + 1) * sizeof(real);
    // The sort has two of everything.
    double particles = 2 * (lasting_particle_bytes(plasma) + plasma->most_particles * 2 * sizeof(unsigned));
    double arrays =
        lasting_plane_bytes(deck, grid) + DIAGNOSTIC_ARRAYS * row_bytes(grid) * grid->rows * grid->slots;
    return (DeviceMemory){runtime_bytes + arrays + 4 * operator_bytes(deck, grid) +
                              TILE_GROWTH * (ranges * patch + particles),
                          state_plane_bytes(deck, grid) + TILE_GROWTH * lasting_particle_bytes(plasma)};
}

static double term_count(Taylor taylor)
{
    return (double)taylor.order * taylor.parts;
}

StepCost step_cost(const Deck *deck, const Grid *grid)
{
    double terms = deck_envelope(deck) ? term_count(envelope_taylor(deck, grid, 0)) : 0;
    for (int m = 0; m < grid->modes; m++)
        terms += (m == 0 ? 1 : 2) * term_count(maxwell_taylor(deck, grid, m));
    if (grid->beta > 0)
        terms *= BOOSTED_TERM;
    // The push is about half of a particle's cost, and each substep repeats it.
    return (StepCost){TERM_SECONDS * terms * grid->rows,
                      PARTICLE_SECONDS * (1 + grid->slots) * (1 + deck->solver.substeps) / 2};
}

double thread_seconds(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma)
{
    const StepCost cost = step_cost(deck, grid);
    return (double)final_step(deck) *
           (cost.column * grid->all_columns + cost.particle * plasma->mean_particles);
}

SizeText size_text(double bytes)
{
    static const char *const UNITS[] = {"MiB", "GiB", "TiB"};
    int unit = 0;
    double size = bytes / (1 << 20);
    for (; size >= 1000 && unit < 2; unit++)
        size /= 1024;
    SizeText text;
    snprintf(text.text, sizeof text.text, "%.3g %s", size, UNITS[unit]);
    return text;
}
