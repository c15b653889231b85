#include "common/base/replace_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "kernels/base/memory.h"

// Readers of a series open every *.h5 in its folder, so a temporary ends otherwise.
#define RANDOM_PART ".XXXXXX"
#define TEMPORARY_ENDING ".part"

enum { MAX_LINKS = 40, MAX_STEM = 200, COPY_BLOCK = 1 << 20 };

static Replacement *unfinished;

static void remove_unfinished(void)
{
    for (const Replacement *replacement = unfinished; replacement; replacement = replacement->next)
        if (replacement->temporary)
            unlink(replacement->temporary);
}

static _Noreturn void cannot_write(const char *name)
{
    fail(STATUS_RUN_FAILED, "cannot write %s: %s", name, strerror(errno));
}

bool is_standard_stream(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return !is_standard_stream(path) && stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// Up to and including the last slash.
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static char *folder_of(const char *path)
{
    return text_format("%.*s.", folder_length(path), path);
}

// A link stays a link, also one whose target does not exist yet.
static char *follow_links(const char *path)
{
    char *target = text_copy(path);
    for (int links = 0; links < MAX_LINKS; links++) {
        char content[PATH_MAX] = "";
        if (readlink(target, content, sizeof content - 1) < 0)
            return target;
        char *next = text_format("%.*s%s", content[0] == '/' ? 0 : folder_length(target), target, content);
        free(target);
        target = next;
    }
    errno = ELOOP;
    cannot_write(path);
}

char *resolved_path(const char *path)
{
    char *real = realpath(path, NULL);
    if (real || errno != ENOENT || strcmp(path, ".") == 0)
        return real ? real : text_copy(path);
    char *target = follow_links(path);
    int length = folder_length(target);
    const char *name = target + length;
    char *parent = length ? text_format("%.*s", length > 1 ? length - 1 : 1, target) : text_copy(".");
    char *folder = resolved_path(parent);
    if (strcmp(name, "..") == 0 && folder_length(folder) > 0)
        real = text_format("%.*s", folder_length(folder) > 1 ? folder_length(folder) - 1 : 1, folder);
    else if (!*name || strcmp(name, ".") == 0)
        real = text_copy(folder);
    else
        real = text_format("%s/%s", strcmp(folder, "/") == 0 ? "" : folder, name);
    // After a "..", the path may be back among files that exist.
    char *existing = realpath(real, NULL);
    free(existing ? real : NULL);
    free(folder);
    free(parent);
    free(target);
    return existing ? existing : real;
}

// As /dev/stdout does. The file that the shell opened must not be renamed away.
static bool links_to_stream(const char *path, int stream)
{
    struct stat link, file, opened;
    return lstat(path, &link) == 0 && S_ISLNK(link.st_mode) && stat(path, &file) == 0 &&
           fstat(stream, &opened) == 0 && file.st_dev == opened.st_dev && file.st_ino == opened.st_ino;
}

bool is_standard_output(const char *path)
{
    return is_standard_stream(path) || links_to_stream(path, STDOUT_FILENO);
}

static bool is_special(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && !S_ISREG(file.st_mode);
}

void check_replaceable(const char *path)
{
    if (is_standard_stream(path) && (fcntl(STDOUT_FILENO, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        cannot_write("standard output");
    }
    if (is_standard_output(path) || links_to_stream(path, STDERR_FILENO))
        return;
    struct stat file;
    if (stat(path, &file) == 0 && S_ISDIR(file.st_mode)) {
        errno = EISDIR;
        cannot_write(path);
    }
    // A rename would pay no heed to a file's write protection.
    if (access(path, W_OK) != 0 && errno != ENOENT)
        cannot_write(path);
    if (is_special(path))
        return;
    char *target = follow_links(path);
    char *folder = folder_of(target);
    if (access(folder, W_OK | X_OK) != 0)
        cannot_write(path);
    free(folder);
    free(target);
}

static mode_t permissions_for(const char *target)
{
    struct stat file;
    if (stat(target, &file) == 0)
        return file.st_mode & ACCESSPERMS;
    mode_t mask = umask(0);
    umask(mask);
    return DEFFILEMODE & ~mask;
}

static void open_temporary(Replacement *replacement)
{
    const char *target = replacement->target;
    char *name = text_format("%.*s" RANDOM_PART TEMPORARY_ENDING, folder_length(target) + MAX_STEM, target);
    replacement->descriptor = mkostemps(name, (int)strlen(TEMPORARY_ENDING), O_CLOEXEC);
    if (replacement->descriptor < 0)
        cannot_write(replacement->name);
    replacement->temporary = name;
}

size_t temporary_stem_length(const char *file_name)
{
    size_t length = strlen(file_name), tail = strlen(RANDOM_PART TEMPORARY_ENDING);
    if (length <= tail || file_name[length - tail] != '.' ||
        strcmp(file_name + length - strlen(TEMPORARY_ENDING), TEMPORARY_ENDING) != 0)
        return 0;
    return length - tail;
}

Replacement *replacement_begin(const char *path)
{
    static bool prepared;
    if (!prepared) {
        // A closed pipe or a limit on file size becomes a failed write, which has a message.
        signal(SIGPIPE, SIG_IGN);
        signal(SIGXFSZ, SIG_IGN);
        atexit(remove_unfinished);
        prepared = true;
    }
    check_replaceable(path);
    Replacement *replacement = allocate(1, sizeof *replacement);
    replacement->name = text_copy(is_standard_stream(path) ? "standard output" : path);
    replacement->next = unfinished;
    unfinished = replacement;
    if (is_standard_output(path)) {
        replacement->descriptor = dup(STDOUT_FILENO);
    } else if (links_to_stream(path, STDERR_FILENO)) {
        replacement->descriptor = dup(STDERR_FILENO);
    } else if (is_special(path)) {
        replacement->descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    } else {
        replacement->target = follow_links(path);
        open_temporary(replacement);
    }
    if (replacement->descriptor < 0)
        cannot_write(replacement->name);
    return replacement;
}

void replacement_write(Replacement *replacement, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(replacement->descriptor, (const char *)bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            cannot_write(replacement->name);
    }
}

void replacement_write_back(const Replacement *replacement)
{
    if (replacement->temporary) // a hint: the commit reports any failure
        sync_file_range(replacement->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
}

// Makes a rename last. Not every file system can, and the file itself is whole either way.
static void sync_folder_of(const char *path)
{
    char *folder = folder_of(path);
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(folder);
}

void replacement_commit(Replacement *replacement)
{
    if (replacement->temporary) {
        fchmod(replacement->descriptor, permissions_for(replacement->target)); // some file systems have none
        if (fsync(replacement->descriptor) != 0 && errno != EINVAL)
            cannot_write(replacement->name);
    }
    if (close(replacement->descriptor) != 0)
        cannot_write(replacement->name);
    if (replacement->temporary) {
        if (rename(replacement->temporary, replacement->target) != 0)
            cannot_write(replacement->name);
        sync_folder_of(replacement->target);
    }
    Replacement **link = &unfinished;
    while (*link != replacement)
        link = &(*link)->next;
    *link = replacement->next;
    free(replacement->name);
    free(replacement->temporary);
    free(replacement->target);
    free(replacement);
}

void replace_file(const char *path, const void *bytes, size_t size)
{
    Replacement *replacement = replacement_begin(path);
    replacement_write(replacement, bytes, size);
    replacement_commit(replacement);
}

static void copy_file(const char *from, const char *to)
{
    Replacement *copy = replacement_begin(to);
    char *block = allocate(COPY_BLOCK, 1);
    FILE *source = fopen(from, "rbe");
    while (source && !feof(source) && !ferror(source))
        replacement_write(copy, block, fread(block, 1, COPY_BLOCK, source));
    if (!source || ferror(source))
        fail(STATUS_RUN_FAILED, "cannot copy %s to %s: %s", from, to, strerror(errno));
    fclose(source);
    free(block);
    replacement_commit(copy);
}

void link_or_copy(const char *from, const char *to)
{
    remove_file(to);
    if (linkat(AT_FDCWD, from, AT_FDCWD, to, AT_SYMLINK_FOLLOW) != 0)
        copy_file(from, to);
}

void remove_file(const char *path)
{
    if (unlink(path) != 0 && errno != ENOENT)
        fail(STATUS_RUN_FAILED, "cannot remove %s: %s", path, strerror(errno));
}

void make_folders(const char *path)
{
    char *folder = text_format("%s/", path);
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, ACCESSPERMS) != 0) {
            int cause = errno == EEXIST ? ENOTDIR : errno;
            struct stat existing;
            if (stat(folder, &existing) != 0 || !S_ISDIR(existing.st_mode))
                fail(STATUS_RUN_FAILED, "cannot make the folder %s: %s", folder, strerror(cause));
        }
        *slash = '/';
    }
    free(folder);
}
