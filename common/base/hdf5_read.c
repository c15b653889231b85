#include "common/base/hdf5_read.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { PATH_LENGTH = 512, SHAPE_LENGTH = 24 * H5S_MAX_RANK };

// The library takes a missing group on the way for an error.
bool hdf5_has(Hdf5Node parent, const char *path)
{
    const char *slash = strrchr(path, '/');
    if (slash && slash > path) {
        char group[PATH_LENGTH];
        snprintf(group, sizeof group, "%.*s", (int)(slash - path), path);
        if (!hdf5_has(parent, group))
            return false;
    }
    return hdf5_check(parent, path, H5Lexists(parent.id, path, H5P_DEFAULT)) > 0;
}

static void require_plain_links(Hdf5Node parent, const char *path)
{
    for (size_t end = 1; end <= strlen(path); end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        char part[PATH_LENGTH];
        snprintf(part, sizeof part, "%.*s", (int)end, path);
        if (!hdf5_has(parent, part))
            hdf5_refuse(parent, path, "is missing");
        H5L_info_t link;
        hdf5_check(parent, part, H5Lget_info(parent.id, part, &link, H5P_DEFAULT));
        if (link.type != H5L_TYPE_HARD)
            hdf5_refuse(parent, part, "is a link to another place");
    }
}

Hdf5Node hdf5_open_object(Hdf5Node parent, const char *path)
{
    require_plain_links(parent, path);
    return (Hdf5Node){hdf5_check(parent, path, H5Oopen(parent.id, path, H5P_DEFAULT)), parent.file};
}

static Hdf5Node open_object(Hdf5Node parent, const char *path, H5I_type_t kind)
{
    Hdf5Node object = hdf5_open_object(parent, path);
    if (H5Iget_type(object.id) != kind)
        hdf5_refuse(parent, path, "is not a %s", kind == H5I_GROUP ? "group" : "dataset");
    return object;
}

Hdf5Node hdf5_open_group(Hdf5Node parent, const char *path)
{
    return open_object(parent, path, H5I_GROUP);
}

Hdf5Node hdf5_open_dataset(Hdf5Node parent, const char *path)
{
    return open_object(parent, path, H5I_DATASET);
}

void hdf5_get_shape(Hdf5Node dataset, int rank, hsize_t *shape)
{
    hid_t space = hdf5_check(dataset, NULL, H5Dget_space(dataset.id));
    int found = H5Sget_simple_extent_ndims(space);
    if (found == rank)
        H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    if (found != rank)
        hdf5_refuse(dataset, NULL, "has the wrong shape: %d dimensions in place of %d", found, rank);
}

static void describe_shape(char text[SHAPE_LENGTH], int rank, const hsize_t *shape)
{
    for (int axis = 0, used = 0; axis < rank; axis++)
        used += snprintf(text + used, (size_t)(SHAPE_LENGTH - used), "[%" PRIu64 "]", (uint64_t)shape[axis]);
}

void hdf5_require_shape(Hdf5Node dataset, int rank, const hsize_t *shape)
{
    hsize_t found[H5S_MAX_RANK];
    hdf5_get_shape(dataset, rank, found);
    if (memcmp(found, shape, (size_t)rank * sizeof *shape) != 0) {
        char is[SHAPE_LENGTH], should[SHAPE_LENGTH];
        describe_shape(is, rank, found);
        describe_shape(should, rank, shape);
        hdf5_refuse(dataset, NULL, "has the wrong shape: %s in place of %s", is, should);
    }
}

void hdf5_require_type(Hdf5Node dataset, hid_t type)
{
    hid_t found = hdf5_check(dataset, NULL, H5Dget_type(dataset.id));
    bool same = H5Tequal(found, type) > 0;
    H5Tclose(found);
    if (!same)
        hdf5_refuse(dataset, NULL, "has the wrong type: it should hold %zu-bit %s", 8 * H5Tget_size(type),
                    H5Tget_class(type) == H5T_FLOAT     ? "floats"
                    : H5Tget_sign(type) == H5T_SGN_NONE ? "unsigned integers"
                                                        : "integers");
}

bool hdf5_has_attribute(Hdf5Node node, const char *name)
{
    return hdf5_check(node, NULL, H5Aexists(node.id, name)) > 0;
}

hid_t hdf5_open_attribute(Hdf5Node node, const char *name)
{
    if (!hdf5_has_attribute(node, name))
        hdf5_refuse(node, NULL, "the attribute %s is missing", name);
    return hdf5_check(node, name, H5Aopen(node.id, name, H5P_DEFAULT));
}

int64_t hdf5_attribute_count(Hdf5Node node, hid_t attribute)
{
    hid_t space = hdf5_check(node, NULL, H5Aget_space(attribute));
    int64_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    return count;
}

static void get_scalar(Hdf5Node node, const char *name, hid_t type, void *value)
{
    hid_t attribute = hdf5_open_attribute(node, name),
          stored = hdf5_check(node, name, H5Aget_type(attribute));
    bool fits = hdf5_attribute_count(node, attribute) == 1 && H5Tget_class(stored) == H5Tget_class(type) &&
                H5Tis_variable_str(stored) == 0;
    H5Tclose(stored);
    if (!fits)
        hdf5_refuse(node, NULL, "the attribute %s has the wrong type or shape", name);
    hdf5_check(node, name, H5Aread(attribute, type, value));
    H5Aclose(attribute);
}

int64_t hdf5_get_integer(Hdf5Node node, const char *name, int64_t lowest, int64_t highest)
{
    int64_t value = 0;
    get_scalar(node, name, H5T_NATIVE_INT64, &value);
    if (value < lowest || value > highest)
        hdf5_refuse(node, NULL, "the attribute %s cannot be %" PRId64, name, value);
    return value;
}

double hdf5_get_double(Hdf5Node node, const char *name, double lowest, double highest)
{
    double value = 0;
    get_scalar(node, name, H5T_NATIVE_DOUBLE, &value);
    if (!(value >= lowest && value <= highest))
        hdf5_refuse(node, NULL, "the attribute %s cannot be %g", name, value);
    return value;
}

void hdf5_get_text(Hdf5Node node, const char *name, char *text, size_t size)
{
    hid_t type = hdf5_check(node, name, H5Tcopy(H5T_C_S1));
    hdf5_check(node, name, H5Tset_size(type, size));
    get_scalar(node, name, type, text);
    H5Tclose(type);
}
