#include "common/base/shared_input.h"

#include <string.h>
#include <sys/stat.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "kernels/comm/comm.h"

void require_shared_file(const char *path)
{
    if (!comm_is_split())
        return;
    struct stat file;
    bool exists = !is_standard_stream(path) && stat(path, &file) == 0;
    if (is_standard_stream(path) || strcmp(path, "/dev/stdin") == 0 ||
        (exists && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode)))
        fail(STATUS_BAD_INPUT,
             "%d ranks cannot share a pipe: name a deck or a state file that all of them can read",
             comm_size());
    require_same_contents(path, exists ? (uint64_t)file.st_size : UINT64_MAX);
}

void require_same_contents(const char *name, uint64_t hash)
{
    if (!comm_all_have(hash))
        fail(
            STATUS_BAD_INPUT,
            "%s, or a file that it names, is missing or different on some ranks: use a folder that all nodes "
            "share",
            name);
}
