#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/hdf5_write.h"
#include "common/base/replace_file.h"
#include "common/base/version.h"
#include "common/deck/files.h"
#include "common/deck/frame.h"
#include "common/output/packed.h"
#include "common/output/state_file.h"
#include "common/output/state_format.h"
#include "common/output/texts.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

void set_unit(Hdf5Node dataset, const char *unit, double unit_si)
{
    hdf5_set_text(dataset, "unit", unit);
    hdf5_set_double(dataset, "unitSI", unit_si);
}

void write_axis(Hdf5Node parent, const char *name, int count, double *positions)
{
    Hdf5Node axis = packed_write(parent, name, H5T_NATIVE_DOUBLE, 1, &(hsize_t){(hsize_t)count},
                                 spans_of_array(positions, (size_t)count, sizeof *positions));
    set_unit(axis, "m", UNIT_LENGTH);
    hdf5_release(axis);
}

static bool has_origin(const Clock *clock)
{
    return clock->first_step != 0 || clock->first_time != 0;
}

static int version_needed(const State *state)
{
    bool newer = state->carrier_shift != 0 || has_origin(&state->clock) || state->accumulators;
    for (int s = 0; s < state->deck->species_count; s++)
        newer |= state->species[s].line_count > 1 || state->species[s].first_id;
    return newer ? 2 : 1;
}

static void write_header(Hdf5Node root, const State *state)
{
    hdf5_set_text(root, "format", FORMAT_NAME);
    hdf5_set_integer(root, "format_version", version_needed(state));
    hdf5_set_text(root, "software_version", FDETD_VERSION);
    hdf5_set_integer(root, "float_bits", 8 * sizeof(real));
    hdf5_set_integer(root, "step", state->clock.step);
    hdf5_set_text(root, "last_stage", last_stage_name(&state->clock));
    hdf5_set_double(root, "window_travel", state->clock.window_travel);
    if (has_origin(&state->clock)) {
        hdf5_set_integer(root, "first_step", state->clock.first_step);
        hdf5_set_double(root, "first_time", state->clock.first_time);
    }
    if (state->deck->gamma > 1)
        hdf5_set_double(root, "boost", state->deck->gamma);
    if (run_start(state->deck) > 0)
        hdf5_set_double(root, "boost_start", run_start(state->deck));
    if (state->carrier_shift != 0)
        hdf5_set_double(root, "carrier_shift", state->carrier_shift);
    hdf5_set_double(root, "time", clock_time(&state->clock) * UNIT_TIME);
    hdf5_set_double(root, "dt", state->grid.dt * UNIT_TIME);
    texts_write(root, "history", state->history, state->history_count);
}

static void write_deck(Hdf5Node root, const Deck *deck)
{
    Hdf5Node group = hdf5_create_group(root, "deck");
    texts_write(group, "name", &deck->name, 1);
    texts_write(group, "text", &deck->text, 1);
    texts_write(group, "overrides", deck->overrides, deck->override_count);
    Digests digests = deck_digests(deck);
    if (digests.count > 0) {
        texts_write(group, "file_keys", digests.keys, digests.count);
        Hdf5Node files = hdf5_create_group(group, "files");
        for (int n = 0; n < digests.count; n++)
            texts_write(files, digests.keys[n], &digests.texts[n], 1);
        hdf5_release(files);
    }
    digests_free(&digests);
    hdf5_release(group);
}

static void write_grid(Hdf5Node root, const State *state)
{
    const Grid *grid = &state->grid;
    Hdf5Node group = hdf5_create_group(root, "grid");
    hdf5_set_integer(group, "modes", grid->modes);
    hdf5_set_integer(group, "nz", grid->nz);
    hdf5_set_integer(group, "nr", grid->nr);
    hdf5_set_integer(group, "z_layer", grid->z_layer);
    hdf5_set_integer(group, "r_layer", grid->r_layer);
    write_axis(group, "r", grid->rows, grid->r);
    write_axis(group, "r_staggered", grid->rows, grid->r_staggered);
    double *z = allocate((size_t)grid->all_columns, sizeof *z);
    for (int column = 0; column < grid->all_columns; column++)
        z[column] = state_column_z(state, column - grid->first_column);
    write_axis(group, "z", grid->all_columns, z);
    for (int column = 0; column < grid->all_columns; column++)
        z[column] -= grid->dz / 2;
    write_axis(group, "z_staggered", grid->all_columns, z);
    free(z);
    hdf5_release(group);
}

static void write_quantity(Hdf5Node root, const Grid *grid, const Quantity *quantity)
{
    const FieldArray *array = quantity->array;
    hsize_t shape[] = {(hsize_t)array->slots, (hsize_t)array->rows, (hsize_t)grid->all_columns};
    hdf5_create_groups_above(root, quantity->name);
    Hdf5Node dataset = packed_write(root, quantity->name, HDF5_REAL, 3, shape, spans_of_field(grid, array));
    set_unit(dataset, quantity->unit, quantity->unit_si);
    hdf5_set_texts(dataset, "axisLabels", 3, (const char *[]){"slot", "r", "z"});
    hdf5_set_text(dataset, "r_axis", quantity->staggered_r ? "/grid/r_staggered" : "/grid/r");
    hdf5_set_text(dataset, "z_axis", quantity->staggered_z ? "/grid/z_staggered" : "/grid/z");
    hdf5_set_array(dataset, "position", H5T_NATIVE_DOUBLE, 2,
                   (double[]){quantity->staggered_r ? 1 : 0.5, quantity->staggered_z ? 0 : 0.5});
    hdf5_set_integer(dataset, "first_row", quantity->first_row);
    hdf5_set_integer(dataset, "parity", quantity->parity);
    hdf5_release(dataset);
}

static void write_accumulators(Hdf5Node root, const Accumulator *list)
{
    Hdf5Node group = hdf5_create_group(root, "accumulators");
    for (const Accumulator *sum = list; sum; sum = sum->next)
        hdf5_release(packed_write(group, sum->name, H5T_NATIVE_DOUBLE, 1, &(hsize_t){sum->count},
                                  spans_of_array(sum->values, sum->count, sizeof(double))));
    hdf5_release(group);
}

static bool is_terminal(const char *path)
{
    if (is_standard_stream(path))
        return isatty(STDOUT_FILENO);
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISCHR(file.st_mode))
        return false;
    int descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool terminal = isatty(descriptor);
    close(descriptor);
    return terminal;
}

void state_check_target(const char *path)
{
    if (is_terminal(path))
        fail(STATUS_BAD_INPUT, "a state cannot go to a terminal: use -o FILE, '> FILE' or a pipe");
    check_replaceable(path);
}

void state_save(State *state, const char *path)
{
    if (comm_is_root())
        state_check_target(path);
    Hdf5Node root = hdf5_create(path);
    write_header(root, state);
    write_deck(root, state->deck);
    write_grid(root, state);
    watch_write(root, &state->watch);
    Quantity quantities[QUANTITY_COUNT];
    int count = state_quantities(state, quantities);
    for (int q = 0; q < count; q++)
        write_quantity(root, &state->grid, &quantities[q]);
    Hdf5Node all_species = hdf5_create_group(root, "species");
    for (int s = 0; s < state->deck->species_count; s++)
        species_write(all_species, state, s);
    hdf5_release(all_species);
    if (state->accumulators)
        write_accumulators(root, state->accumulators);
    pieces_write(root, &state->pieces);
    hdf5_commit(root);
}
