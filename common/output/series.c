#include "common/output/series.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "kernels/base/memory.h"

static const char *ending_of(const Series *series)
{
    return series->ending ? series->ending : ".h5";
}

char *series_path(const Series *series, int64_t step)
{
    return text_format("%s/%s%08" PRId64 "%s", series->folder, series->stem, step, ending_of(series));
}

void series_check_writable(const Series *series)
{
    char *inside = text_format("%s/.", series->folder);
    if (access(inside, W_OK) != 0 && errno != ENOENT)
        fail(STATUS_RUN_FAILED, "cannot write in %s: %s", series->folder, strerror(errno));
    free(inside);
}

// The step of the file with the first `length` letters of `name` as its name, or NO_STEP.
static int64_t step_of(const Series *series, const char *name, size_t length)
{
    size_t stem = strlen(series->stem);
    if (strncmp(name, series->stem, stem) != 0)
        return NO_STEP;
    size_t digits = strspn(name + stem, "0123456789");
    bool ours = (digits == 8 || (digits > 8 && digits < 19 && name[stem] != '0')) &&
                length == stem + digits + strlen(ending_of(series)) &&
                strncmp(name + stem + digits, ending_of(series), strlen(ending_of(series))) == 0;
    return ours ? strtoll(name + stem, NULL, 10) : NO_STEP;
}

// NULL if there is no such folder.
static DIR *open_listing(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing && errno != ENOENT && errno != ENOTDIR)
        fail(STATUS_RUN_FAILED, "cannot list %s: %s", folder, strerror(errno));
    return listing;
}

// NULL at the end, which closes the listing.
static const char *next_name(DIR *listing)
{
    const struct dirent *entry = listing ? readdir(listing) : NULL;
    if (listing && !entry)
        closedir(listing);
    return entry ? entry->d_name : NULL;
}

static int newest_first(const void *a, const void *b)
{
    int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first < second) - (first > second);
}

int64_t *series_steps(const Series *series)
{
    int64_t *steps = allocate(1, sizeof *steps);
    size_t count = 0;
    DIR *listing = open_listing(series->folder);
    for (const char *name = next_name(listing); name; name = next_name(listing)) {
        steps[count] = step_of(series, name, strlen(name));
        if (steps[count] != NO_STEP)
            steps = reallocate(steps, ++count + 1, sizeof *steps);
    }
    steps[count] = NO_STEP;
    qsort(steps, count, sizeof *steps, newest_first);
    return steps;
}

int64_t series_newest(const Series *series, int64_t step)
{
    int64_t *steps = series_steps(series);
    const int64_t *found = steps;
    while (*found != NO_STEP && *found > step)
        found++;
    int64_t newest = *found;
    free(steps);
    return newest;
}

static void remove_files(const Series *series, int spared, int64_t past)
{
    int64_t *steps = series_steps(series);
    for (int i = 0; steps[i] > past; i++) {
        char *path = series_path(series, steps[i]);
        if (i >= spared)
            remove_file(path);
        free(path);
    }
    free(steps);
}

void series_remove_past(const Series *series, int64_t step)
{
    remove_files(series, 0, step);
}

void series_keep_newest(const Series *series, int count)
{
    remove_files(series, count, NO_STEP);
}

static void remove_temporaries(const Series *series, bool numbered)
{
    DIR *listing = open_listing(series->folder);
    for (const char *name = next_name(listing); name; name = next_name(listing)) {
        size_t length = temporary_stem_length(name);
        char *path = text_format("%s/%s", series->folder, name);
        if (numbered ? step_of(series, name, length) != NO_STEP
                     : length == strlen(series->stem) && strncmp(name, series->stem, length) == 0)
            remove_file(path);
        free(path);
    }
}

void series_remove_temporaries(const Series *series)
{
    remove_temporaries(series, true);
}

void remove_temporaries_of(const char *folder, const char *name)
{
    remove_temporaries(&(Series){(char *)folder, .stem = name}, false);
}
