#include "kernels/particle_pass.h"

#include <omp.h>
#include <stdlib.h>

#include "kernels/memory.h"
#include "kernels/push.h"

// The fused pass pushes this many particles, then deposits them. A whole number of batches.
enum { RUN = 1024 };

void push_pieces(const ParticleGrid *grid, const Planes *fields, const Pieces *pieces)
{
#pragma omp parallel
    {
        FieldPatch *near = field_patch_create(grid);
#pragma omp for schedule(dynamic)
        for (int p = 0; p < pieces->count; p++) {
            field_patch_fill(near, grid, fields, &pieces->pieces[p]);
            push_piece(grid, near, &pieces->pieces[p]);
        }
        free(near);
    }
}

void deposit_pieces(const ParticleGrid *grid, Deposit deposit, const Pieces *pieces, Patches *patches,
                    const Target *targets)
{
    patches_reserve(patches, grid, pieces->count);
#pragma omp parallel for schedule(dynamic)
    for (int p = 0; p < pieces->count; p++)
        deposit_piece(grid, deposit, &pieces->pieces[p], patches, patches_start(patches, p));
    patches_sum(patches, grid, pieces, targets);
}

double push_and_deposit_pieces(const ParticleGrid *grid, const Planes *fields, const Pieces *pieces,
                               Patches *patches, const Target *targets)
{
    double push_seconds = 0;
    patches_reserve(patches, grid, pieces->count);
#pragma omp parallel reduction(+ : push_seconds)
    {
        FieldPatch *near = field_patch_create(grid);
        _Alignas(64) real passing[ATTRIBUTE_COUNT - LASTING_ATTRIBUTES][RUN + 16];
#pragma omp for schedule(dynamic)
        for (int p = 0; p < pieces->count; p++) {
            const Piece *piece = &pieces->pieces[p];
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
    patches_sum(patches, grid, pieces, targets);
    return push_seconds;
}
