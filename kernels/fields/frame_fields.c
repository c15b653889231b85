#define ANY_LANES
#include "kernels/fields/frame_fields.h"

#include "kernels/fields/guard_exchange.h"
#include "kernels/fields/on_device.h"

static const int ACROSS_Z[] = {E_R, E_T, B_R, B_T};
enum { ACROSS_COUNT = sizeof ACROSS_Z / sizeof *ACROSS_Z };

// Called by every thread. It fills the guard cells as one rank would.
static void mix_frame_fields(const FrameMixture *mixture)
{
    const FieldArray *out = &mixture->out;
    ON_DEVICE(out, fields->mix_frame_fields, mixture);
#pragma omp for schedule(static) nowait
    for (int row = 0; row < out->rows; row++) {
        Blend blend = {.out = field_row(out, 0, row), .factor = mixture->partner_factor};
        blend_add(&blend, field_row(&mixture->own, 0, row), mixture->own_factor);
        stencil_blend(&mixture->interpolation, joined_row(&mixture->partner, &mixture->partner_wall, 0, row),
                      &blend, whole_blocks(out->columns));
        row_fill_guard_cells(blend.out, out->columns, mixture->periodic);
    }
}

// A component's partner is the one whose derivative along z drives it.
static const CurlTerm *partner_of(int c)
{
    return &YEE_GRID[c].terms[1];
}

static FrameMixture mixture_of(const Maxwell *maxwell, int c)
{
    real gamma2 = maxwell->boost.gamma * maxwell->boost.gamma;
    return (FrameMixture){.interpolation = maxwell->between_columns[YEE_GRID[c].staggered_z],
                          .own_factor = gamma2,
                          .partner_factor = -(real)partner_of(c)->sign * gamma2 * maxwell->boost.beta,
                          .periodic = maxwell->periodic};
}

// The wall stretches r, and holds each field times the stretch of its own direction. Its memory is the field
// times that of the other direction, which is the factor that a partner needs.
EMFields laboratory_slot(const Maxwell *maxwell, const EMFields *stored, const EMFields *room, int width)
{
    EMFields lab = *stored;
    FieldArray made[ACROSS_COUNT];
    for (int n = 0; n < ACROSS_COUNT; n++) {
        int c = ACROSS_Z[n];
        FrameMixture mixture = mixture_of(maxwell, c);
        mixture.own = stored->field[c];
        mixture.partner = stored->field[partner_of(c)->of];
        mixture.partner_wall = stored->wall[partner_of(c)->of];
        mixture.out = made[n] = lab.field[c] = room->field[c];
        mix_frame_fields(&mixture);
    }
#pragma omp barrier
    if (has_inner_guards()) {
#pragma omp master
        exchange_inner_guards(made, ACROSS_COUNT, width, maxwell->periodic);
#pragma omp barrier
    }
    return lab;
}

// Called by every thread, with one slot of each.
static void mix_wall_memory(const Maxwell *maxwell, const EMFields *stored, const EMFields *room)
{
    for (int c = E_R; c <= E_T && stored->wall[c].rows > 0; c++) {
        FrameMixture mixture = mixture_of(maxwell, c);
        mixture.own = stored->wall[c];
        mixture.partner = field_one_row(&stored->field[partner_of(c)->of], 0, maxwell->wall_row);
        mixture.partner.rows = mixture.own.rows;
        mixture.out = room->wall[c];
        mix_frame_fields(&mixture);
    }
}

EMFields laboratory_fields(const Maxwell *maxwell, const EMFields *stored)
{
    EMFields lab = *stored;
    if (!is_boosted(maxwell->boost))
        return lab;
    const EMFields *room = maxwell->laboratory;
#pragma omp parallel if (!stored->field[0].device)
    for (int slot = 0; slot < stored->field[0].slots; slot++) {
        const EMFields own = em_fields_slot(stored, slot), own_room = em_fields_slot(room, slot);
        mix_wall_memory(maxwell, &own, &own_room);
        laboratory_slot(maxwell, &own, &own_room, GUARD_CELLS);
    }
    for (int n = 0; n < ACROSS_COUNT; n++)
        lab.field[ACROSS_Z[n]] = room->field[ACROSS_Z[n]];
    lab.wall[E_R] = room->wall[E_R];
    lab.wall[E_T] = room->wall[E_T];
    exchange_inner_guards(lab.wall, 2, GUARD_CELLS, maxwell->periodic);
    return lab;
}
