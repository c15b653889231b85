#include "common/input/own_pulse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/input/image_waves.h"
#include "common/input/openpmd_file.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

enum { RANK = 3, MOST_SAMPLES = 1 << 28 };

static StateImageReader *read_state;

void set_state_image_reader(StateImageReader *reader)
{
    read_state = reader;
}

static ImageGrid grid_of(Hdf5Node record, Hdf5Node dataset, hsize_t shape[RANK])
{
    double spacing[2], offset[2];
    hdf5_get_shape(dataset, RANK, shape);
    attribute_numbers(record, "gridSpacing", 2, spacing);
    attribute_numbers(record, "gridGlobalOffset", 2, offset);
    if (shape[0] % 2 == 0 || shape[0] > 2 * PLANE_MODES + 1 || shape[1] < 2 || shape[2] < 2 ||
        (double)shape[0] * (double)shape[1] * (double)shape[2] > MOST_SAMPLES ||
        !(fmin(spacing[0], spacing[1]) > 1e-12 && fmax(spacing[0], spacing[1]) < 1))
        hdf5_refuse(dataset, NULL, "its shape or its gridSpacing is not that of a dump");
    return (ImageGrid){(int)shape[1], (int)shape[2], spacing[0] / UNIT_LENGTH, spacing[1] / UNIT_LENGTH,
                       (offset[1] + spacing[1] / 2) / UNIT_LENGTH};
}

// With `parts` doubles to a value, over `unit`.
static double *read_mesh(Hdf5Node dataset, hid_t type, const hsize_t shape[RANK], size_t parts, double unit)
{
    size_t count = shape[0] * shape[1] * shape[2] * parts;
    hdf5_require_shape(dataset, RANK, shape);
    double *values = allocate(count, sizeof *values);
    read_block(dataset, type, (hsize_t[RANK]){0}, shape, values);
    for (size_t n = 0; n < count; n++) {
        values[n] /= unit;
        if (!isfinite(values[n]))
            hdf5_refuse(dataset, NULL, "holds a value that is not finite");
    }
    return values;
}

static PulseImage read_envelope(Hdf5Node meshes)
{
    Hdf5Node dataset = hdf5_open_dataset(meshes, "laserEnvelope");
    hsize_t shape[RANK];
    const ImageGrid grid = grid_of(dataset, dataset, shape);
    hid_t type = complex_reading_type(hdf5_check(dataset, NULL, H5Dget_type(dataset.id)));
    if (type < 0)
        hdf5_refuse(dataset, NULL, "does not hold complex numbers");
    double *a = read_mesh(dataset, type, shape, 2, 1), omega = 0;
    H5Tclose(type);
    attribute_numbers(dataset, "angularFrequency", 1, &omega);
    double complex p[2];
    attribute_polarization(dataset, p);
    PulseImage image = image_of_envelope(grid, omega * UNIT_TIME, p, (double complex *)a);
    image_differentiate(&image);
    free(a);
    return image;
}

// Light that travels towards +z has Br = -Etheta.
static void require_forward(Hdf5Node meshes, const hsize_t shape[RANK], const double *et)
{
    if (!hdf5_has(meshes, "B"))
        return;
    double *br = read_mesh(hdf5_open_dataset(meshes, "B/r"), H5T_NATIVE_DOUBLE, shape, 1, UNIT_B);
    double forward = 0, backward = 0;
    for (size_t n = 0; n < shape[0] * shape[1] * shape[2]; n++) {
        forward += pow(et[n] - br[n], 2);
        backward += pow(et[n] + br[n], 2);
    }
    free(br);
    if (backward > 0.01 * forward)
        hdf5_refuse(meshes, NULL, "%.3g%% of its light travels towards -z; a file must hold a forward pulse",
                    100 * backward / (forward + backward));
}

static PulseImage read_field(Hdf5Node meshes)
{
    if (!hdf5_has(meshes, "E"))
        hdf5_refuse(meshes, NULL,
                    "has neither laserEnvelope nor E: write the dump with those in output.fields");
    Hdf5Node record = hdf5_open_group(meshes, "E"), radial = hdf5_open_dataset(record, "r");
    hsize_t shape[RANK];
    const ImageGrid grid = grid_of(record, radial, shape);
    if (shape[0] == 1)
        hdf5_refuse(meshes, NULL, "holds no light: it has no laserEnvelope, and E has only mode 0");
    double *er = read_mesh(radial, H5T_NATIVE_DOUBLE, shape, 1, UNIT_E),
           *et = read_mesh(hdf5_open_dataset(record, "t"), H5T_NATIVE_DOUBLE, shape, 1, UNIT_E);
    require_forward(meshes, shape, et);
    PulseImage image = image_of_field(grid, (int)shape[0] / 2 + 1, er, et);
    free(er);
    free(et);
    return image;
}

static PulseImage read_dump(const char *path)
{
    OpenpmdFile file = openpmd_open(path, -1, "meshesPath");
    PulseImage image = (hdf5_has(file.records, "laserEnvelope") ? read_envelope : read_field)(file.records);
    hdf5_close(file.root);
    return image;
}

static bool says(Hdf5Node root, const char *attribute, const char *text)
{
    char *words = hdf5_has_attribute(root, attribute) ? attribute_words(root, attribute) : NULL;
    bool same = words && strcmp(words, text) == 0;
    free(words);
    return same;
}

bool own_pulse_read(const char *path, LaserPlane *plane, uint64_t *hash)
{
    const double most_left_out = 0.02, fewest_waves = 4;
    if (!hdf5_is_file(path))
        return false;
    Hdf5Node root = hdf5_open(path);
    bool is_state = read_state && says(root, "format", "fdetd state"),
         is_dump = says(root, "software", "fdetd");
    hdf5_close(root);
    if (!is_state && !is_dump)
        return false;
    PulseImage image = is_state ? read_state(path) : read_dump(path);
    if (!(image.k0 * image.grid.nz * image.grid.dz > 2 * M_PI * fewest_waves))
        fail(STATUS_BAD_INPUT, "%s holds no light", path);
    if (image.left_out > most_left_out)
        fail(STATUS_BAD_INPUT, "%s: %.3g%% of its light has another polarization, and a pulse has only one",
             path, 100 * image.left_out);
    *plane = plane_of_image(&image);
    *hash = image.hash;
    free(image.values);
    return true;
}
