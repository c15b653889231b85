#include "common/diagnostics/selection.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

typedef struct {
    const Tile *tiles;
    int begin, end; // the strip's own among them
    double z;       // of their lower edge
    Box box;
} Strip;

static Strip strip_at(const Selection *selection, int strip)
{
    const State *state = selection->state;
    const Tiles *tiles = &state->species[selection->species].tiles;
    return (Strip){tiles->tiles, strip * tiles->across, (strip + 1) * tiles->across,
                   state_particle_z(state, selection->species, strip, 0), state_box(state)};
}

// The first particle of a strip for which the condition is not finite.
typedef struct {
    bool found;
    double variables[VARIABLE_COUNT];
} Undefined;

static bool meets(const Expression *condition, bool needs_theta, const Tile *tile, size_t i, double z,
                  Undefined *undefined)
{
    double variables[VARIABLE_COUNT] = {0};
    set_particle_variables(variables, needs_theta, tile, i, z);
    bool defined = true, selected = expression_selects(condition, variables, &defined);
    if (!defined && !undefined->found) {
        undefined->found = true;
        memcpy(undefined->variables, variables, sizeof variables);
    }
    return selected;
}

// Once in a run. Each rank has its own strips, and the root speaks for the first that has such a particle.
static void warn_once(const Formula *condition, const Undefined *strips, int count)
{
    static bool warned;
    int first = 0;
    while (first < count - 1 && !strips[first].found)
        first++;
    for (int rank = 0; rank < comm_size() && !warned; rank++) {
        Undefined undefined = strips[first];
        comm_broadcast(rank, &undefined, sizeof undefined);
        if ((warned = undefined.found))
            warn_of_undefined_selection(condition, undefined.variables);
    }
}

// `condition` may be NULL.
static void choose_in_strip(Selection *selection, int strip, const Expression *condition,
                            Undefined *undefined)
{
    const Strip at = strip_at(selection, strip);
    bool needs_theta = condition && expression_uses(condition, VAR_THETA);
    size_t count = 0;
    for (int t = at.begin; t < at.end; t++) {
        const Tile *tile = &at.tiles[t];
        bool *chosen = selection->chosen[t] = allocate(tile->count, sizeof *chosen);
        for (size_t i = 0; i < tile->count; i++) {
            chosen[i] = box_holds(&at.box, at.z, tile, i);
            if (chosen[i] && condition)
                chosen[i] =
                    meets(condition, needs_theta, tile, i, box_particle_z(&at.box, at.z, tile, i), undefined);
            count += chosen[i];
        }
    }
    selection->strip_count[strip] = count;
}

Selection selection_create(const State *state, int species, const Formula *condition)
{
    const Tiles *tiles = &state->species[species].tiles;
    Selection selection = {
        .state = state,
        .species = species,
        .strips = tiles->along,
        .strip_count = allocate((size_t)tiles->along, sizeof(uint64_t)),
        .chosen = allocate((size_t)tiles->along * (size_t)tiles->across, sizeof(bool *)),
    };
    Expression *compiled =
        condition->text ? expression_compile(&state->deck->constants, condition, PARTICLE_VARIABLES) : NULL;
    Undefined *undefined = allocate((size_t)selection.strips, sizeof *undefined);
#pragma omp parallel for schedule(dynamic)
    for (int strip = 0; strip < selection.strips; strip++)
        choose_in_strip(&selection, strip, compiled, &undefined[strip]);
    if (condition->text)
        warn_once(condition, undefined, selection.strips);
    free(undefined);
    expression_free(compiled);

    comm_sum(selection.strip_count, (size_t)selection.strips);
    for (int strip = 0; strip < selection.strips; strip++) {
        selection.count += selection.strip_count[strip];
        if (selection.strip_count[strip] > selection.longest_strip)
            selection.longest_strip = selection.strip_count[strip];
    }
    return selection;
}

void selection_free(Selection *selection)
{
    const Tiles *tiles = &selection->state->species[selection->species].tiles;
    for (int t = 0; t < tiles->along * tiles->across; t++)
        free(selection->chosen[t]);
    free(selection->chosen);
    free(selection->strip_count);
}

void selection_read(const Selection *selection, int strip, int attribute, double unit, void *items)
{
    const Strip at = strip_at(selection, strip);
    uint64_t *ids = items;
    double *values = items;
    for (const Tile *tile = at.tiles + at.begin; tile < at.tiles + at.end; tile++)
        for (size_t i = 0; i < tile->count; i++) {
            if (!selection->chosen[tile - at.tiles][i])
                continue;
            if (attribute == P_ID)
                *ids++ = tile->id[i];
            else
                *values++ = unit * (attribute == P_Z ? box_particle_z(&at.box, at.z, tile, i)
                                                     : tile->attribute[attribute][i]);
        }
}

static void visit_strip(const Selection *selection, int strip, ParticleVisitor *visit, void *context)
{
    if (selection->strip_count[strip] == 0)
        return;
    const SpeciesSettings *species = &selection->state->deck->species[selection->species];
    const Strip at = strip_at(selection, strip);
    for (int t = at.begin; t < at.end; t++) {
        const Tile *tile = &at.tiles[t];
        for (size_t i = 0; i < tile->count; i++)
            if (selection->chosen[t][i]) {
                SeenParticle particle = seen_particle(species->charge, species->mass, tile, i,
                                                      box_particle_z(&at.box, at.z, tile, i));
                visit(&particle, context);
            }
    }
}

void selection_visit_parts(const Selection *selection, ParticleVisitor *visit, void *contexts, int count,
                           size_t context_size)
{
#pragma omp parallel for schedule(dynamic) if (count > 1)
    for (int part = 0; part < count; part++)
        for (int strip = part; strip < selection->strips; strip += count)
            visit_strip(selection, strip, visit, (char *)contexts + (size_t)part * context_size);
}
