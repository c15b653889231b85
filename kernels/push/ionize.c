#include "kernels/push/ionize.h"

#include <stdlib.h>

#include "kernels/device.h"
#include "kernels/push/gather.h"

// No ion of the tile feels more, as the weights of a shape are positive and add up to 1.
static double field_bound(const ParticleGrid *grid, const Planes *fields, const Piece *piece,
                          const Ionization *rule)
{
    int first = grid->refine_z * piece->column - GATHER_MARGIN;
    int count = smaller(gathered_columns(grid), fields->columns + GATHER_OVERHANG - first);
    double square = 0, intensity = 0;
    for (int c = 0; c < 3 + grid->envelope; c++) {
        const Planes *planes = &fields[c < 3 ? E_R + c : FIELD_COUNT + PHI_INTENSITY];
        double sum = 0;
        for (int slot = 0; slot < planes->slots; slot++) {
            lanes largest = lanes_of(0);
            for (int k = 0; k < gathered_rows(grid); k++) {
                const real *values = planes_row(planes, slot,
                                                folded_row(grid->refine_r * piece->row + k - GATHER_MARGIN,
                                                           grid->refine_r * grid->nr)) +
                                     first;
                for (int i = 0; i < count; i += LANES)
                    largest = lanes_max(lanes_max(lanes_load(values + i), -lanes_load(values + i)), largest);
            }
            real top = 0;
            for (int l = 0; l < LANES; l++)
                top = largest[l] > top ? largest[l] : top;
            sum += top;
        }
        *(c < 3 ? &square : &intensity) += c < 3 ? sum * sum : sum;
    }
    const double rounding = 1.001;
    return rounding * (sqrt(square) + sqrt(intensity / rule->mean_square));
}

static bool has_ion_within(const Piece *piece, const Ionization *rule, double field)
{
    int states = 0;
    for (int level = 0; level < rule->count; level++)
        states = rule->levels[level].least_field <= field ? level + 1 : states;
    uint64_t limit = (uint64_t)states << CHARGE_STATE_SHIFT;
    for (int i = 0; i < piece->count && states > 0; i++)
        if (piece->ion_id[i] < limit)
            return true;
    return false;
}

// The piece's particles are those of `ions` from `begin` on.
static void ionize_piece(const ParticleGrid *grid, const FieldPatch *patch, const Piece *piece,
                         const Ionization *rule, const Tile *ions, size_t begin, Tile *electrons)
{
    lanes values[patch->vectors * LANES];
    const lanes *laser = values + grid->slots * FIELD_COUNT;
    for (int index = 0; index < piece->count; index += LANES) {
        Place place;
        Vector e, b;
        locate(grid, patch, piece, load_vector(piece, P_X, index), &place);
        gather(patch, &place, values);
        sum_modes(grid->modes, values, place.angle, &e, &b);
        for (int l = 0; l < smaller(LANES, piece->count - index); l++) {
            const real electric[3] = {e.x[l], e.y[l], e.z[l]}, magnetic[3] = {b.x[l], b.y[l], b.z[l]};
            const Exposure seen = exposure_of(grid, electric, magnetic, (const real *)laser + l, LANES);
            size_t ion = begin + index + l;
            for (double time_left = rule->dt, u[3];
                 frees_electron(rule, &seen, &ions->id[ion], &time_left, u);) {
                Particle electron = freed_electron(ions, ion, ions->id[ion], u);
                tile_append(electrons, &electron);
            }
        }
    }
}

void ionize(const ParticleGrid *grid, const Planes *fields, const Cloud *ions, const Ionization *rule,
            Tiles *electrons)
{
    ON_DEVICE(electrons, ionize, grid, fields, ions, rule, electrons);
#pragma omp parallel
    {
        FieldPatch *patch = field_patch_create(grid);
        Pieces pieces = {0};
#pragma omp for schedule(dynamic)
        for (int t = 0; t < electrons->along * electrons->across; t++) {
            pieces.count = 0;
            pieces_add(&pieces, ions, t / electrons->across, t % electrons->across);
            double bound = pieces.count ? field_bound(grid, fields, pieces.pieces, rule) : 0;
            for (int p = 0; p < pieces.count; p++)
                if (has_ion_within(&pieces.pieces[p], rule, bound)) {
                    field_patch_fill(patch, grid, fields, &pieces.pieces[p]);
                    ionize_piece(grid, patch, &pieces.pieces[p], rule, &ions->tiles->tiles[t],
                                 (size_t)p * LARGEST_PIECE, &electrons->tiles[t]);
                }
        }
        free(pieces.pieces);
        free(patch);
    }
}
