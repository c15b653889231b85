#include "common/output/compare_series.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/pattern.h"
#include "common/base/text.h"
#include "common/diagnostics/compare.h"
#include "common/output/state_file.h"
#include "kernels/base/memory.h"

static int is_of_series(const struct dirent *file)
{
    return matches(file->d_name, "^step[0-9]+-[1-5]-[a-z]+\\.h5$");
}

static int list_series(const char *folder, struct dirent ***files)
{
    int count = scandir(folder, files, is_of_series, alphasort);
    if (count <= 0)
        fail(STATUS_BAD_INPUT, "%s holds no series of step.mk", folder);
    return count;
}

// Prints the report only if they differ.
static bool files_differ(char *const paths[2], const char *name, const char *place, Verdict verdict)
{
    char *report = NULL;
    size_t size = 0;
    if (!(verdict.report = open_memstream(&report, &size)))
        out_of_memory(BUFSIZ, 1);
    Simulation *a = simulation_create(state_load(paths[0]));
    State *b = state_load(paths[1]);
    compare_states(&verdict, a, b);
    verdict_conclude(&verdict);
    fclose(verdict.report);
    if (verdict.different)
        printf("The series first differ at %s (%s):\n%s", place, name, report);
    simulation_free(a);
    state_free(b);
    free(report);
    return verdict.different;
}

bool series_differ(const char *a, const char *b, Verdict rules)
{
    static struct dirent **files, **other_files;
    int others = list_series(b, &other_files), count = list_series(a, &files), shared = 0;
    char place[64] = "";
    bool different = false;
    for (int f = 0; f < count && !different; f++) {
        const char *name = files[f]->d_name, *stage = strrchr(name, '-') + 1;
        char *paths[] = {text_format("%s/%s", a, name), text_format("%s/%s", b, name)};
        long step = strtol(name + strlen("step"), NULL, 10);
        if (access(paths[1], F_OK) == 0) {
            stage = step > 0 ? stage : "init";
            snprintf(place, sizeof place, "step %ld, after fd-%.*s", step, (int)strcspn(stage, "."), stage);
            different = files_differ(paths, name, place, rules);
            shared++;
        }
        free(paths[0]);
        free(paths[1]);
    }
    if (shared == 0)
        fail(STATUS_BAD_INPUT, "the series in %s and %s have no step in common", a, b);
    if (!different)
        printf("The series agree in the %d states that they share, up to %s.\n", shared, place);
    if (!different && (shared < count || shared < others))
        printf("%s holds %d states, and %s holds %d.\n", a, count, b, others);
    return different;
}
