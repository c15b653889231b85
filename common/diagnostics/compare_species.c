#include "common/diagnostics/compare.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/diagnostics/box.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

typedef struct {
    uint64_t id;
    size_t index;
    int tile;
} Address;

// The particles of one of the two states, in the order in which they are paired.
typedef struct {
    const State *state;
    int species;
    const Tiles *tiles;
    size_t count;
    Address *addresses;
} Side;

static int by_id(const void *first, const void *second)
{
    uint64_t a = ((const Address *)first)->id, b = ((const Address *)second)->id;
    return (a > b) - (a < b);
}

// Rounding can put a particle in the next tile, so a comparison with a tolerance pairs them by id.
static Side side_create(const State *state, int species, bool sorted)
{
    const Tiles *tiles = &state->species[species].tiles;
    Side side = {state, species, tiles, 0, allocate(tiles_particle_count(tiles), sizeof(Address))};
    for (int t = 0; t < tiles->along * tiles->across; t++)
        for (size_t i = 0; i < tiles->tiles[t].count; i++)
            side.addresses[side.count++] = (Address){tiles->tiles[t].id[i], i, t};
    if (sorted)
        qsort(side.addresses, side.count, sizeof(Address), by_id);
    return side;
}

static bool is_z(int attribute)
{
    return attribute == P_Z || attribute == P_OLD_Z;
}

static bool is_length(int attribute)
{
    return strcmp(ATTRIBUTES[attribute].unit, "m") == 0;
}

// As stored, or else with z in the laboratory. An attribute that the species lacks is 0.
static double side_value(const Side *side, size_t particle, int attribute, bool as_stored)
{
    const Address *address = &side->addresses[particle];
    const real *values = side->tiles->tiles[address->tile].attribute[attribute];
    double value = values ? values[address->index] : 0;
    if (as_stored || !is_z(attribute))
        return value;
    return state_particle_z(side->state, side->species, address->tile / side->tiles->across, value);
}

// The caller frees it.
static char *describe_particle(const Side *side, size_t particle)
{
    double r = hypot(side_value(side, particle, P_X, false), side_value(side, particle, P_Y, false));
    return text_format("id %" PRIu64 " (r = %.6g um, z = %.6g um)", side->addresses[particle].id, r,
                       side_value(side, particle, P_Z, false));
}

// Names the particle of lowest id that only one side has, if there is one. It sorts both sides.
static bool report_unpaired(Verdict *verdict, const char *group, const Side *a, const Side *b)
{
    qsort(a->addresses, a->count, sizeof(Address), by_id);
    qsort(b->addresses, b->count, sizeof(Address), by_id);
    size_t p = 0;
    while (p < a->count && p < b->count && a->addresses[p].id == b->addresses[p].id)
        p++;
    if (p == a->count && p == b->count)
        return false;
    bool in_a = p == b->count || (p < a->count && a->addresses[p].id < b->addresses[p].id);
    char *particle = describe_particle(in_a ? a : b, p);
    verdict_add_difference(verdict, "%s: %zu particles against %zu; only the %s state has %s", group,
                           a->count, b->count, in_a ? "first" : "second", particle);
    free(particle);
    return true;
}

static bool same_particles(Verdict *verdict, const char *group, const Side *a, const Side *b)
{
    if (a->count != b->count)
        return !report_unpaired(verdict, group, a, b);
    for (size_t p = 0; p < a->count; p++) {
        const Address in_a = a->addresses[p], in_b = b->addresses[p];
        if (in_a.id != in_b.id) {
            if (!report_unpaired(verdict, group, a, b))
                verdict_add_difference(
                    verdict, "%s/id: the order differs: particle %zu has id %" PRIu64 " against %" PRIu64,
                    group, p, in_a.id, in_b.id);
            return false;
        }
        if (verdict->exact && in_a.tile != in_b.tile) {
            verdict_add_difference(verdict, "%s: the particle with id %" PRIu64 " is in tile %d against %d",
                                   group, in_a.id, in_a.tile, in_b.tile);
            return false;
        }
    }
    return true;
}

// Lengths have the box's scale, and the components of the momentum share theirs.
static double attribute_scale(const Side *a, const Side *b, int attribute, const Box *box)
{
    if (is_length(attribute))
        return fmax(box->length, box->r_max);
    bool momentum = attribute >= P_UX && attribute <= P_UZ;
    double scale = 0;
    for (int c = momentum ? P_UX : attribute; c <= (momentum ? P_UZ : attribute); c++)
        for (size_t p = 0; p < a->count; p++)
            scale = fmax(scale, fmax(fabs(side_value(a, p, c, true)), fabs(side_value(b, p, c, true))));
    return scale;
}

static void compare_attribute(Verdict *verdict, const char *group, const Side *a, const Side *b,
                              int attribute)
{
    const Box box = state_box(a->state);
    double scale = attribute_scale(a, b, attribute, &box);
    bool in_cells = verdict->exact && is_z(attribute);
    bool wraps = !verdict->exact && is_z(attribute) && box.periodic;
    Tally tally = {.scale = in_cells ? scale / box.dz : scale};
    for (size_t p = 0; p < a->count; p++) {
        double in_a = side_value(a, p, attribute, verdict->exact);
        double in_b = side_value(b, p, attribute, verdict->exact);
        if (wraps)
            in_b -= box.length * round((in_b - in_a) / box.length);
        tally_add(&tally, verdict, in_a, in_b, p);
    }

    const AttributeRow *row = &ATTRIBUTES[attribute];
    double unit_si = in_cells ? 1 : is_length(attribute) ? UNIT_LENGTH : row->unit_si;
    const char *unit = in_cells                      ? "cells into its tile"
                       : attribute == P_WEIGHT       ? "particles"
                       : strcmp(row->unit, "1") == 0 ? ""
                                                     : row->unit;
    char *dataset = text_format("%s/%s", group, row->name);
    char *place = describe_particle(a, tally.index);
    verdict_add_tally(verdict, &tally, dataset, place, unit_si, unit);
    free(dataset);
    free(place);
}

// These must be equal whatever the tolerance.
static void compare_whole_attribute(Verdict *verdict, const char *group, const Side *a, const Side *b,
                                    int attribute)
{
    for (size_t p = 0; p < a->count; p++) {
        double in_a = side_value(a, p, attribute, true), in_b = side_value(b, p, attribute, true);
        if (in_a != in_b)
            return verdict_add_difference(verdict, "%s/%s: the %s with id %" PRIu64 " has %.0f against %.0f",
                                          group, ATTRIBUTES[attribute].name,
                                          attribute == P_CHARGE_STATE ? "ion" : "particle",
                                          a->addresses[p].id, in_a, in_b);
    }
}

static void compare_attributes(Verdict *verdict, const char *group, const Side *a, const Side *b)
{
    // If only one has a mid-step attribute, then the stage or the envelope is reported already.
    AttributeSet set = a->tiles->lasting | b->tiles->lasting |
                       (state_attributes(a->state, a->species) & state_attributes(b->state, b->species));
    FOR_EACH_ATTRIBUTE (attribute, set & ~WHOLE_SET)
        compare_attribute(verdict, group, a, b, attribute);
    FOR_EACH_ATTRIBUTE (attribute, set & WHOLE_SET)
        compare_whole_attribute(verdict, group, a, b, attribute);
}

// With a scale of zero, the two numbers must be equal whatever the tolerance.
static void compare_number(Verdict *verdict, const char *group, const char *name, double a, double b,
                           double scale)
{
    char *dataset = text_format("%s/%s", group, name);
    if (scale == 0) {
        verdict_require_equal(verdict, dataset, a, b);
    } else {
        Tally tally = {.scale = scale};
        tally_add(&tally, verdict, a, b, 0);
        verdict_add_tally(verdict, &tally, dataset, "", 1, "");
    }
    free(dataset);
}

static void compare_injectors(Verdict *verdict, const char *group, const Species *a, const Species *b)
{
    compare_number(verdict, group, "first_tile", (double)a->tiles.first, (double)b->tiles.first, 0);
    compare_number(verdict, group, "lines", (double)a->line_count, (double)b->line_count, 0);
    size_t worst = 0;
    for (size_t n = 0; n < a->line_count && a->line_count == b->line_count; n++)
        if (fabs(a->lines[n].drift - b->lines[n].drift) > fabs(a->lines[worst].drift - b->lines[worst].drift))
            worst = n;
    const LatticeLine *of_a = &a->lines[worst], *of_b = &b->lines[worst];
    compare_number(verdict, group, "loaded_begin", (double)of_a->loaded.begin, (double)of_b->loaded.begin, 0);
    compare_number(verdict, group, "loaded_end", (double)of_a->loaded.end, (double)of_b->loaded.end, 0);
    compare_number(verdict, group, "drift", of_a->drift, of_b->drift, fmax(1, fabs(of_a->drift)));
    compare_number(verdict, group, "substeps", a->substeps, b->substeps, 0);
    compare_number(verdict, group, "lost_weight", a->lost_weight, b->lost_weight,
                   fmax(a->lost_weight, b->lost_weight));
}

void compare_species(Verdict *verdict, const State *a, const State *b, int species)
{
    const SpeciesSettings *in_a = &a->deck->species[species], *in_b = &b->deck->species[species];
    if (strcmp(in_a->name, in_b->name) != 0) {
        verdict_add_difference(verdict, "species %d: %s against %s", species + 1, in_a->name, in_b->name);
        return;
    }
    char *group = text_format("species/%s", in_a->name);
    compare_number(verdict, group, "charge", in_a->charge, in_b->charge, 0);
    compare_number(verdict, group, "mass", in_a->mass, in_b->mass, 0);
    compare_injectors(verdict, group, &a->species[species], &b->species[species]);

    Side side_a = side_create(a, species, !verdict->exact), side_b = side_create(b, species, !verdict->exact);
    if (same_particles(verdict, group, &side_a, &side_b) && side_a.count > 0)
        compare_attributes(verdict, group, &side_a, &side_b);
    free(side_a.addresses);
    free(side_b.addresses);
    free(group);
}
