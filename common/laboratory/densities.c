#include "common/laboratory/densities.h"

#include "common/step/species_view.h"
#include "kernels/base/memory.h"
#include "kernels/push/boosted_push.h"

bool is_sampled(const Deck *deck, int species, DensityKind kind)
{
    return !deck->species[species].beam &&
           (kind != OF_NUMBER || atomic_number(deck->species[species].particle));
}

Sampled *sampled_create(const Deck *deck, const Grid *grid)
{
    Sampled *sampled = allocate(1, sizeof *sampled);
    for (int s = 0; s < deck->species_count; s++)
        for (DensityKind kind = 0; kind < DENSITY_KINDS; kind++)
            if (is_sampled(deck, s, kind))
                sampled->density[s][kind] = field_create(grid->slots, grid->rows, grid->columns);
    return sampled;
}

// A slice holds 1 - beta vz times the laboratory's density. Under an envelope only the push knows gamma.
static lanes to_lab_density(Boost boost, Vector u, const real *inverse_rate)
{
    return inverse_rate ? 1 + boost.beta * u.z * lanes_load(inverse_rate) : lab_pace(boost, u);
}

static lanes to_kinetic_energy(Vector u)
{
    return dot(u, u) / (1 + lorentz_factor(u, lanes_of(1)));
}

// From the slice's weights to those of OF_CHARGE, or from those to OF_KINETIC_ENERGY's.
static void reweigh(Tiles *tiles, Boost boost, DensityKind kind)
{
#pragma omp parallel for schedule(dynamic, 4)
    for (int t = 0; t < tiles->along * tiles->across; t++) {
        real *const *at = tiles->tiles[t].attribute;
        for (size_t i = 0; i < tiles->tiles[t].count; i += LANES) {
            const Vector u = {lanes_load(at[P_UX] + i), lanes_load(at[P_UY] + i), lanes_load(at[P_UZ] + i)};
            lanes factor =
                kind == OF_CHARGE
                    ? to_lab_density(boost, u, at[P_INVERSE_GAMMA] ? at[P_INVERSE_GAMMA] + i : NULL)
                    : to_kinetic_energy(u);
            lanes_store(at[P_WEIGHT] + i, lanes_load(at[P_WEIGHT] + i) * factor);
        }
    }
}

void deposit_lab_densities(Simulation *frame, int species, Tiles *copies, Sampled *sampled)
{
    FieldArray *density = sampled->density[species];
    const Boost boost = frame->solver->particles.boost;
    SpeciesView view = species_view(frame->state, species);
    view.tiles = copies;
    reweigh(copies, boost, OF_CHARGE);
    deposit_charge(frame, view, &density[OF_CHARGE]);
    view.same_charge = true;
    view.charge = 1;
    if (density[OF_NUMBER].data)
        deposit_charge(frame, view, &density[OF_NUMBER]);
    reweigh(copies, boost, OF_KINETIC_ENERGY);
    deposit_charge(frame, view, &density[OF_KINETIC_ENERGY]);
    for (DensityKind kind = 0; kind < DENSITY_KINDS; kind++)
        if (density[kind].data)
            exchange_guard_cells(&density[kind], false);
}

void keep_density_signs(State *lab)
{
    for (int s = 0; s < lab->deck->species_count; s++)
        for (DensityKind kind = 0; kind < DENSITY_KINDS; kind++) {
            const FieldArray *density = &lab->sampled->density[s][kind];
            real sign = kind == OF_CHARGE && lab->deck->species[s].charge < 0 ? -1 : 1;
            for (int row = 0; row < density->rows; row++)
                for (int i = 0; i < density->columns; i++)
                    for (int slot = density->slots - 1; slot >= 0 && sign * field_row(density, 0, row)[i] < 0;
                         slot--)
                        field_row(density, slot, row)[i] = 0;
        }
}
