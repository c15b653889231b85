#include "kernels/deposit/particle_pass.h"

#include <omp.h>
#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/deposit/deposit_exchange.h"
#include "kernels/deposit/on_device.h"
#include "kernels/fields/guard_exchange.h"
#include "kernels/push/on_device.h"
#include "kernels/push/push.h"

// The fused pass pushes this many particles, then deposits them. A whole number of batches.
enum { RUN = 1024 };

// In the order in which deposits are summed. The caller frees the list.
static Ranges ranges_of(const SpeciesView *views, int count)
{
    Ranges ranges = {0};
    for (int across = 0; across < views->tiles->across; across++)
        for (int c = 0; c < count; c++) {
            int first = ranges.count;
            for (int along = 0; along < views[c].tiles->along; along++)
                ranges_add(&ranges, &views[c], along, across);
            for (int p = first; p < ranges.count; p++)
                ranges.ranges[p].view = c;
        }
    return ranges;
}

void push_species(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views, int count)
{
    ON_DEVICE(views->tiles, push->push_species, grid, fields, views, count);
    Ranges ranges = ranges_of(views, count);
#pragma omp parallel
    {
        FieldPatch *near = field_patch_create(grid);
#pragma omp for schedule(dynamic)
        for (int p = 0; p < ranges.count; p++) {
            field_patch_fill(near, grid, fields, &ranges.ranges[p]);
            push_range(grid, near, &ranges.ranges[p]);
        }
        free(near);
    }
    free(ranges.ranges);
}

void push_again(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *view)
{
    ON_DEVICE(view->tiles, push->push_again, grid, fields, view);
    Ranges ranges = ranges_of(view, 1);
#pragma omp parallel for schedule(dynamic)
    for (int p = 0; p < ranges.count; p++)
        push_range_again(grid, fields, &ranges.ranges[p]);
    free(ranges.ranges);
}

// Returns the seconds that went to the push.
static double push_and_deposit_range(const ParticleGrid *grid, const FieldArray *fields, FieldPatch *near,
                                     const ParticleRange *range, DepositBuffers *buffers, int patch)
{
    _Alignas(64) real passing[ATTRIBUTE_COUNT - LASTING_COUNT][RUN + 16];
    double seconds = 0;
    for (int begin = 0; begin < range->count; begin += RUN) {
        ParticleRange run = range_part(range, begin, RUN);
        for (int a = LASTING_COUNT; a < ATTRIBUTE_COUNT; a++)
            run.attribute[a] = passing[a - LASTING_COUNT];
        double start = omp_get_wtime();
        if (begin == 0)
            field_patch_fill(near, grid, fields, range);
        push_range(grid, near, &run);
        seconds += omp_get_wtime() - start;
        deposit_range(grid, DEPOSIT_CURRENT, &run, buffers, patch);
    }
    return seconds;
}

// With `fields` it pushes first.
static double run_on_patches(const ParticleGrid *grid, Deposit deposit, const FieldArray *fields,
                             const SpeciesView *views, int count, DepositBuffers *buffers,
                             const Target *targets)
{
    Ranges ranges = ranges_of(views, count);
    DepositExchange exchange =
        deposit_exchange_begin(grid, deposits_flux(grid, deposit), &ranges, buffers, targets->array->columns);
    // borders.outer is never the larger, but clang-tidy cannot see that.
    const int stops[] = {0, smaller(exchange.outer, ranges.count), ranges.count};
    double push_seconds = 0;
#pragma omp parallel reduction(+ : push_seconds) if (ranges.count > 0)
    {
        FieldPatch *near = fields ? field_patch_create(grid) : NULL;
        for (int inner = exchange.outer == 0; inner < 2; inner++) {
#pragma omp for schedule(dynamic)
            for (int n = stops[inner]; n < stops[inner + 1]; n++) {
                int patch = exchange.order[n];
                const ParticleRange *range = &ranges.ranges[patch];
                buffers_start(buffers, patch);
                if (fields)
                    push_seconds += push_and_deposit_range(grid, fields, near, range, buffers, patch) /
                                    omp_get_num_threads();
                else
                    deposit_range(grid, deposit, range, buffers, patch);
                if (inner && omp_get_thread_num() == 0)
                    deposit_exchange_progress();
            }
#pragma omp master
            if (!inner)
                deposit_exchange_send(&exchange);
        }
        free(near);
    }
    deposit_exchange_end(&exchange, targets);
    free(ranges.ranges);
    return push_seconds;
}

// The same, and then what did not fit on the patches, in their order.
static double run_pass(const ParticleGrid *grid, Deposit deposit, const FieldArray *fields,
                       const SpeciesView *views, int count, DepositBuffers *buffers, const Target *targets)
{
    double push_seconds = run_on_patches(grid, deposit, fields, views, count, buffers, targets);
    if (grid->pieces <= 1)
        return push_seconds;
    PathPieces pieces = path_pieces_create(grid, views, deposit == DEPOSIT_CURRENT);
    for (FarPaths *far = buffers->far; far < buffers->far + buffers->capacity; far++) {
        path_pieces_add(&pieces, far->paths, far->count);
        free(far->paths);
        *far = (FarPaths){0};
    }
    const SpeciesView view = path_pieces_view(&pieces, &pieces.tiles);
    run_on_patches(&pieces.grid, deposit, NULL, &view, 1, buffers, targets);
    tiles_free(&pieces.tiles);
    return push_seconds;
}

void deposit_species(const ParticleGrid *grid, Deposit deposit, const SpeciesView *views, int count,
                     DepositBuffers *buffers, const Target *targets)
{
    const Device *device = views->tiles->device;
    if (!device) {
        run_pass(grid, deposit, NULL, views, count, buffers, targets);
        return;
    }
    for (int t = 0; t < TARGET_COUNT; t++)
        if (targets[t].array)
            clear_guard_cells(targets[t].array);
    device->deposit->deposit_species(grid, deposit, views, count, targets);
    for (int t = 0; t < TARGET_COUNT; t++)
        if (targets[t].array)
            exchange_guard_sums(targets[t].array, grid->periodic);
}

void deposit_density(const ParticleGrid *grid, SpeciesView view, DepositBuffers *buffers, FieldArray *density)
{
    deposit_species(grid, DEPOSIT_CHARGE, &view, 1, buffers, (Target[TARGET_COUNT]){{density, false}});
}

double push_and_deposit_species(const ParticleGrid *grid, const FieldArray *fields, const SpeciesView *views,
                                int count, DepositBuffers *buffers, const Target *targets)
{
    return run_pass(grid, DEPOSIT_CURRENT, fields, views, count, buffers, targets);
}
