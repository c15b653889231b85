#include "common/run/scalars_table.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/diagnostics/scalars.h"

static void check_written(const ScalarsTable *table, bool written)
{
    if (!written)
        fail(STATUS_RUN_FAILED, "cannot write %s: %s", table->path, strerror(errno));
}

static bool is_whole_line(const char *line, ssize_t length)
{
    return length > 0 && line[length - 1] == '\n';
}

static bool is_header_of(const char *line, State *state)
{
    Scalar scalars[MAX_SCALARS];
    int count = scalars_measure(state, scalars);
    for (int i = 0; i < count; i++) {
        size_t length = strlen(scalars[i].name);
        if (strncmp(line, scalars[i].name, length) != 0 ||
            !strchr(i + 1 < count ? "\t" : "\r\n", line[length]))
            return false;
        line += length + 1;
    }
    return true;
}

bool scalars_table_fits(const char *path, State *state)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return true;
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length = getline(&line, &capacity, file);
    bool fits = !is_whole_line(line, length) || is_header_of(line, state);
    free(line);
    fclose(file);
    return fits;
}

ScalarsTable scalars_table_open(const char *path, int64_t step)
{
    ScalarsTable table = {path, fopen(path, "a+e"), -1};
    check_written(&table, table.file != NULL);
    rewind(table.file);
    char *line = NULL;
    size_t capacity = 0;
    off_t kept = 0;
    for (ssize_t length = 0; (length = getline(&line, &capacity, table.file)) > 0; kept += length) {
        char *end = NULL;
        double row_step = strtod(line, &end);
        bool is_row = end != line && row_step >= 0;
        if (!is_whole_line(line, length) || (is_row && row_step > (double)step))
            break;
        if (is_row)
            table.last_step = (int64_t)row_step;
    }
    free(line);
    check_written(&table, !ferror(table.file) && ftruncate(fileno(table.file), kept) == 0 &&
                              fseeko(table.file, 0, SEEK_END) == 0);
    return table;
}

void scalars_table_add(ScalarsTable *table, State *state)
{
    if (table->last_step >= state->step)
        return;
    Scalar scalars[MAX_SCALARS];
    int count = scalars_measure(state, scalars);
    if (ftello(table->file) == 0)
        for (int i = 0; i < count; i++)
            fprintf(table->file, "%s%c", scalars[i].name, i + 1 < count ? '\t' : '\n');
    for (int i = 0; i < count; i++) {
        scalar_print(table->file, scalars[i].value);
        fputc(i + 1 < count ? '\t' : '\n', table->file);
    }
    check_written(table, fflush(table->file) == 0 && !ferror(table->file));
    table->last_step = state->step;
}

void scalars_table_sync(ScalarsTable *table)
{
    check_written(table, fsync(fileno(table->file)) == 0 || errno == EINVAL);
}

void scalars_table_close(ScalarsTable *table)
{
    check_written(table, fclose(table->file) == 0);
}
