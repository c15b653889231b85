// Files that appear whole or not at all. Every failure here is STATUS_RUN_FAILED, with path and cause.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The new content of a file, while it is written. It is removed if the program exits before the commit.
typedef struct Replacement {
    char *name;      // for messages
    char *temporary; // beside the target; NULL if that is a pipe or a device, which is written directly
    char *target;    // the path, with links followed
    int descriptor;  // open for writing
    struct Replacement *next;
} Replacement;

// Whether a path is NULL or "-", which stand for standard input or output.
bool is_standard_stream(const char *path);

// Whether both are names of one plain file. A standard stream as `path` is none.
bool is_same_file(const char *path, const char *other);

// Whether writing to the path adds to standard output: so it does for "-", and for a link such as
// /dev/stdout.
bool is_standard_output(const char *path);

// The one name of the file that writing to the path would replace or make: from the root, and with every link
// followed. Neither the file nor its folders need exist. The caller frees it.
char *resolved_path(const char *path);

// Write through replacement_write(), the descriptor, or the temporary's name. The folder must exist.
Replacement *replacement_begin(const char *path);
void replacement_write(Replacement *replacement, const void *bytes, size_t size);

// Lets the disk start on what has been written so far, so that the commit has less to wait for.
void replacement_write_back(const Replacement *replacement);

// Puts the content on the disk, renames it over the target, and frees the replacement.
void replacement_commit(Replacement *replacement);

// Begins, writes and commits.
void replace_file(const char *path, const void *bytes, size_t size);

// Gives a file a second name, in place of any file of that name. It is copied if it cannot be linked.
void link_or_copy(const char *from, const char *to);

// A file that is absent already is no failure.
void remove_file(const char *path);

// Fails now if replacement_begin() would later. Changes nothing.
void check_replaceable(const char *path);

// The length of NAME in a file name that has the form of NAME's temporary, or else 0.
size_t temporary_stem_length(const char *file_name);

// Like mkdir -p.
void make_folders(const char *path);
