// The library's results go unchecked: an edit that it refuses is just one edit fewer.
#include "tests/fuzz/edits.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/output/chunks.h"
#include "common/output/codec.h"
#include "common/output/texts.h"
#include "kernels/base/real.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { MOST_EDITS = 4, MOST_OBJECTS = 128, PATH_LENGTH = 64, MOST_CHUNK_BYTES = 1 << 20 };

typedef struct {
    const uint8_t *at, *end;
    hid_t file;
    char objects[MOST_OBJECTS][PATH_LENGTH];
    size_t object_count;
} Editor;

static size_t choose(Editor *editor, size_t choices)
{
    size_t value = 0;
    for (size_t reach = 1; reach < choices && editor->at < editor->end; reach <<= 8)
        value += reach * *editor->at++;
    return choices ? value % choices : 0;
}

// Near the old value, or at one of the edges where checks and arithmetic go wrong.
static double choose_number(Editor *editor, double old)
{
    static const double EDGES[] = {0, 1, 16, 0x1p31, 0x1p44, 0x1p56, 1e154, DBL_MAX, DBL_MIN, INFINITY, NAN};
    double sign = choose(editor, 2) ? -1 : 1;
    switch (choose(editor, 4)) {
    case 0: return old + sign * (double)choose(editor, 256);
    case 1: return old + sign * (double)choose(editor, 256) / 128;
    case 2: return sign * ldexp(old, (int)choose(editor, 128) - 64);
    default: return sign * EDGES[choose(editor, COUNT(EDGES))];
    }
}

static char *choose_text(Editor *editor)
{
    size_t length = 0, left = (size_t)(editor->end - editor->at);
    while (length < left && editor->at[length] != '\n')
        length++;
    char *text = text_format("%.*s", (int)length, (const char *)editor->at);
    editor->at += length + (length < left);
    return text;
}

static hid_t choose_type(Editor *editor, hid_t old)
{
    hid_t types[] = {old,          H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE, H5T_NATIVE_UINT64,
                     H5T_STD_I8LE, H5T_IEEE_F64BE,   H5T_C_S1};
    return types[choose(editor, COUNT(types))];
}

static const char *choose_object(Editor *editor)
{
    return editor->objects[choose(editor, editor->object_count)];
}

static void set_attribute(Editor *editor)
{
    static const char *const GROUPS[] = {"/", "species/electrons"};
    static const char *const WORDS[] = {"push", "deposit", "correct", "envelope", "fields", ""};
    hid_t group = H5Oopen(editor->file, GROUPS[choose(editor, COUNT(GROUPS))], H5P_DEFAULT);
    hid_t attribute =
        H5Aopen_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, choose(editor, 9), H5P_DEFAULT, H5P_DEFAULT);
    hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
    bool scalar = H5Sget_simple_extent_npoints(space) == 1;
    char text[PATH_LENGTH] = "";
    double number = 0;
    if (choose(editor, 8) == 7) {
        H5Aget_name(attribute, sizeof text, text);
        H5Aclose(attribute);
        H5Adelete(group, text);
        H5Sset_extent_simple(space, 1, &(hsize_t){choose(editor, 3)}, NULL);
        attribute = H5Acreate2(group, text, choose_type(editor, type), space, H5P_DEFAULT, H5P_DEFAULT);
    } else if (scalar && H5Tget_class(type) == H5T_STRING) {
        snprintf(text, sizeof text, "%s", WORDS[choose(editor, COUNT(WORDS))]);
        H5Awrite(attribute, type, text);
    } else if (scalar && H5Aread(attribute, H5T_NATIVE_DOUBLE, &number) >= 0) {
        H5Awrite(attribute, H5T_NATIVE_DOUBLE, &(double){choose_number(editor, number)});
    }
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    H5Oclose(group);
}

static const hsize_t ORIGIN[H5S_MAX_RANK];
static unsigned char chunk[MOST_CHUNK_BYTES];

// Returns the size of the dataset's first chunk, or 0.
static size_t read_first_chunk(hid_t dataset)
{
    hsize_t size = 0;
    uint32_t skipped = 0;
    bool good = H5Dget_chunk_storage_size(dataset, ORIGIN, &size) >= 0 && size > CHECKSUM_SIZE &&
                size <= sizeof chunk && H5Dread_chunk(dataset, H5P_DEFAULT, ORIGIN, &skipped, chunk) >= 0;
    return good ? size : 0;
}

static void set_value(Editor *editor)
{
    hid_t dataset = H5Dopen2(editor->file, choose_object(editor), H5P_DEFAULT), type = H5Dget_type(dataset);
    size_t size = read_first_chunk(dataset), bytes = size ? ZSTD_getFrameContentSize(chunk, size) : 0;
    if (bytes >= sizeof(double) && bytes < sizeof chunk / 2) {
        Codec codec = codec_create(bytes / sizeof(double), sizeof(double));
        codec_unpack(&codec, chunk, size);
        size_t item = choose(editor, codec.count);
        if (H5Tget_class(type) == H5T_FLOAT)
            ((double *)codec.plain)[item] = choose_number(editor, ((double *)codec.plain)[item]);
        else // moving a count keeps the total
            for (uint64_t change = (uint64_t)1 << choose(editor, 64), n = 0; n < 2; n++, change = -change)
                ((uint64_t *)codec.plain)[n ? choose(editor, codec.count) : item] += change;
        H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, ORIGIN, codec_pack(&codec, chunk), chunk);
        codec_free(&codec);
    }
    H5Tclose(type);
    H5Dclose(dataset);
}

static void set_stored_byte(Editor *editor)
{
    hid_t dataset = H5Dopen2(editor->file, choose_object(editor), H5P_DEFAULT);
    size_t size = read_first_chunk(dataset);
    if (size) {
        size_t place = choose(editor, size - CHECKSUM_SIZE);
        chunk[place] = (unsigned char)choose(editor, 256);
        size = checksum_append(chunk, size - CHECKSUM_SIZE - choose(editor, 2));
        H5Dwrite_chunk(dataset, H5P_DEFAULT, choose(editor, 8) == 7, ORIGIN, size, chunk);
    }
    H5Dclose(dataset);
}

// The same first chunk, in a dataset of another shape, type or storage.
static void redeclare(Editor *editor)
{
    const char *path = choose_object(editor);
    hid_t old = H5Dopen2(editor->file, path, H5P_DEFAULT);
    hid_t type = H5Dget_type(old), space = H5Dget_space(old), creation = H5Dget_create_plist(old);
    hsize_t shape[MAX_RANK] = {1, 1, 1}, chunk_shape[MAX_RANK] = {1, 1, 1};
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Pget_chunk(creation, MAX_RANK, chunk_shape);
    size_t size = read_first_chunk(old), axis = choose(editor, MAX_RANK);
    switch (choose(editor, 5)) {
    case 0: rank = 1 + (int)axis; break;
    case 1: shape[axis] = choose(editor, 1 << 16); break;
    case 2: chunk_shape[axis] = (hsize_t)1 << choose(editor, 28); break;
    case 3: H5Premove_filter(creation, H5Z_FILTER_ALL); break;
    default: break;
    }
    // An unlimited extent allows chunks that are larger than the dataset.
    H5Sset_extent_simple(space, larger(rank, 1), shape,
                         (hsize_t[]){H5S_UNLIMITED, H5S_UNLIMITED, H5S_UNLIMITED});
    H5Pset_chunk(creation, rank, chunk_shape);
    H5Dclose(old);
    H5Ldelete(editor->file, path, H5P_DEFAULT);
    hid_t dataset =
        H5Dcreate2(editor->file, path, choose_type(editor, type), space, H5P_DEFAULT, creation, H5P_DEFAULT);
    if (size && H5Sget_simple_extent_npoints(space) > 0)
        H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, ORIGIN, size, chunk);
    H5Dclose(dataset);
    H5Pclose(creation);
    H5Sclose(space);
    H5Tclose(type);
}

// Removes an object, or puts another in its place.
static void relink(Editor *editor)
{
    const char *path = choose_object(editor), *other = choose_object(editor);
    H5Ldelete(editor->file, path, H5P_DEFAULT);
    if (choose(editor, 4) < 3)
        H5Lcreate_hard(editor->file, other, editor->file, path, H5P_DEFAULT, H5P_DEFAULT);
    else
        H5Lcreate_soft(other, editor->file, path, H5P_DEFAULT, H5P_DEFAULT);
}

static void set_override(Editor *editor)
{
    char *text = choose_text(editor);
    if (H5Ldelete(editor->file, "deck/overrides", H5P_DEFAULT) >= 0)
        texts_write((Hdf5Node){editor->file, NULL}, "deck/overrides", &text, 1);
    free(text);
}

static herr_t list_object(hid_t group, const char *path, const H5L_info_t *link, void *context)
{
    (void)group, (void)link;
    Editor *editor = context;
    if (editor->object_count < MOST_OBJECTS && strncmp(path, "grid", strlen("grid")) != 0)
        snprintf(editor->objects[editor->object_count++], PATH_LENGTH, "%s", path);
    return 0;
}

void edit_state_file(const char *path, const uint8_t *bytes, size_t size)
{
    static void (*const EDITS[])(Editor *) = {set_override,    set_attribute, set_value,
                                              set_stored_byte, redeclare,     relink};
    Editor editor = {.at = bytes, .end = bytes + size, .file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT)};
    if (editor.file < 0)
        abort();
    H5Lvisit(editor.file, H5_INDEX_NAME, H5_ITER_INC, list_object, &editor);
    for (int n = 0; n < MOST_EDITS && editor.at < editor.end; n++)
        EDITS[choose(&editor, COUNT(EDITS))](&editor);
    H5Fclose(editor.file);
}
