#include "kernels/deposit/borders.h"

#include <stdlib.h>

#include "kernels/base/memory.h"

static bool reaches(const Borders *borders, int piece, Side side)
{
    int first = borders->pieces->pieces[piece].column - PATCH_BEHIND;
    return (side == BEHIND ? first < 0 : first + PATCH_COLUMNS > borders->columns) &&
           team_has_neighbour(side, borders->grid->periodic);
}

static bool is_outer(const Borders *borders, int piece)
{
    return reaches(borders, piece, BEHIND) || reaches(borders, piece, AHEAD);
}

static int in_summing_order(const void *first, const void *second)
{
    const Spot *a = first, *b = second;
    return a->row != b->row         ? a->row - b->row
           : a->cloud != b->cloud   ? a->cloud - b->cloud
           : a->column != b->column ? a->column - b->column
                                    : a->patch - b->patch;
}

// Lists the rank's own spots, and the same for each neighbour that they reach, with columns from that border.
static void list_own(Borders *borders, Parcel told[SIDES])
{
    const Pieces *pieces = borders->pieces;
    borders->order = allocate((size_t)pieces->count, sizeof(int));
    borders->spots = (Spots){reallocate(NULL, (size_t)pieces->count, sizeof(Spot)), pieces->count};
    for (int p = 0; p < pieces->count; p++) {
        const Piece *piece = &pieces->pieces[p];
        Spot spot = borders->spots.spots[p] = (Spot){piece->row, piece->cloud, piece->column, p};
        if (is_outer(borders, p))
            borders->order[borders->outer++] = p;
        for (Side side = 0; side < SIDES; side++, spot.column -= borders->columns)
            if (reaches(borders, p, side))
                *(Spot *)parcel_extend(&told[side], sizeof spot) = spot;
    }
    for (int p = 0, next = borders->outer; p < pieces->count; p++)
        if (!is_outer(borders, p))
            borders->order[next++] = p;
}

static real *patch_or_flux(Patches *patches, int index, bool flux)
{
    return flux ? patches_flux(patches, index) : patch_at(patches, index);
}

static void expect_guests(Borders *borders, Side side, const Parcel *told)
{
    Spots *list = team_is_at_end(side) ? &borders->wrapped : &borders->spots;
    Patches *patches = borders->patches;
    size_t count = told->size / sizeof(Spot);
    list->spots = reallocate(list->spots, (size_t)list->count + count, sizeof(Spot));
    for (size_t n = 0; n < count; n++) {
        Spot spot = ((const Spot *)told->bytes)[n];
        spot.column += side == AHEAD ? borders->columns : 0;
        spot.patch = borders->spots.count + borders->wrapped.count;
        list->spots[list->count++] = spot;
        for (int flux = 0; flux <= borders->with_flux; flux++)
            team_expect(side, borders->grid->periodic, patch_or_flux(patches, spot.patch, flux),
                        patches->size * sizeof(real));
    }
}

Borders borders_begin(const ParticleGrid *grid, bool with_flux, const Pieces *pieces, Patches *patches,
                      int columns)
{
    Borders borders = {grid, pieces, patches, .columns = columns, .with_flux = with_flux};
    Parcel told[SIDES] = {0};
    list_own(&borders, told);
    team_swap(grid->periodic, told);
    int guests = (int)((told[BEHIND].size + told[AHEAD].size) / sizeof(Spot));
    patches_reserve(patches, grid, pieces->count + guests);
    for (Side side = 0; side < SIDES; side++) {
        expect_guests(&borders, side, &told[side]);
        free(told[side].bytes);
    }
    if (guests > 0)
        qsort(borders.spots.spots, (size_t)borders.spots.count, sizeof(Spot), in_summing_order);
    return borders;
}

void borders_send(const Borders *borders)
{
    Patches *patches = borders->patches;
    for (const int *piece = borders->order; piece < borders->order + borders->outer; piece++)
        for (Side side = 0; side < SIDES; side++)
            for (int flux = 0; flux <= borders->with_flux && reaches(borders, *piece, side); flux++)
                team_send(side, borders->grid->periodic, patch_or_flux(patches, *piece, flux),
                          patches->size * sizeof(real));
}

// One rank also adds what wraps round after the rest.
void borders_end(Borders *borders, const Target *targets)
{
    team_finish();
    patches_sum(borders->patches, borders->grid, borders->spots, targets);
    patches_sum(borders->patches, borders->grid, borders->wrapped, targets);
    free(borders->order);
    free(borders->spots.spots);
    free(borders->wrapped.spots);
}
