#include "common/output/recorder_files.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/output/run_files.h"
#include "common/output/series.h"
#include "common/output/step_table.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"

bool holds_recordings(const char *folder)
{
    bool found = false;
    for (const RecorderKind *const *kind = RECORDER_KINDS; *kind && !found; kind++) {
        char *path = path_in(folder, (*kind)->file);
        found = (*kind)->stem ? series_newest(&(Series){path, .stem = (*kind)->stem}, INT64_MAX) != NO_STEP
                              : !(*kind)->header && file_exists(path);
        free(path);
    }
    return found;
}

void recorder_place(Recorder *recorder, const char *folder)
{
    recorder->path = path_in(folder, recorder->kind->file);
    recorder->table = allocate(1, sizeof(StepTable));
}

bool recorder_has_file(const Recorder *recorder, int64_t step)
{
    return comm_from_root(series_newest(&(Series){recorder->path, .stem = recorder->kind->stem}, step)) ==
           step;
}

void recorder_close(Recorder *recorder)
{
    step_table_close(recorder->table);
    free(recorder->table);
    free(recorder->path);
}

// A file of the table's name may also be the user's own. A crash may have cut the header short.
static bool owns_table(const Recorder *recorder)
{
    const char *header = recorder->kind->header;
    FILE *file = header ? fopen(recorder->path, "re") : NULL;
    if (!file)
        return !header;
    int letter = 0;
    while (*header && (letter = getc(file)) == *header)
        header++;
    fclose(file);
    return !*header || letter == EOF;
}

void recorder_check(const Recorder *recorder, bool same_run)
{
    const RecorderKind *kind = recorder->kind;
    if (!recorder->on)
        return;
    if (kind->stem)
        series_check_writable(&(Series){recorder->path, .stem = kind->stem});
    else
        check_replaceable(recorder->path);
    if (file_exists(recorder->path) && !owns_table(recorder))
        fail(STATUS_BAD_INPUT, "%s is not a table of %s that fd-run wrote: move it away", recorder->path,
             kind->name);
    if (same_run && kind->check_resumable)
        kind->check_resumable(recorder);
}

void recorder_remove_temporaries(const Recorder *recorder, const char *folder)
{
    if (recorder->kind->stem)
        series_remove_temporaries(&(Series){recorder->path, .stem = recorder->kind->stem});
    else
        remove_temporaries_of(folder, recorder->kind->file);
}

// Also if it is off, as an earlier command may have had it on.
void recorder_truncate(Recorder *recorder, int64_t last_kept)
{
    if (recorder->kind->stem) {
        series_remove_past(&(Series){recorder->path, .stem = recorder->kind->stem}, last_kept);
    } else if (owns_table(recorder)) {
        if (last_kept == NO_STEP)
            remove_file(recorder->path);
        else if (file_exists(recorder->path))
            *recorder->table = step_table_open(recorder->path, last_kept);
    }
}

void recorder_open(Recorder *recorder)
{
    StepTable *table = recorder->table;
    if (recorder->on && !recorder->kind->stem && !table->file)
        *table = step_table_open(recorder->path, NO_STEP);
    if (!table->file || !recorder->kind->header)
        return;
    step_table_check(table, fseeko(table->file, 0, SEEK_END) == 0);
    if (ftello(table->file) == 0)
        fputs(recorder->kind->header, table->file);
}
