#include "common/output/orbits_table.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/deck/frame.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/scalars.h"
#include "common/laboratory/crossing.h"
#include "common/output/step_table.h"
#include "kernels/base/memory.h"

// The rows of one step, while they are printed.
typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} Rows;

static void rows_begin(Rows *rows)
{
    rows->stream = open_memstream(&rows->text, &rows->size);
    if (!rows->stream)
        out_of_memory(BUFSIZ, 1);
}

static void rows_add_to(Rows *rows, StepTable *table, int64_t step)
{
    if (ferror(rows->stream) || fclose(rows->stream) != 0)
        out_of_memory(rows->size, 1);
    if (comm_is_root() && step >= table->last_step)
        step_table_add(table, step, rows->text, rows->size);
    free(rows->text);
}

static void print_point(FILE *stream, const Deck *deck, int species, double time, Crossing point)
{
    const SpeciesSettings *settings = &deck->species[species];
    const Tile alone = tile_of_one(&point.particle, species_attributes(deck, species));
    const SeenParticle seen = seen_particle(settings->charge, settings->mass, &alone, 0, point.z);
    const double values[] = {seen.x,     seen.y,  seen.z,  (point.z - time) * UNIT_LENGTH,
                             seen.ux,    seen.uy, seen.uz, seen.gamma,
                             seen.weight};
    fprintf(stream, "%" PRId64 "\t", point.lab_step);
    scalar_print(stream, time * UNIT_TIME);
    fprintf(stream, "\t%" PRIu64 "\t%s", seen.id, settings->name);
    for (size_t n = 0; n < sizeof values / sizeof *values; n++) {
        fputc('\t', stream);
        scalar_print(stream, values[n]);
    }
    fputc('\n', stream);
}

static Crossing point_of(const State *state, int species, Found *found)
{
    const Tiles *tiles = &state->species[species].tiles;
    const Box box = state_box(state);
    const Tile alone = tile_of_one(&found->particle, tiles->lasting);
    return (Crossing){
        state->clock.step, found->particle,
        box_particle_z(&box, box_tile_z(&box, tiles, (int)(found->tile - tiles->first)), &alone, 0)};
}

static void write_rows(Recorder *recorder, Simulation *sim)
{
    const State *state = sim->state;
    const IdList *tracked = &recorder->settings->tracked;
    Rows rows;
    rows_begin(&rows);
    for (int s = 0; s < state->deck->species_count; s++) {
        Found *found = allocate((size_t)tracked->count, sizeof *found);
        find_particles(&state->species[s].tiles, tracked->ids, tracked->count, found);
        comm_sum((uint64_t *)found, (size_t)tracked->count * sizeof *found / sizeof(uint64_t));
        for (int n = 0; n < tracked->count && comm_is_root(); n++)
            if (found[n].particle.attribute[P_WEIGHT] != 0)
                print_point(rows.stream, state->deck, s, clock_time(&state->clock),
                            point_of(state, s, &found[n]));
        free(found);
    }
    rows_add_to(&rows, recorder->table, state->clock.step);
}

// A record begins with its step, its species and its id.
static int in_order_of_rows(const void *first, const void *second)
{
    const double *a = *(const double *const *)first, *b = *(const double *const *)second;
    int n = 0;
    while (n < 3 && a[n] == b[n])
        n++;
    return (a[n] > b[n]) - (a[n] < b[n]);
}

void write_crossings(Recorder *recorder, const Deck *deck, const double *records, size_t count,
                     int64_t first_step)
{
    const double **sorted = (const double **)allocate(count, sizeof *sorted);
    size_t points = 0;
    for (const double *record = records; record < records + count;
         record += record_length(deck, species_in(record)))
        if (*record >= (double)first_step && *record <= (double)deck->run.steps)
            sorted[points++] = record;
    qsort((void *)sorted, points, sizeof *sorted, in_order_of_rows);
    for (size_t n = 0; n < points;) {
        int64_t step = crossing_in(deck, sorted[n]).lab_step;
        Rows rows;
        rows_begin(&rows);
        for (; n < points && crossing_in(deck, sorted[n]).lab_step == step; n++)
            print_point(rows.stream, deck, species_in(sorted[n]), (double)step * time_step(deck),
                        crossing_in(deck, sorted[n]));
        rows_add_to(&rows, recorder->table, step);
    }
    free((void *)sorted);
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
