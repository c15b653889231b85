// Preloaded into a tool, this brings about the faults that the environment asks for:
//     FAULT_AT=N FAULT_SIGNAL=S   signal S, just before the tool's Nth change to a folder
//     FAULT_IN_CHECKPOINT=N       or as it begins its Nth state.h5, to the process named in the file
//     FAULT_TARGET FAULT_NO_LINKS=1            a file system without hard links FAULT_NO_LOCKS=1 one without
//     locks
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static long setting(const char *name)
{
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : 0;
}

static void count_change(void)
{
    static long changes;
    if (++changes == setting("FAULT_AT"))
        raise((int)setting("FAULT_SIGNAL"));
}

static void count_checkpoint(void)
{
    static long checkpoints;
    char process[32] = "";
    const char *path = getenv("FAULT_TARGET");
    FILE *target = path && ++checkpoints == setting("FAULT_IN_CHECKPOINT") ? fopen(path, "re") : NULL;
    if (target && fgets(process, sizeof process, target))
        kill((pid_t)strtol(process, NULL, 10), (int)setting("FAULT_SIGNAL"));
    if (target)
        fclose(target);
}

static int refuse(int cause)
{
    errno = cause;
    return -1;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library has reserved names
int rename(const char *from, const char *to)
{
    count_change();
    return REAL(rename)(from, to);
}

int unlink(const char *path)
{
    count_change();
    return REAL(unlink)(path);
}

int mkostemps(char *name, int ending_length, int flags)
{
    count_change();
    int descriptor = REAL(mkostemps)(name, ending_length, flags);
    if (strstr(name, "state.h5"))
        count_checkpoint();
    return descriptor;
}

int ftruncate(int descriptor, off_t length)
{
    count_change();
    return REAL(ftruncate)(descriptor, length);
}

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    count_change();
    return setting("FAULT_NO_LINKS") ? refuse(EPERM) : REAL(linkat)(from_folder, from, to_folder, to, flags);
}

int flock(int descriptor, int operation)
{
    return setting("FAULT_NO_LOCKS") ? refuse(ENOLCK) : REAL(flock)(descriptor, operation);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
