#include "common/base/read_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"

char *read_file(const char *path, int64_t limit, int64_t *size)
{
    bool piped = strcmp(path, "-") == 0;
    const char *name = piped ? "standard input" : path;
    FILE *file = piped ? stdin : fopen(path, "rb");
    if (!file)
        fail(STATUS_BAD_INPUT, "cannot open %s: %s", name, strerror(errno));

    // A pipe has no size to ask for, so read one byte past the limit to see whether it is exceeded.
    char *bytes = malloc((size_t)limit + 1);
    if (!bytes)
        fail(STATUS_RUN_FAILED, "out of memory while reading %s", name);
    *size = (int64_t)fread(bytes, 1, (size_t)limit + 1, file);
    int error = ferror(file) ? errno : 0;
    if (!piped)
        fclose(file);
    if (error || *size > limit) {
        free(bytes);
        if (error)
            fail(STATUS_BAD_INPUT, "cannot read %s: %s", name, strerror(error));
        fail(STATUS_BAD_INPUT, "%s is larger than the limit of %" PRId64 " bytes", name, limit);
    }
    bytes[*size] = '\0';
    return bytes;
}
