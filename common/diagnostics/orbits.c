#include "common/diagnostics/orbits.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/diagnostics/box.h"
#include "common/diagnostics/scalars.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/find.h"

static void print_point(FILE *stream, const State *state, int species, Found *found)
{
    const SpeciesSettings *settings = &state->deck->species[species];
    const Tiles *tiles = &state->species[species].tiles;
    const Box box = state_box(state);
    Tile alone = {.id = &found->particle.id};
    FOR_EACH_ATTRIBUTE (a, tiles->lasting)
        alone.attribute[a] = &found->particle.attribute[a];
    double z = box_particle_z(&box, box_tile_z(&box, tiles, (int)(found->tile - tiles->first)), &alone, 0),
           time = lab_time(&state->clock, z);
    const SeenParticle seen = seen_particle(settings->charge, settings->mass, &alone, 0, z);
    const double values[] = {seen.x,  seen.y,     seen.z,     (z - time) * UNIT_LENGTH, seen.ux, seen.uy,
                             seen.uz, seen.gamma, seen.weight};
    fprintf(stream, "%" PRId64 "\t", state->clock.step);
    scalar_print(stream, time * UNIT_TIME);
    fprintf(stream, "\t%" PRIu64 "\t%s", seen.id, settings->name);
    for (size_t n = 0; n < sizeof values / sizeof *values; n++) {
        fputc('\t', stream);
        scalar_print(stream, values[n]);
    }
    fputc('\n', stream);
}

void orbits_print(FILE *stream, const State *state)
{
    const IdList *tracked = &state->deck->output.tracked;
    for (int s = 0; s < state->deck->species_count; s++) {
        Found *found = allocate((size_t)tracked->count, sizeof *found);
        find_particles(&state->species[s].tiles, tracked->ids, tracked->count, found);
        comm_sum((uint64_t *)found, (size_t)tracked->count * sizeof *found / sizeof(uint64_t));
        for (int n = 0; n < tracked->count && stream; n++)
            if (found[n].particle.attribute[P_WEIGHT] != 0)
                print_point(stream, state, s, &found[n]);
        free(found);
    }
}
