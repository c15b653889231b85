#include "common/base/hdf5_file.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { TEXT_LENGTH = 512, IMAGE_INCREMENT = 1 << 20, END_OF_FILE_OFFSET = 28, LIBRARY_BYTES = 8 << 20 };

// The library wants a name for a file in memory, and it must not be that of an existing file.
static const char IMAGE_NAME[] = "/dev/null/image";

struct Hdf5File {
    char *name;
    bool writing;
    Replacement *replacement; // NULL when reading, and on a rank that does not lead
    void *image;              // the whole file, if it is in memory
};

bool hdf5_has_signature(const void *bytes, size_t size)
{
    return size >= HDF5_SIGNATURE_SIZE && memcmp(bytes, "\211HDF\r\n\032\n", HDF5_SIGNATURE_SIZE) == 0;
}

bool hdf5_is_file(const char *path)
{
    char start[HDF5_SIGNATURE_SIZE];
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return hdf5_has_signature(start, size);
}

void hdf5_refuse(Hdf5Node node, const char *name, const char *format, ...)
{
    char message[TEXT_LENGTH], path[TEXT_LENGTH] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (node.id < 0 || H5Iget_name(node.id, path, sizeof path) < 0 || strcmp(path, "/") == 0)
        path[0] = '\0';
    fail(STATUS_BAD_INPUT, "%s: %s%s%s%s%s", node.file->name, path, name ? "/" : "", name ? name : "",
         name || path[0] ? ": " : "", message);
}

// Short of memory, the library may crash, or give an error that would pass for damage to the file.
static void require_spare_memory(void)
{
    void *spare = mmap(NULL, LIBRARY_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (spare == MAP_FAILED)
        out_of_memory(LIBRARY_BYTES, 1);
    munmap(spare, LIBRARY_BYTES);
}

// Keeps the innermost error, as the system words it if it came from there.
static herr_t keep_cause(unsigned depth, const H5E_error2_t *error, void *cause)
{
    if (depth == 0 && error->desc) {
        static const char MARK[] = "errno = ";
        const char *mark = strstr(error->desc, MARK);
        snprintf(cause, TEXT_LENGTH, "%s",
                 mark ? strerror((int)strtol(mark + strlen(MARK), NULL, 10)) : error->desc);
    }
    return 0;
}

int64_t hdf5_check(Hdf5Node node, const char *name, int64_t result)
{
    if (result >= 0)
        return result;
    require_spare_memory();
    char cause[TEXT_LENGTH] = "an error in HDF5";
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_cause, cause);
    if (node.file->writing)
        fail(STATUS_RUN_FAILED, "cannot write %s: %s", node.file->name, cause);
    hdf5_refuse(node, name, "damaged or unreadable: %s", cause);
}

static Hdf5Node new_root(const char *name)
{
    require_spare_memory();
    // After a failed write the library's own exit handler can crash, as it tries to close the file.
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0); // a file never makes us load code
    Hdf5File *file = allocate(1, sizeof *file);
    file->name = text_copy(name);
    return (Hdf5Node){H5I_INVALID_HID, file};
}

static void free_file(Hdf5File *file)
{
    H5Eclear2(H5E_DEFAULT); // the library would leak these when a thread ends
    free(file->image);
    free(file->name);
    free(file);
}

static hid_t access_list(Hdf5Node root)
{
    hid_t access = hdf5_check(root, NULL, H5Pcreate(H5P_FILE_ACCESS));
    // Files are only ever replaced by rename, and many cluster file systems have no locks.
    hdf5_check(root, NULL, H5Pset_file_locking(access, false, true));
    hdf5_check(root, NULL, H5Pset_fclose_degree(access, H5F_CLOSE_STRONG));
    return access;
}

// These callbacks make the library work on file->image itself, which it then neither copies nor frees.
// H5Fget_file_image() is no way to get the bytes: it leaves a wrong checksum in the superblock.
static void *image_allocate(size_t size, H5FD_file_image_op_t operation, void *owner)
{
    (void)operation;
    Hdf5File *file = owner;
    if (!file->image)
        file->image = reallocate(NULL, size, 1);
    return file->image;
}

static void *image_copy(void *to, const void *from, size_t size, H5FD_file_image_op_t operation, void *owner)
{
    (void)operation, (void)owner;
    return to == from ? to : memcpy(to, from, size);
}

static void *image_resize(void *image, size_t size, H5FD_file_image_op_t operation, void *owner)
{
    (void)operation;
    Hdf5File *file = owner;
    file->image = reallocate(image, size, 1);
    return file->image;
}

static herr_t image_keep(void *image, H5FD_file_image_op_t operation, void *owner)
{
    (void)image, (void)operation, (void)owner;
    return 0;
}

static void *owner_share(void *owner)
{
    return owner;
}

static herr_t owner_keep(void *owner)
{
    (void)owner;
    return 0;
}

static void keep_in_memory(Hdf5Node root, hid_t access)
{
    H5FD_file_image_callbacks_t callbacks = {image_allocate, image_copy, image_resize, image_keep,
                                             owner_share,    owner_keep, root.file};
    hdf5_check(root, NULL, H5Pset_fapl_core(access, IMAGE_INCREMENT, false));
    hdf5_check(root, NULL, H5Pset_file_image_callbacks(access, &callbacks));
}

Hdf5Node hdf5_create(const char *path)
{
    Replacement *replacement = comm_is_root() ? replacement_begin(path) : NULL;
    const char *temporary = replacement ? replacement->temporary : NULL;
    Hdf5Node root = new_root(replacement ? replacement->name : path);
    root.file->writing = true;
    root.file->replacement = replacement;
    hid_t access = access_list(root);
    // Only from this version on does all of a file's own structure have checksums.
    hdf5_check(root, NULL, H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
    if (!temporary)
        keep_in_memory(root, access);
    hid_t creation = hdf5_check(root, NULL, H5Pcreate(H5P_FILE_CREATE));
    hdf5_check(root, NULL, H5Pset_obj_track_times(creation, false));
    const char *name = temporary ? temporary : IMAGE_NAME;
    root.id = hdf5_check(root, NULL, H5Fcreate(name, H5F_ACC_TRUNC, creation, access));
    H5Pclose(creation);
    H5Pclose(access);
    return root;
}

void hdf5_write_back(Hdf5Node node)
{
    replacement_write_back(node.file->replacement);
}

// The image is padded: the true length is in its superblock.
static size_t image_length(const unsigned char *image)
{
    size_t length = 0;
    for (int byte = 7; byte >= 0; byte--)
        length = length << 8 | image[END_OF_FILE_OFFSET + byte];
    return length;
}

void hdf5_commit(Hdf5Node root)
{
    Hdf5File *file = root.file;
    hdf5_check(root, NULL, H5Fclose(root.id));
    if (file->replacement && file->image)
        replacement_write(file->replacement, file->image, image_length(file->image));
    if (file->replacement)
        replacement_commit(file->replacement);
    free_file(file);
}

static Hdf5Node open_root(Hdf5Node root, const char *name, hid_t access)
{
    root.id = hdf5_check(root, NULL, H5Fopen(name, H5F_ACC_RDONLY, access));
    H5Pclose(access);
    return root;
}

Hdf5Node hdf5_open(const char *path)
{
    Hdf5Node root = new_root(path);
    return open_root(root, path, access_list(root));
}

Hdf5Node hdf5_open_image(const char *name, void *bytes, size_t size)
{
    Hdf5Node root = new_root(name);
    root.file->image = bytes;
    hid_t access = access_list(root);
    keep_in_memory(root, access);
    hdf5_check(root, NULL, H5Pset_file_image(access, bytes, size));
    return open_root(root, IMAGE_NAME, access);
}

void hdf5_close(Hdf5Node root)
{
    hdf5_check(root, NULL, H5Fclose(root.id));
    free_file(root.file);
}

void hdf5_release(Hdf5Node node)
{
    hdf5_check(node, NULL, H5Oclose(node.id));
}
