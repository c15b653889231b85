#include "common/laboratory/crossing.h"

#include <math.h>

#include "common/deck/frame.h"

enum { AT_STEP, AT_SPECIES, AT_ID_HIGH, AT_ID_LOW, AT_ATTRIBUTES };
enum { HALF_BITS = 32 };

// The kick acted from the middle of the last move to the middle of this one, but not before the run's start.
Crossing crossing_of(const Moves *moves, size_t i, Lapse lapse, int64_t lab_step)
{
    const Grid *grid = &moves->frame->grid;
    real *const *at = moves->tile->attribute;
    Crossing crossing = {lab_step, .particle = tile_particle(moves->tile, i)};
    double time = (double)lab_step, length = lapse.end - lapse.begin,
           start = run_start(moves->frame->deck) / grid->dt, released = fmax(lapse.begin, start);
    double across = lapse.end > released ? (time - released) / (lapse.end - released) : 0;
    for (int d = 0; d < 2; d++)
        particle_set_coordinate(&crossing.particle, P_X + d,
                                at[P_OLD_X + d][i] + across * (at[P_X + d][i] - at[P_OLD_X + d][i]));
    double cells = at[P_OLD_Z][i] + (time - lapse.begin) / length * (at[P_Z][i] - at[P_OLD_Z][i]);
    crossing.z = grid_z_origin(grid, &moves->frame->clock) + ((double)moves->edge + cells) * grid->dz;
    particle_set_coordinate(&crossing.particle, P_Z, 0);

    double middle = lapse.begin + length / 2, kicked = fmin(fmax(middle - start, length / 20), length);
    double later = (fmax(time - 0.5, start) - middle) / kicked;
    for (int d = 0; d < 3; d++)
        crossing.particle.attribute[P_UX + d] += (real)(later * (at[P_UX + d][i] - at[P_OLD_UX + d][i]));
    return crossing;
}

Box lab_box(const State *frame, int64_t lab_step, int margin)
{
    const Deck *deck = frame->deck;
    double dz = lab_cell(deck), origin = deck->grid.z_min / UNIT_LENGTH;
    return (Box){.z_min = origin + (double)(whole_cells(lab_window_travel(deck, lab_step)) - margin) * dz,
                 .length = (frame->grid.nz + 2 * margin) * dz,
                 .r_max = frame->grid.r_staggered[frame->grid.nr - 1],
                 .dz = dz,
                 .z_origin = origin};
}

// Those that both precisions have.
static AttributeSet recorded_set(const Deck *deck, int species)
{
    AttributeSet plain = ATTRIBUTE_BIT(P_WEIGHT + 1) - 1;
    return species_attributes(deck, species) & (plain | (LASTING_SET & ~COMMON_SET));
}

size_t record_length(const Deck *deck, int species)
{
    return AT_ATTRIBUTES + (size_t)__builtin_popcountll(recorded_set(deck, species));
}

void append_record(MessageBuffer *records, const Deck *deck, int species, const Crossing *crossing)
{
    const Particle *particle = &crossing->particle;
    double *record = message_extend(records, record_length(deck, species) * sizeof *record),
           *next = record + AT_ATTRIBUTES;
    record[AT_STEP] = (double)crossing->lab_step;
    record[AT_SPECIES] = species;
    record[AT_ID_HIGH] = (double)(particle->id >> HALF_BITS);
    record[AT_ID_LOW] = (double)(uint32_t)particle->id;
    FOR_EACH_ATTRIBUTE (a, recorded_set(deck, species))
        *next++ = a == P_Z  ? crossing->z
                  : a < P_Z ? particle_coordinate(particle, a)
                            : particle->attribute[a];
}

Crossing crossing_in(const Deck *deck, const double *record)
{
    Crossing crossing = {(int64_t)record[AT_STEP], .particle.id = (uint64_t)record[AT_ID_HIGH] << HALF_BITS |
                                                                  (uint64_t)record[AT_ID_LOW]};
    const double *next = record + AT_ATTRIBUTES;
    FOR_EACH_ATTRIBUTE (a, recorded_set(deck, species_in(record))) {
        if (a == P_Z)
            crossing.z = *next++;
        else if (a < P_Z)
            particle_set_coordinate(&crossing.particle, a, *next++);
        else
            crossing.particle.attribute[a] = (real)*next++;
    }
    return crossing;
}

static bool is_within(double value, double end)
{
    return value >= 0 && value < end;
}

bool are_records(const Deck *deck, const double *values, size_t count)
{
    size_t at = 0;
    while (at + AT_ATTRIBUTES <= count && is_within(values[at + AT_STEP], 2 * MAX_STEPS) &&
           is_within(values[at + AT_SPECIES], deck->species_count) &&
           is_within(values[at + AT_ID_HIGH], 0x1p32) && is_within(values[at + AT_ID_LOW], 0x1p32))
        at += record_length(deck, species_in(values + at));
    return at == count;
}
