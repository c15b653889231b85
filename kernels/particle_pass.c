#include "kernels/particle_pass.h"

#include <omp.h>
#include <stdlib.h>

#include "kernels/device.h"
#include "kernels/memory.h"
#include "kernels/push.h"

// The fused pass pushes this many particles, then deposits them. A whole number of batches.
enum { RUN = 1024 };

// In the order in which deposits are summed. The caller frees the list.
static Pieces pieces_of(const Cloud *clouds, int count)
{
    Pieces pieces = {0};
    for (int across = 0; across < clouds->tiles->across; across++)
        for (const Cloud *cloud = clouds; cloud < clouds + count; cloud++)
            for (int along = 0; along < cloud->tiles->along; along++)
                pieces_add(&pieces, cloud, along, across);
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

void deposit_clouds(const ParticleGrid *grid, Deposit deposit, const Cloud *clouds, int count,
                    Patches *patches, const Target *targets)
{
    ON_DEVICE(clouds->tiles, deposit_clouds, grid, deposit, clouds, count, targets);
    Pieces pieces = pieces_of(clouds, count);
    patches_reserve(patches, grid, pieces.count);
#pragma omp parallel for schedule(dynamic)
    for (int p = 0; p < pieces.count; p++)
        deposit_piece(grid, deposit, &pieces.pieces[p], patches, patches_start(patches, p));
    patches_sum(patches, grid, &pieces, targets);
    free(pieces.pieces);
}

double push_and_deposit_clouds(const ParticleGrid *grid, const Planes *fields, const Cloud *clouds, int count,
                               Patches *patches, const Target *targets)
{
    Pieces pieces = pieces_of(clouds, count);
    double push_seconds = 0;
    patches_reserve(patches, grid, pieces.count);
#pragma omp parallel reduction(+ : push_seconds)
    {
        FieldPatch *near = field_patch_create(grid);
        _Alignas(64) real passing[ATTRIBUTE_COUNT - LASTING_ATTRIBUTES][RUN + 16];
#pragma omp for schedule(dynamic)
        for (int p = 0; p < pieces.count; p++) {
            const Piece *piece = &pieces.pieces[p];
            real *patch = patches_start(patches, p);
            for (int begin = 0; begin < piece->count; begin += RUN) {
                Piece run = piece_part(piece, begin, RUN);
                for (int a = LASTING_ATTRIBUTES; a < ATTRIBUTE_COUNT; a++)
                    run.attribute[a] = passing[a - LASTING_ATTRIBUTES];
                double start = omp_get_wtime();
                if (begin == 0)
                    field_patch_fill(near, grid, fields, piece);
                push_piece(grid, near, &run);
                push_seconds += (omp_get_wtime() - start) / omp_get_num_threads();
                deposit_piece(grid, DEPOSIT_CURRENT, &run, patches, patch);
            }
        }
        free(near);
    }
    patches_sum(patches, grid, &pieces, targets);
    free(pieces.pieces);
    return push_seconds;
}
