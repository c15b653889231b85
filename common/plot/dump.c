#include "common/plot/dump.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/hdf5_read.h"
#include "common/base/replace_file.h"
#include "common/diagnostics/arguments.h"
#include "common/input/openpmd_file.h"
#include "common/output/input.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

enum { SLOTS, ROWS, COLUMNS, RANK };

typedef struct {
    Hdf5Node root, meshes;
    Grid grid; // only what a slice needs
    double z_min;
} Dump;

bool is_dump(const char *path)
{
    struct stat status;
    if (is_standard_stream(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        strcmp(path, "/dev/stdin") == 0)
        return false;
    Input input = input_open(path, "a state file");
    Hdf5Node root = input_hdf5(&input);
    bool found = hdf5_has_attribute(root, "openPMD");
    hdf5_close(root);
    return found;
}

// r and z, in micrometres.
static void read_lengths(Hdf5Node record, const char *name, double lengths[2])
{
    attribute_numbers(record, name, 2, lengths);
    for (int axis = 0; axis < 2; axis++) {
        lengths[axis] /= UNIT_LENGTH;
        if (!(fabs(lengths[axis]) < 1e15))
            hdf5_refuse(record, NULL, "the attribute %s cannot be %g", name, lengths[axis] * UNIT_LENGTH);
    }
}

static void read_grid(Dump *dump, const char *name, bool vector)
{
    Hdf5Node record = vector ? hdf5_open_group(dump->meshes, name) : hdf5_open_dataset(dump->meshes, name);
    hsize_t shape[RANK];
    hdf5_get_shape(vector ? hdf5_open_dataset(record, "z") : record, RANK, shape);
    double spacing[2], offset[2];
    read_lengths(record, "gridSpacing", spacing);
    read_lengths(record, "gridGlobalOffset", offset);
    double cells = (double)shape[ROWS] * (double)shape[COLUMNS];
    if (shape[SLOTS] % 2 == 0 || shape[SLOTS] / 2 >= MAX_MODES || cells < 1 || cells > MAX_GRID_CELLS ||
        fmin(spacing[0], spacing[1]) <= 0)
        hdf5_refuse(record, NULL, "is not a grid of modes, rows and columns");

    Grid *grid = &dump->grid;
    *grid = (Grid){.modes = (int)(shape[SLOTS] / 2 + 1),
                   .slots = (int)shape[SLOTS],
                   .nr = (int)shape[ROWS],
                   .nz = (int)shape[COLUMNS],
                   .dz = spacing[1],
                   .r = allocate(shape[ROWS], sizeof(double)),
                   .r_staggered = allocate(shape[ROWS], sizeof(double))};
    for (int row = 0; row < grid->nr; row++) {
        grid->r[row] = (row + 0.5) * spacing[0];
        grid->r_staggered[row] = (row + 1) * spacing[0];
    }
    dump->z_min = offset[1];
}

// Of a complex mesh it adds the modulus.
static void add_mesh(Slice *slice, const Dump *dump, const char *path, bool is_complex, double factor,
                     Projection projection)
{
    const Grid *grid = &dump->grid;
    const hsize_t shape[RANK] = {is_complex ? 1 : (hsize_t)grid->slots, (hsize_t)grid->nr, (hsize_t)grid->nz};
    Hdf5Node dataset = hdf5_open_dataset(dump->meshes, path);
    hdf5_require_shape(dataset, RANK, shape);
    hid_t type = is_complex ? H5Dget_type(dataset.id) : H5Tcopy(H5T_NATIVE_DOUBLE);
    if (is_complex && H5Tget_size(type) != 2 * sizeof(double))
        hdf5_refuse(dataset, NULL, "does not hold complex numbers");
    double *values = allocate(shape[SLOTS] * shape[ROWS] * shape[COLUMNS], H5Tget_size(type));
    hdf5_check(dataset, NULL, H5Dread(dataset.id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    H5Tclose(type);

    FieldArray array = field_create((int)shape[SLOTS], grid->nr, grid->nz);
    const double *next = values;
    for (int slot = 0; slot < array.slots; slot++)
        for (int row = 0; row < grid->nr; row++)
            for (int i = 0; i < grid->nz; i++, next += is_complex ? 2 : 1)
                field_row(&array, slot, row)[i] = (real)(is_complex ? hypot(next[0], next[1]) : *next);
    slice_add(slice, &array, factor, projection);
    field_free(&array);
    free(values);
}

static const char *record_of(const MapField *field)
{
    if (field->shown == SHOW_LASER)
        return "laserEnvelope";
    if (map_field_is_of_species(field))
        return "rho";
    return field->name[0] == 'E' ? "E" : field->name[0] == 'B' ? "B" : "J";
}

static void add_component(Slice *slice, const Dump *dump, const MapField *field, Shown component, double sign,
                          Projection projection)
{
    const char path[] = {*record_of(field), '/', "rtz"[component - SHOW_R], '\0'};
    add_mesh(slice, dump, path, false, sign, projection);
}

// The laser's amplitude is that of each component, as a deck's a0 is.
static double amplitude_per_modulus(const Dump *dump)
{
    Hdf5Node envelope = hdf5_open_dataset(dump->meshes, "laserEnvelope");
    return hdf5_has_attribute(envelope, "modulusOverA0")
               ? 1 / hdf5_get_double(envelope, "modulusOverA0", 1, 2)
               : 1;
}

static Layer read_layer(const Dump *dump, const MapField *field, FieldView view, Rectangle area)
{
    Slice slice = slice_create(&dump->grid, view.theta, view.mode);
    bool density = field->shown == SHOW_DENSITY, x = field->shown == SHOW_X;
    if (field->shown == SHOW_LASER) {
        add_mesh(&slice, dump, record_of(field), true, amplitude_per_modulus(dump), TIMES_ONE);
    } else if (map_field_is_of_species(field)) {
        double factor = density ? -1 / (ELEMENTARY_CHARGE * field->unit_si) : 1;
        add_mesh(&slice, dump, record_of(field), false, factor, TIMES_ONE);
    } else if (x || field->shown == SHOW_Y) {
        add_component(&slice, dump, field, SHOW_R, 1, x ? TIMES_COSINE : TIMES_SINE);
        add_component(&slice, dump, field, SHOW_T, x ? -1 : 1, x ? TIMES_SINE : TIMES_COSINE);
    } else {
        add_component(&slice, dump, field, field->shown, 1, TIMES_ONE);
    }
    Layer layer = layer_of_slice(slice, field, area);
    if (density)
        layer.axis.name = "−ρ/e";
    return layer;
}

static void require_field(const Dump *dump, const char *path, const MapField *field)
{
    if (strstr(field->name, "_raw"))
        fail(STATUS_BAD_INPUT, "%s: a dump holds no raw currents; plot a state after fd-deposit", path);
    if (hdf5_has(dump->meshes, record_of(field)))
        return;
    if (field->shown == SHOW_LASER)
        fail(
            STATUS_BAD_INPUT,
            "%s holds no laser envelope; for a laser with model = field, draw -f Ex or -f Ey, or plot states",
            path);
    fail(STATUS_BAD_INPUT, "%s holds no %s; the deck's output.fields chooses what a dump holds", path,
         record_of(field));
}

static Hdf5Node open_iteration(Hdf5Node root, int64_t *step)
{
    char name[32] = "";
    Hdf5Node data = hdf5_open_group(root, "data");
    hdf5_check(
        data, NULL,
        H5Lget_name_by_idx(data.id, ".", H5_INDEX_NAME, H5_ITER_INC, 0, name, sizeof name, H5P_DEFAULT));
    *step = strtoll(name, NULL, 10);
    return hdf5_open_group(data, name);
}

Frame frame_of_dump(const char *path, const MapField *field, const PlotRequest *request, Rectangle area)
{
    Frame frame = {.area = area};
    Dump dump = {.root = hdf5_open(path)};
    char software[16];
    hdf5_get_text(dump.root, "software", software, sizeof software);
    if (strcmp(software, "fdetd") != 0)
        fail(STATUS_BAD_INPUT, "%s: only fdetd's own dumps can be drawn", path);
    if (request->species)
        fail(STATUS_BAD_INPUT, "%s: --species needs a state, as a dump's rho is the sum of all species",
             path);
    Hdf5Node iteration = open_iteration(dump.root, &frame.clock.step);
    dump.meshes = hdf5_open_group(iteration, "fields");
    if (!field)
        field = map_field_find(hdf5_has(dump.meshes, "rho")             ? "density"
                               : hdf5_has(dump.meshes, "laserEnvelope") ? "a"
                                                                        : "Ez");
    require_field(&dump, path, field);
    const MapField *laser = map_field_find("a");
    if (field == laser && request->mode >= 0)
        fail(STATUS_BAD_INPUT, "--mode: the laser's amplitude a has no modes");
    read_grid(&dump, record_of(field), field != laser && !map_field_is_of_species(field));

    const Deck deck = {.grid.modes = dump.grid.modes};
    const FieldView view = parse_view(&deck, NULL, request->theta, request->mode);
    frame.theta = view.theta;
    frame.z = (Range){dump.z_min, dump.z_min + dump.grid.nz * dump.grid.dz};
    frame.r_max = dump.grid.r_staggered[dump.grid.nr - 1];
    frame.layers[LAYER_FIELD] = read_layer(&dump, field, view, area);
    if (request->laser && field != laser) {
        require_field(&dump, path, laser);
        frame.layers[LAYER_LASER] = read_layer(&dump, laser, WHOLE_FIELD, area);
    }
    frame.title = moment_title(request, NULL, hdf5_get_double(iteration, "time", 0, 1e10), &frame.clock);
    free(dump.grid.r);
    free(dump.grid.r_staggered);
    hdf5_close(dump.root);
    return frame;
}
