#include "common/diagnostics/particles.h"

#include <strings.h>

#include "common/base/fail.h"

bool species_is_chosen(const Deck *deck, int choice, int species)
{
    if (choice >= 0)
        return species == choice;
    bool any_negative = false;
    for (int s = 0; s < deck->species_count; s++)
        any_negative |= deck->species[s].charge < 0;
    return deck->species[species].charge < 0 || !any_negative;
}

void particles_visit(const State *state, const ParticleChoice *choice, ParticleVisitor *visit, void *context)
{
    for (int s = 0; s < state->deck->species_count; s++) {
        if (!species_is_chosen(state->deck, choice->species, s))
            continue;
        Selection selection = selection_create(state, s, &choice->select);
        selection_visit_parts(&selection, visit, context, 1, 0);
        selection_free(&selection);
    }
}

static double x_of(const SeenParticle *particle)
{
    return particle->x;
}

static double y_of(const SeenParticle *particle)
{
    return particle->y;
}

static double z_of(const SeenParticle *particle)
{
    return particle->z;
}

static double r_of(const SeenParticle *particle)
{
    return hypot(particle->x, particle->y);
}

static double ux_of(const SeenParticle *particle)
{
    return particle->ux;
}

static double uy_of(const SeenParticle *particle)
{
    return particle->uy;
}

static double uz_of(const SeenParticle *particle)
{
    return particle->uz;
}

static double gamma_of(const SeenParticle *particle)
{
    return particle->gamma;
}

static double energy_of(const SeenParticle *particle)
{
    return particle->energy;
}

static const ParticleQuantity QUANTITIES[] = {
    {"x", LENGTH, x_of},           {"y", LENGTH, y_of},
    {"z", LENGTH, z_of},           {"r", LENGTH, r_of},
    {"ux", PURE_NUMBER, ux_of},    {"uy", PURE_NUMBER, uy_of},
    {"uz", PURE_NUMBER, uz_of},    {"gamma", PURE_NUMBER, gamma_of},
    {"energy", ENERGY, energy_of},
};

const ParticleQuantity *particle_quantity_find(const char *option, const char *name)
{
    for (size_t i = 0; i < sizeof QUANTITIES / sizeof *QUANTITIES; i++)
        if (strcasecmp(name, QUANTITIES[i].name) == 0)
            return &QUANTITIES[i];
    fail(STATUS_BAD_INPUT, "%s: unknown particle quantity '%s'; choose " PARTICLE_QUANTITY_NAMES, option,
         name);
}

typedef struct {
    const ParticleQuantity *quantity;
    Range range;
} Extent;

static void extend(const SeenParticle *particle, void *context)
{
    Extent *extent = context;
    double value = extent->quantity->value(particle);
    extent->range = (Range){fmin(extent->range.low, value), fmax(extent->range.high, value)};
}

Range particles_range(const State *state, const ParticleChoice *choice, const ParticleQuantity *quantity)
{
    Extent extent = {quantity, OPEN_RANGE};
    particles_visit(state, choice, extend, &extent);
    return extent.range;
}
