#include "common/run/lineage.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/replace_file.h"
#include "kernels/memory.h"

enum { LINE_LENGTH = 64 };

// One line of the file.
typedef struct {
    int64_t first_step;
    uint64_t settings;
} Era;

// Whether an override says only how far to run or what to write.
static bool leaves_physics_alone(const char *override)
{
    static const char *const STARTS[] = {"output.", "run.steps", "run.distance", "run.checkpoint_"};
    while (isspace((unsigned char)*override))
        override++;
    for (size_t i = 0; i < sizeof STARTS / sizeof *STARTS; i++)
        if (strncasecmp(override, STARTS[i], strlen(STARTS[i])) == 0)
            return true;
    return false;
}

// FNV-1a, over the text and its NUL.
static uint64_t hash_text(uint64_t hash, const char *text)
{
    do
        hash = (hash ^ (unsigned char)*text) * 0x100000001b3;
    while (*text++);
    return hash;
}

uint64_t settings_hash(const Deck *deck)
{
    uint64_t hash = hash_text(0xcbf29ce484222325, deck->text);
    for (int i = 0; i < deck->override_count; i++)
        if (!leaves_physics_alone(deck->overrides[i]))
            hash = hash_text(hash, deck->overrides[i]);
    return hash;
}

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
        eras[*count].settings = strtoull(rest, NULL, 16);
        eras = reallocate(eras, ++*count + 2, sizeof *eras);
    }
    fclose(file);
    return eras;
}

bool lineage_holds(const char *path, const State *state)
{
    size_t count = 0;
    Era *eras = read_eras(path, &count);
    uint64_t settings = settings_hash(state->deck);
    bool holds = false;
    for (size_t i = 0; i < count; i++)
        holds |= eras[i].settings == settings && (i == 0 || eras[i].first_step <= state->step) &&
                 (i + 1 == count || state->step <= eras[i + 1].first_step);
    free(eras);
    return holds;
}

void lineage_record(const char *path, const State *state, const uint64_t *before, bool afresh)
{
    size_t count = 0;
    Era *eras = read_eras(path, &count);
    while (count > 0 && (afresh || eras[count - 1].first_step > state->step))
        count--;
    if (count == 0 && before) // until the next checkpoint, that state is the one to resume
        eras[count++] = (Era){state->step, *before};
    Era present = {state->step, settings_hash(state->deck)};
    if (count == 0 || eras[count - 1].settings != present.settings)
        eras[count++] = present;

    Replacement *file = replacement_begin(path);
    for (size_t i = 0; i < count; i++) {
        char line[LINE_LENGTH];
        snprintf(line, sizeof line, "%" PRId64 "\t%016" PRIx64 "\n", eras[i].first_step, eras[i].settings);
        replacement_write(file, line, strlen(line));
    }
    replacement_commit(file);
    free(eras);
}
