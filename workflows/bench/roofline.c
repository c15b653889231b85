// Times the hot kernels on a deck, against the peak arithmetic and memory bandwidth that it measures first.
//
// Operations are those that the formulas need, with a fused multiply-add as two. Bytes are those of arrays
// that are too large for a core's own caches, each counted once for every pass over it.
#include <omp.h>
#include <stdio.h>

#include "common/cli/spinning.h"
#include "common/init/initial_state.h"
#include "common/output/input.h"
#include "common/step/gather_fields.h"
#include "common/step/solver.h"
#include "common/step/step.h"
#include "kernels/base/lanes.h"

enum { REPEATS = 5 };

typedef struct {
    double operations, bytes;
} Work;

static double least(double a, double b)
{
    return a < b ? a : b;
}

// So that the compiler cannot drop the work that made it.
static void keep(lanes value)
{
    __asm__ volatile("" : : "m"(value));
}

// Enough independent sums to hide the latency of each.
static double peak_operations(void)
{
    enum { SUMS = 12, ROUNDS = 20000000 };
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double begun = omp_get_wtime();
#pragma omp parallel
        {
            lanes sum[SUMS], factor = lanes_settled(lanes_of((real)0.5));
            FOR_UNROLLED (int s = 0; s < SUMS; s++)
                sum[s] = lanes_of((real)s);
            for (int n = 0; n < ROUNDS; n++)
                FOR_UNROLLED (int s = 0; s < SUMS; s++)
                    sum[s] = sum[s] * factor + factor;
            FOR_UNROLLED (int s = 0; s < SUMS; s++)
                keep(sum[s]);
        }
        best = least(best, omp_get_wtime() - begun);
    }
    return 2.0 * SUMS * sizeof(lanes) / sizeof(real) * ROUNDS * omp_get_max_threads() / best;
}

// a += 2 b, on half a gibibyte in all.
static double peak_bandwidth(void)
{
    enum { ROWS = 1024, COLUMNS = (1 << 18) / sizeof(real) };
    FieldArray a = field_create(1, ROWS, COLUMNS), b = field_create(1, ROWS, COLUMNS);
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double begun = omp_get_wtime();
        field_add(&a, 2, &b);
        best = least(best, omp_get_wtime() - begun);
    }
    field_free(&a);
    field_free(&b);
    return 3.0 * ROWS * COLUMNS * sizeof(real) / best;
}

static double particle_count(const State *state)
{
    double count = 0;
    for (int s = 0; s < state->deck->species_count; s++)
        count += (double)tiles_particle_count(&state->species[s].tiles);
    return count;
}

// 16 nodes of six fields in each slot, and their sum over the modes. The rest is the shapes and the push.
static Work push_work(const State *state)
{
    double each = 2.0 * 16 * FIELD_COUNT * state->grid.slots + 30.0 * (state->grid.modes - 1) + 160;
    double moved = 2.0 * (COMMON_COUNT - 1) * sizeof(real);
    return (Work){each * particle_count(state), moved * particle_count(state)};
}

// Four channels in each slot, on 16 nodes and 4 rings. The rest is the shapes at three points of the path.
static Work deposit_work(const Simulation *sim)
{
    const State *state = sim->state;
    const DepositBuffers *buffers = &sim->solver->buffers;
    double each = (4 * (2.0 * 16 + 3 * 4) + 12) * state->grid.slots + 260;
    double patch_bytes = 2.0 * buffers->capacity * (double)buffers->size * sizeof(real);
    return (Work){each * particle_count(state), sizeof(real) * particle_count(state) + patch_bytes};
}

// A term has four derivatives along each axis. Each component reads three arrays and writes one.
static Work maxwell_work(const Simulation *sim)
{
    const State *state = sim->state;
    const SolverSettings *solver = &state->deck->solver;
    double terms = 0, nodes = (double)state->grid.rows * state->grid.columns;
    for (int slot = 0; slot < state->grid.slots; slot++) {
        Taylor taylor = sim->solver->maxwell.taylor[slot_mode(slot)];
        terms += taylor.order * taylor.parts;
    }
    double each = 4 * (1.5 * solver->order_z + 2.0 * solver->order_r) + 4 * FIELD_COUNT;
    return (Work){each * terms * nodes, 4.0 * FIELD_COUNT * sizeof(real) * terms * nodes};
}

static void print_kernel(const char *name, double seconds, Work work, Work peak)
{
    printf("  %-22s %8.2f %9.1f %7.0f%% %8.1f %7.0f%%\n", name, 1e3 * seconds,
           work.operations / seconds / 1e9, 100 * work.operations / seconds / peak.operations,
           work.bytes / seconds / 1e9, 100 * work.bytes / seconds / peak.bytes);
}

static void time_kernels(const char *path, Work peak)
{
    Input input = input_open(path, "a deck");
    Deck *deck = input_deck(&input, NULL, 0);
    setup_check(deck);
    State *state = initial_state(deck);
    Simulation *sim = simulation_create(state);
    Solver *solver = sim->solver;
    double push = INFINITY, deposit = INFINITY, maxwell = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double stages[STAGE_COUNT] = {0}, begun = omp_get_wtime();
        prepare_gather_fields(sim);
        double preparing = omp_get_wtime() - begun;
        run_step(sim, stages);
        push = least(push, stages[STAGE_PUSH] - preparing);
        deposit = least(deposit, stages[STAGE_DEPOSIT]);
    }
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        EMFields em = em_fields_in(state->arrays);
        double begun = omp_get_wtime();
        maxwell_advance(&solver->maxwell, &em, (Current){.mean = state_field(state, Q_JR)}, solver->work);
        maxwell = least(maxwell, omp_get_wtime() - begun);
    }
    printf("\n%s\n  %-22s %8s %9s %8s %8s %8s\n", path, "kernel", "ms", "Gflop/s", "of peak", "GB/s",
           "of peak");
    print_kernel("gather and push", push, push_work(state), peak);
    print_kernel("deposit", deposit, deposit_work(sim), peak);
    print_kernel("Taylor terms", maxwell, maxwell_work(sim), peak);
    simulation_free(sim);
}

int main(int argc, char **argv)
{
    limit_spinning(argv);
    Work peak = {peak_operations(), peak_bandwidth()};
    printf("Peak on %d threads: %.1f Gflop/s, %.1f GB/s\n", omp_get_max_threads(), peak.operations / 1e9,
           peak.bytes / 1e9);
    for (int n = 1; n < argc; n++)
        time_kernels(argv[n], peak);
    return 0;
}
