// A species in the state file: one dataset for each attribute, tile after tile.
#include <float.h>
#include <stdlib.h>

#include "common/base/hdf5_read.h"
#include "common/base/hdf5_write.h"
#include "common/deck/frame.h"
#include "common/output/packed.h"
#include "common/output/state_format.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/particles/particle_exchange.h"

// Far beyond any run, and small enough that sums of a few such numbers cannot overflow.
#define LARGEST_COUNT ((int64_t)1 << 56)
#define LARGEST_DRIFT 0x1p44

static size_t tile_count(const Tiles *tiles)
{
    return (size_t)tiles->along * (size_t)tiles->across;
}

static Hdf5Node write_list(Hdf5Node group, const char *name, hid_t type, Spans spans)
{
    return packed_write(group, name, type, 1, &(hsize_t){spans.total}, spans);
}

static void read_list(Hdf5Node group, const char *name, hid_t type, Spans spans)
{
    packed_read(group, name, type, 1, &(hsize_t){spans.total}, spans);
}

static void write_tiles(Hdf5Node group, const State *state, int species, uint64_t *counts)
{
    const Tiles *tiles = &state->species[species].tiles;
    hdf5_set_integer(group, "first_tile", tiles->first);
    hdf5_set_integer(group, "tile_columns", TILE_COLUMNS);
    hdf5_set_integer(group, "tile_rows", TILE_ROWS);

    hsize_t shape[] = {(hsize_t)tiles->along, (hsize_t)tiles->across};
    hdf5_release(packed_write(group, "tile_counts", H5T_NATIVE_UINT64, 2, shape,
                              spans_of_array(counts, tile_count(tiles), sizeof *counts)));

    double *edges = allocate((size_t)tiles->along, sizeof *edges);
    for (int along = 0; along < tiles->along; along++)
        edges[along] = state_particle_z(state, species, along, 0);
    write_axis(group, "tile_z", tiles->along, edges);
    free(edges);
}

static void write_lines(Hdf5Node group, const Species *species)
{
    hdf5_set_integer(group, "loaded_begin", species->lines[0].loaded.begin);
    hdf5_set_integer(group, "loaded_end", species->lines[0].loaded.end);
    hdf5_set_double(group, "drift", species->lines[0].drift);
    if (species->line_count == 1)
        return;
    double *drifts = allocate(species->line_count, sizeof *drifts);
    for (size_t n = 0; n < species->line_count; n++)
        drifts[n] = species->lines[n].drift;
    hdf5_release(write_list(group, "line_drift", H5T_NATIVE_DOUBLE,
                            spans_of_array(drifts, species->line_count, sizeof *drifts)));
    free(drifts);
}

void species_write(Hdf5Node all_species, const State *state, int s)
{
    const SpeciesSettings *settings = &state->deck->species[s];
    const Species *species = &state->species[s];
    Hdf5Node group = hdf5_create_group(all_species, settings->name);
    hdf5_set_double(group, "charge", settings->charge * ELEMENTARY_CHARGE);
    hdf5_set_double(group, "mass", settings->mass * ELECTRON_MASS);
    write_lines(group, species);
    hdf5_set_double(group, "lost_weight", species->lost_weight);
    if (species->held_speed != 0)
        hdf5_set_double(group, "held_speed", species->held_speed);
    if (species->substeps)
        hdf5_set_integer(group, "substeps", species->substeps);
    if (species->first_id)
        hdf5_set_integer(group, "first_id", (int64_t)species->first_id);
    uint64_t *counts = global_tile_counts(&species->tiles);
    write_tiles(group, state, s, counts);

    const Tiles *tiles = &species->tiles;
    FOR_EACH_ATTRIBUTE (a, state_attributes(state, s) & ~WHOLE_SET) {
        const AttributeRow *row = &ATTRIBUTES[a];
        Hdf5Node dataset = write_list(group, row->name, HDF5_REAL, spans_of_tiles(tiles, counts, a));
        set_unit(dataset, row->unit,
                 row->unit_si == CELL_LENGTH ? state->grid.dz * UNIT_LENGTH : row->unit_si);
        hdf5_release(dataset);
    }
    hdf5_release(write_list(group, "id", H5T_NATIVE_UINT64, spans_of_tiles(tiles, counts, P_ID)));
    FOR_EACH_ATTRIBUTE (a, state_attributes(state, s) & WHOLE_SET)
        hdf5_release(
            write_list(group, ATTRIBUTES[a].name, H5T_NATIVE_UINT64, spans_of_tiles(tiles, counts, a)));
    free(counts);
    hdf5_release(group);
}

// Gives this rank's tiles their sizes, once the datasets are known to hold that many particles. Returns those
// of all tiles.
static uint64_t *read_tiles(Hdf5Node group, Tiles *tiles, Strips own, AttributeSet present, hid_t float_type)
{
    hdf5_get_integer(group, "first_tile", tiles->first, tiles->first);
    hdf5_get_integer(group, "tile_columns", TILE_COLUMNS, TILE_COLUMNS);
    hdf5_get_integer(group, "tile_rows", TILE_ROWS, TILE_ROWS);
    uint64_t *counts = allocate(tile_count(tiles), sizeof *counts);
    hsize_t shape[] = {(hsize_t)tiles->along, (hsize_t)tiles->across};
    packed_read(group, "tile_counts", H5T_NATIVE_UINT64, 2, shape,
                spans_of_array(counts, tile_count(tiles), sizeof *counts));
    hsize_t total = 0;
    for (size_t t = 0; t < tile_count(tiles); t++) {
        if (counts[t] > (uint64_t)LARGEST_COUNT - total)
            hdf5_refuse(group, "tile_counts", "holds an impossible count");
        total += counts[t];
    }
    packed_check(group, "id", H5T_NATIVE_UINT64, 1, &total);
    for (int a = 0; a <= P_WEIGHT; a++)
        packed_check(group, ATTRIBUTES[a].name, float_type, 1, &total);
#pragma omp parallel for schedule(static)
    for (size_t t = 0; t < tile_count(tiles); t++)
        tile_resize(&tiles->tiles[t],
                    strips_hold(own, tiles, (int)(t / (size_t)tiles->across)) ? counts[t] : 0, present);
    return counts;
}

// A position keeps its digits between the precisions: as one double, or as a float and its rest.
static void read_attribute(Hdf5Node group, const Tiles *tiles, int a, hid_t type, const uint64_t *counts)
{
    bool converted = H5Tget_size(type) != sizeof(real);
    Spans spans = spans_of_tiles(tiles, counts, a);
#ifdef SINGLE_PRECISION
    if (converted && a >= P_X_REST && a <= P_Z_REST) {
        spans.filling = FILL_WITH_REST;
        a += P_X - P_X_REST;
    }
    read_list(group, ATTRIBUTES[a].name, type, spans);
#else
    read_list(group, ATTRIBUTES[a].name, type, spans);
    if (converted && a <= P_Z) {
        spans = spans_of_tiles(tiles, counts, a);
        spans.filling = FILL_BY_ADDING;
        read_list(group, (const char *[]){"x_rest", "y_rest", "z_rest"}[a - P_X], type, spans);
    }
#endif
}

static void read_lines(Hdf5Node group, State *state, int s)
{
    Species *species = &state->species[s];
    if (hdf5_has_attribute(group, "first_id"))
        species->first_id = (uint64_t)hdf5_get_integer(group, "first_id", 0, LARGEST_COUNT);
    species->lines[0].loaded.begin = hdf5_get_integer(group, "loaded_begin", -LARGEST_COUNT, LARGEST_COUNT);
    species->lines[0].loaded.end = hdf5_get_integer(group, "loaded_end", -LARGEST_COUNT, LARGEST_COUNT);
    species->lines[0].drift = hdf5_get_double(group, "drift", -LARGEST_DRIFT, LARGEST_DRIFT);
    if (!hdf5_has(group, "line_drift"))
        return;
    const SpeciesSettings *settings = &state->deck->species[s];
    size_t count = lattice_lines(&state->grid, settings);
    packed_check(group, "line_drift", H5T_NATIVE_DOUBLE, 1, &(hsize_t){count});
    double *drifts = allocate(count, sizeof *drifts);
    read_list(group, "line_drift", H5T_NATIVE_DOUBLE, spans_of_array(drifts, count, sizeof *drifts));
    species_set_line_count(species, count);
    const Region region = state_region(state);
    for (size_t n = 0; n < count; n++) {
        if (!(fabs(drifts[n]) <= LARGEST_DRIFT))
            hdf5_refuse(group, "line_drift", "holds an impossible drift");
        species->lines[n] =
            (LatticeLine){drifts[n], slices_in_cells(settings->slices, drifts[n], region.begin, region.end)};
    }
    free(drifts);
}

void species_read(Hdf5Node all_species, State *state, int s, hid_t float_type)
{
    Species *species = &state->species[s];
    Hdf5Node group = hdf5_open_group(all_species, state->deck->species[s].name);
    read_lines(group, state, s);
    species->lost_weight = hdf5_get_double(group, "lost_weight", -DBL_MAX, DBL_MAX);
    if (hdf5_has_attribute(group, "held_speed"))
        species->held_speed = hdf5_get_double(group, "held_speed", -1, 1);
    if (hdf5_has_attribute(group, "substeps") && state->grid.beta > 0)
        species->substeps = (int)hdf5_get_integer(group, "substeps", 2, MOST_BEAM_SUBSTEPS);

    Tiles *tiles = &species->tiles;
    AttributeSet present = state_attributes(state, s);
    uint64_t *counts = read_tiles(group, tiles, state_strips(state, comm_rank()), present, float_type);
    FOR_EACH_ATTRIBUTE (a, present)
        read_attribute(group, tiles, a, WHOLE_SET & ATTRIBUTE_BIT(a) ? H5T_NATIVE_UINT64 : float_type,
                       counts);
    read_list(group, "id", H5T_NATIVE_UINT64, spans_of_tiles(tiles, counts, P_ID));
    free(counts);
    if (!state_particles_in_place(state, s))
        hdf5_refuse(group, NULL, "a particle lies outside its tile");
    hdf5_release(group);
}
