// HDF5 files, on paths and through pipes. Calls are checked, and an error names the file and the object.
// A failure to write is STATUS_RUN_FAILED; a failure to read is STATUS_BAD_INPUT.
#pragma once

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Hdf5File Hdf5File;

// A file's root, or a group or dataset in it.
typedef struct {
    hid_t id;
    Hdf5File *file;
} Hdf5Node;

// A new file, whose bytes depend only on what is written. NULL or "-" is standard output.
// It replaces `path` at hdf5_commit(), before which every other node must be released.
// All ranks make the same calls, but only the root's file takes data and is kept.
Hdf5Node hdf5_create(const char *path);
void hdf5_commit(Hdf5Node root);

// Worth calling every few megabytes: see replacement_write_back().
void hdf5_write_back(Hdf5Node node);

// Opens a regular file to read.
Hdf5Node hdf5_open(const char *path);

// Opens the bytes of a file, and frees them at hdf5_close(). The name is for messages.
Hdf5Node hdf5_open_image(const char *name, void *bytes, size_t size);

// Closes a file that was opened to read, and any of its nodes that are left.
void hdf5_close(Hdf5Node root);

// Closes a group or a dataset.
void hdf5_release(Hdf5Node node);

// Whether bytes start as those of an HDF5 file do.
enum { HDF5_SIGNATURE_SIZE = 8 };
bool hdf5_has_signature(const void *bytes, size_t size);
bool hdf5_is_file(const char *path);

// Returns the result of a library call on the node, or on its child `name` if that is not NULL.
// Fails if the result is negative.
int64_t hdf5_check(Hdf5Node node, const char *name, int64_t result);

// Fails with STATUS_BAD_INPUT, as "FILE: /node/name: message". `name` may be NULL.
_Noreturn void hdf5_refuse(Hdf5Node node, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
