// orbits.tsv: rows in SI for the particles that output.track lists, by species and then by id.
#include <inttypes.h>
#include <stdlib.h>

#include "common/diagnostics/box.h"
#include "common/diagnostics/scalars.h"
#include "common/output/step_table.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/find.h"

static void print_point(FILE *stream, const State *state, int species, Found *found)
{
    const SpeciesSettings *settings = &state->deck->species[species];
    const Tiles *tiles = &state->species[species].tiles;
    const Box box = state_box(state);
    Tile alone = {.id = &found->particle.id};
    for (int a = 0; a < ATTRIBUTE_COUNT; a++)
        alone.attribute[a] = tiles->lasting & ATTRIBUTE_BIT(a) ? &found->particle.attribute[a] : NULL;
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

static void write_rows(Recorder *recorder, Simulation *sim)
{
    const State *state = sim->state;
    const IdList *tracked = &recorder->settings->tracked;
    char *rows = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&rows, &size);
    if (!stream)
        out_of_memory(BUFSIZ, 1);
    for (int s = 0; s < state->deck->species_count; s++) {
        Found *found = allocate((size_t)tracked->count, sizeof *found);
        find_particles(&state->species[s].tiles, tracked->ids, tracked->count, found);
        comm_sum((uint64_t *)found, (size_t)tracked->count * sizeof *found / sizeof(uint64_t));
        for (int n = 0; n < tracked->count && comm_is_root(); n++)
            if (found[n].particle.attribute[P_WEIGHT] != 0)
                print_point(stream, state, s, &found[n]);
        free(found);
    }
    if (ferror(stream) || fclose(stream) != 0)
        out_of_memory(size, 1);
    if (comm_is_root())
        step_table_add(recorder->table, state->clock.step, rows, size);
    free(rows);
}

static bool wanted(const OutputSettings *output)
{
    return output->tracked.count > 0;
}

static bool due(const OutputSettings *output, int64_t step)
{
    return step % output->track_every == 0;
}

const RecorderKind ORBIT_RECORDER = {.name = "orbits",
                                     .file = "orbits.tsv",
                                     .header =
                                         "step\ttime\tid\tspecies\tx\ty\tz\tzeta\tux\tuy\tuz\tgamma\tw\n",
                                     .wanted = wanted,
                                     .due = due,
                                     .write = write_rows};
