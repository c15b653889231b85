#include "common/input/openpmd_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "kernels/base/memory.h"

enum { MOST_TEXT_BYTES = 1 << 16 };

static herr_t add_name(hid_t group, const char *name, const H5L_info_t *link, void *names)
{
    (void)group, (void)link;
    add_word((char **)names, name);
    return 0;
}

char *child_names(Hdf5Node group)
{
    char *names = NULL;
    hdf5_check(group, NULL, H5Literate(group.id, H5_INDEX_NAME, H5_ITER_INC, NULL, add_name, (void *)&names));
    return names;
}

bool is_dataset(Hdf5Node node)
{
    return H5Iget_type(node.id) == H5I_DATASET;
}

void attribute_numbers(Hdf5Node node, const char *name, int count, double *values)
{
    hid_t attribute = hdf5_open_attribute(node, name);
    if (hdf5_attribute_count(node, attribute) != count || H5Aread(attribute, H5T_NATIVE_DOUBLE, values) < 0)
        hdf5_refuse(node, NULL, "the attribute %s should hold %d number%s", name, count,
                    count == 1 ? "" : "s");
    H5Aclose(attribute);
    for (int n = 0; n < count; n++)
        if (!isfinite(values[n]))
            hdf5_refuse(node, NULL, "the attribute %s is not finite", name);
}

double attribute_number_or(Hdf5Node node, const char *name, double fallback)
{
    if (hdf5_has_attribute(node, name))
        attribute_numbers(node, name, 1, &fallback);
    return fallback;
}

char *attribute_words(Hdf5Node node, const char *name)
{
    hid_t attribute = hdf5_open_attribute(node, name), type = hdf5_check(node, name, H5Aget_type(attribute));
    bool variable = H5Tis_variable_str(type) > 0;
    size_t count = (size_t)hdf5_attribute_count(node, attribute), width = H5Tget_size(type);
    if (H5Tget_class(type) != H5T_STRING || count == 0 || count > MOST_TEXT_BYTES / (width + 1))
        hdf5_refuse(node, NULL, "the attribute %s should hold text", name);
    char *bytes = allocate(count, width), *words = NULL;
    hdf5_check(node, name, H5Aread(attribute, type, bytes));
    for (size_t n = 0; n < count; n++) {
        char *own = variable ? ((char **)(void *)bytes)[n] : NULL;
        char *word =
            variable ? text_copy(own ? own : "") : text_format("%.*s", (int)width, bytes + n * width);
        add_word(&words, trim(word));
        free(word);
        H5free_memory(own);
    }
    free(bytes);
    H5Tclose(type);
    H5Aclose(attribute);
    return words;
}

hid_t complex_reading_type(hid_t stored)
{
    hid_t type = H5I_INVALID_HID;
    if (H5Tget_class(stored) == H5T_COMPOUND && H5Tget_nmembers(stored) == 2) {
        type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
        for (unsigned part = 0; part < 2; part++) {
            char *name = H5Tget_member_name(stored, part);
            H5Tinsert(type, name, part * sizeof(double), H5T_NATIVE_DOUBLE);
            H5free_memory(name);
        }
    }
    H5Tclose(stored);
    return type;
}

void attribute_polarization(Hdf5Node dataset, double complex p[2])
{
    hid_t attribute = hdf5_open_attribute(dataset, "polarization");
    hid_t type = complex_reading_type(hdf5_check(dataset, NULL, H5Aget_type(attribute)));
    p[0] = p[1] = 0;
    if (type < 0) {
        double parts[2];
        attribute_numbers(dataset, "polarization", 2, parts);
        p[0] = parts[0];
        p[1] = parts[1];
    } else {
        if (hdf5_attribute_count(dataset, attribute) == 2)
            hdf5_check(dataset, "polarization", H5Aread(attribute, type, p));
        H5Tclose(type);
    }
    H5Aclose(attribute);
    double norm = hypot(cabs(p[0]), cabs(p[1]));
    if (!isnormal(norm))
        hdf5_refuse(dataset, NULL, "the attribute polarization should hold two numbers, not both 0");
    p[0] /= norm;
    p[1] /= norm;
}

void read_block(Hdf5Node dataset, hid_t type, const hsize_t *start, const hsize_t *count, void *values)
{
    hid_t block = hdf5_check(dataset, NULL, H5Dget_space(dataset.id));
    hdf5_check(dataset, NULL, H5Sselect_hyperslab(block, H5S_SELECT_SET, start, NULL, count, NULL));
    hid_t packed =
        hdf5_check(dataset, NULL, H5Screate_simple(H5Sget_simple_extent_ndims(block), count, NULL));
    hdf5_check(dataset, NULL, H5Dread(dataset.id, type, packed, block, H5P_DEFAULT, values));
    H5Sclose(packed);
    H5Sclose(block);
}

static Hdf5Node open_iteration(Hdf5Node root, int64_t wanted)
{
    Hdf5Node data = hdf5_open_group(root, "data");
    char *names = child_names(data), *copy = text_copy(names ? names : ""), *rest = copy;
    const char *chosen = NULL;
    int64_t last = -1;
    while (rest) {
        char *name = strsep(&rest, " "), *end = NULL;
        int64_t step = strtoll(name, &end, 10);
        if (*name && !*end && (wanted < 0 ? step > last : step == wanted)) {
            chosen = name;
            last = step;
        }
    }
    if (!chosen && wanted < 0)
        hdf5_refuse(data, NULL, "holds no iteration");
    if (!chosen)
        hdf5_refuse(data, NULL, "the iteration %" PRId64 " is missing; it has: %s", wanted,
                    excerpt(names ? names : "none"));
    Hdf5Node iteration = hdf5_open_group(data, chosen);
    free(copy);
    free(names);
    return iteration;
}

OpenpmdFile openpmd_open(const char *path, int64_t iteration, const char *path_attribute)
{
    if (!hdf5_is_file(path))
        fail(STATUS_BAD_INPUT, "%s is not an HDF5 file; openPMD in ADIOS2 or JSON must be converted first",
             path);
    Hdf5Node root = hdf5_open(path);
    if (!hdf5_has_attribute(root, "openPMD"))
        hdf5_refuse(root, NULL, "this is not an openPMD file: the attribute openPMD is missing%s",
                    hdf5_has_attribute(root, "last_stage") ? ". `fd-diag openpmd` makes one of a state" : "");
    if (!hdf5_has_attribute(root, path_attribute))
        hdf5_refuse(root, NULL, "it holds no %s: the attribute %s is missing",
                    strcmp(path_attribute, "meshesPath") == 0 ? "meshes" : "particles", path_attribute);
    char *group = attribute_words(root, path_attribute);
    for (size_t end = strlen(group); end > 0 && group[end - 1] == '/'; end--)
        group[end - 1] = '\0';
    OpenpmdFile file = {root, hdf5_open_group(open_iteration(root, iteration), group)};
    free(group);
    return file;
}
