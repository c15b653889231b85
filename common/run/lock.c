#include "common/run/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/output/run_files.h"

// A run that has just been killed holds its lock until the kernel has freed its memory.
enum { TRIES = 50, MICROSECONDS_BETWEEN_TRIES = 20000 };

static char *lock_path;
static int descriptor = -1;

// A holder removes the file as it leaves, and a lock on a removed file keeps nobody out.
static bool is_still_in_place(void)
{
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(lock_path, &named) == 0 && held.st_ino == named.st_ino;
}

// The name is only a courtesy, so a full disk is left for a write that matters to report.
static void sign(void)
{
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    if (ftruncate(descriptor, 0) == 0)
        dprintf(descriptor, "process %d on %s\n", (int)getpid(), host);
}

static _Noreturn void refuse(const char *folder)
{
    char holder[2 * HOST_NAME_MAX] = "";
    bool named = pread(descriptor, holder, sizeof holder - 1, 0) > 0;
    holder[strcspn(holder, "\n")] = '\0';
    fail(STATUS_BAD_INPUT,
         "the folder %s is in use by another fd-run (%s): wait for it to end, or choose another folder with "
         "-d",
         folder, named ? holder : "it left no name");
}

void lock_folder(const char *folder)
{
    if (lock_path)
        return;
    lock_path = text_format("%s/" LOCK_NAME, folder);
    for (int tries = 1;; tries++) {
        descriptor = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, DEFFILEMODE);
        if (descriptor < 0)
            fail(STATUS_RUN_FAILED, "cannot write in %s: %s", folder, strerror(errno));
        bool locked = flock(descriptor, LOCK_EX | LOCK_NB) == 0;
        if (locked && is_still_in_place())
            break;
        if (!locked && errno != EWOULDBLOCK) {
            warning("cannot lock the folder %s (%s): see that no other run uses it", folder, strerror(errno));
            break;
        }
        if (tries == TRIES)
            refuse(folder);
        close(descriptor);
        usleep(MICROSECONDS_BETWEEN_TRIES);
    }
    atexit(unlock_folder);
    sign();
}

void unlock_folder(void)
{
    if (!lock_path)
        return;
    if (is_still_in_place())
        unlink(lock_path);
    close(descriptor);
    free(lock_path);
    lock_path = NULL;
}
