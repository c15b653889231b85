#include "common/run/run_record.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/replace_file.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

enum { LINE_LENGTH = 64 };

// One line of the file.
typedef struct {
    int64_t first_step;
    uint64_t settings;
    uint64_t contents; // of the state that the folder began with; 0 in later eras
} Era;

// With room for two more.
static Era *read_eras(const char *path, size_t *count)
{
    Era *eras = allocate(2, sizeof *eras);
    *count = 0;
    FILE *file = fopen(path, "re");
    if (!file)
        return eras;
    for (char line[LINE_LENGTH]; fgets(line, sizeof line, file) && isdigit((unsigned char)line[0]);) {
        char *rest = NULL;
        eras[*count].first_step = strtoll(line, &rest, 10);
        eras[*count].settings = strtoull(rest, &rest, 16);
        eras[*count].contents = strtoull(rest, NULL, 16);
        eras = reallocate(eras, ++*count + 2, sizeof *eras);
    }
    fclose(file);
    return eras;
}

static bool lasts_to(const Era *eras, size_t count, size_t era, int64_t step)
{
    return era + 1 == count || step <= eras[era + 1].first_step;
}

bool run_record_holds(const char *path, int64_t step, uint64_t settings)
{
    size_t count = 0;
    Era *eras = read_eras(path, &count);
    bool holds = false;
    for (size_t i = 0; i < count; i++)
        holds |= eras[i].settings == settings && (i == 0 || eras[i].first_step <= step) &&
                 lasts_to(eras, count, i, step);
    free(eras);
    return comm_from_root(holds);
}

static bool starts_in(const Era *era, bool first, const Start *start)
{
    if (era->settings != start->before || era->first_step > start->step)
        return false;
    if (era->first_step < start->step)
        return true;
    // A change at step 0 is not the deck with that change, as the first plasma was loaded without it.
    return first ? !era->contents || !start->contents || era->contents == start->contents : start->step > 0;
}

bool run_record_follows(const char *path, const Start *start, int64_t step)
{
    size_t count = 0, changes = start->after != start->before;
    Era *eras = read_eras(path, &count);
    bool follows = false;
    for (size_t i = 0; i + changes < count; i++)
        follows |= starts_in(&eras[i], i == 0, start) && eras[i + changes].settings == start->after &&
                   (!changes || eras[i + 1].first_step == start->step) &&
                   lasts_to(eras, count, i + changes, step);
    free(eras);
    return comm_from_root(follows && step >= start->step);
}

static void write_eras(const char *path, const Era *eras, size_t count)
{
    Replacement *file = replacement_begin(path);
    for (const Era *era = eras; era < eras + count; era++) {
        char line[LINE_LENGTH];
        snprintf(line, sizeof line, "%" PRId64 "\t%016" PRIx64 "\t%016" PRIx64 "\n", era->first_step,
                 era->settings, era->contents);
        replacement_write(file, line, strlen(line));
    }
    replacement_commit(file);
}

void run_record_record(const char *path, const Start *start)
{
    size_t recorded = 0;
    Era *eras = read_eras(path, &recorded);
    size_t count = recorded;
    while (count > 0 &&
           eras[count - 1].first_step >= start->step + (eras[count - 1].settings == start->before))
        count--;
    bool same = count > 0 && count == recorded && eras[count - 1].settings == start->after;
    if (count == 0) // until the next checkpoint, the state as it was read is the one to resume
        eras[count++] = (Era){start->step, start->before, start->contents};
    if (eras[count - 1].settings != start->after)
        eras[count++] = (Era){start->step, start->after, 0};
    if (!same)
        write_eras(path, eras, count);
    free(eras);
}

void run_record_clear(const char *path)
{
    replace_file(path, "", 0);
}
