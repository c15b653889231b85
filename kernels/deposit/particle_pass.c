#include "kernels/deposit/particle_pass.h"

#include <omp.h>
#include <stdlib.h>

#include "kernels/base/memory.h"
#include "kernels/deposit/borders.h"
#include "kernels/device.h"
#include "kernels/fields/halos.h"
#include "kernels/push/push.h"

// The fused pass pushes this many particles, then deposits them. A whole number of batches.
enum { RUN = 1024 };

// In the order in which deposits are summed. The caller frees the list.
static Pieces pieces_of(const Cloud *clouds, int count)
{
    Pieces pieces = {0};
    for (int across = 0; across < clouds->tiles->across; across++)
        for (int c = 0; c < count; c++) {
            int first = pieces.count;
            for (int along = 0; along < clouds[c].tiles->along; along++)
                pieces_add(&pieces, &clouds[c], along, across);
            for (int p = first; p < pieces.count; p++)
                pieces.pieces[p].cloud = c;
        }
    return pieces;
}

void push_clouds(const ParticleGrid *grid, const Planes *fields, const Cloud *clouds, int count)
{
    ON_DEVICE(clouds->tiles, push_clouds, grid, fields, clouds, count);
    Pieces pieces = pieces_of(clouds, count);
#pragma omp parallel
    {
        FieldPatch *near = field_patch_create(grid);
#pragma omp for schedule(dynamic)
        for (int p = 0; p < pieces.count; p++) {
            field_patch_fill(near, grid, fields, &pieces.pieces[p]);
            push_piece(grid, near, &pieces.pieces[p]);
        }
        free(near);
    }
    free(pieces.pieces);
}

// Returns the seconds that went to the push.
static double push_and_deposit_piece(const ParticleGrid *grid, const Planes *fields, FieldPatch *near,
                                     const Piece *piece, Patches *patches, int patch)
{
    _Alignas(64) real passing[ATTRIBUTE_COUNT - LASTING_ATTRIBUTES][RUN + 16];
    double seconds = 0;
    for (int begin = 0; begin < piece->count; begin += RUN) {
        Piece run = piece_part(piece, begin, RUN);
        for (int a = LASTING_ATTRIBUTES; a < ATTRIBUTE_COUNT; a++)
            run.attribute[a] = passing[a - LASTING_ATTRIBUTES];
        double start = omp_get_wtime();
        if (begin == 0)
            field_patch_fill(near, grid, fields, piece);
        push_piece(grid, near, &run);
        seconds += omp_get_wtime() - start;
        deposit_piece(grid, DEPOSIT_CURRENT, &run, patches, patch);
    }
    return seconds;
}

// With `fields` it pushes first.
static double run_pass(const ParticleGrid *grid, Deposit deposit, const Planes *fields, const Cloud *clouds,
                       int count, Patches *patches, const Target *targets)
{
    Pieces pieces = pieces_of(clouds, count);
    Borders borders =
        borders_begin(grid, deposits_flux(grid, deposit), &pieces, patches, targets->planes->columns);
    // borders.outer is never the larger, but clang-tidy cannot see that.
    const int stops[] = {0, smaller(borders.outer, pieces.count), pieces.count};
    double push_seconds = 0;
#pragma omp parallel reduction(+ : push_seconds) if (pieces.count > 0)
    {
        FieldPatch *near = fields ? field_patch_create(grid) : NULL;
        for (int inner = borders.outer == 0; inner < 2; inner++) {
#pragma omp for schedule(dynamic)
            for (int n = stops[inner]; n < stops[inner + 1]; n++) {
                int patch = borders.order[n];
                const Piece *piece = &pieces.pieces[patch];
                patches_start(patches, patch);
                if (fields)
                    push_seconds += push_and_deposit_piece(grid, fields, near, piece, patches, patch) /
                                    omp_get_num_threads();
                else
                    deposit_piece(grid, deposit, piece, patches, patch);
                if (inner && omp_get_thread_num() == 0)
                    team_progress();
            }
#pragma omp master
            if (!inner)
                borders_send(&borders);
        }
        free(near);
    }
    borders_end(&borders, targets);
    free(pieces.pieces);
    return push_seconds;
}

void deposit_clouds(const ParticleGrid *grid, Deposit deposit, const Cloud *clouds, int count,
                    Patches *patches, const Target *targets)
{
    const Device *device = clouds->tiles->device;
    if (!device) {
        run_pass(grid, deposit, NULL, clouds, count, patches, targets);
        return;
    }
    for (int t = 0; t < TARGET_COUNT; t++)
        if (targets[t].planes)
            halos_clear(targets[t].planes);
    device->deposit_clouds(grid, deposit, clouds, count, targets);
    for (int t = 0; t < TARGET_COUNT; t++)
        if (targets[t].planes)
            halos_fold(targets[t].planes, grid->periodic);
}

double push_and_deposit_clouds(const ParticleGrid *grid, const Planes *fields, const Cloud *clouds, int count,
                               Patches *patches, const Target *targets)
{
    return run_pass(grid, DEPOSIT_CURRENT, fields, clouds, count, patches, targets);
}
