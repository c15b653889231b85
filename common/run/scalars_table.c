#include "common/run/scalars_table.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/diagnostics/scalars.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define CELL_ENDS "\t\r\n"

static void check_written(const ScalarsTable *table, bool written)
{
    if (!written)
        fail(STATUS_RUN_FAILED, "cannot write %s: %s", table->path, strerror(errno));
}

// A power cut can leave NULs in place of the last rows.
static bool is_whole_line(const char *line, ssize_t length)
{
    return length > 0 && line[length - 1] == '\n' && strlen(line) == (size_t)length;
}

// Empty if the file has none. The caller frees it.
static char *read_header(FILE *file)
{
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length = fseeko(file, 0, SEEK_SET) == 0 ? getline(&line, &capacity, file) : 0;
    const char *names = is_whole_line(line, length) ? line : "";
    if (strncmp(names, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        names += strlen(BYTE_ORDER_MARK);
    char *header = text_copy(names);
    free(line);
    return header;
}

// NULL after the last.
static const char *next_cell(const char *cell)
{
    const char *tab = strchr(cell, '\t');
    return tab ? tab + 1 : NULL;
}

static bool cell_is(const char *cell, const char *name)
{
    return strcspn(cell, CELL_ENDS) == strlen(name) && strncmp(cell, name, strlen(name)) == 0;
}

bool scalars_table_fits(const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return true;
    char *header = read_header(file);
    bool fits = !*header || cell_is(header, "step");
    free(header);
    fclose(file);
    return fits;
}

static void open_file(ScalarsTable *table)
{
    table->file = fopen(table->path, "a+e");
    check_written(table, table->file && fseeko(table->file, 0, SEEK_SET) == 0);
}

ScalarsTable scalars_table_open(const char *path, int64_t step)
{
    ScalarsTable table = {.path = path, .last_step = -1};
    open_file(&table);
    char *line = NULL;
    size_t capacity = 0;
    off_t kept = 0;
    ssize_t length = 0;
    for (; (length = getline(&line, &capacity, table.file)) > 0; kept += length) {
        char *end = NULL;
        double row_step = strtod(line, &end);
        bool is_row = end != line && row_step >= 0;
        if (!is_whole_line(line, length) || (is_row && row_step > (double)step))
            break;
        if (is_row)
            table.last_step = (int64_t)row_step;
    }
    free(line);
    check_written(&table, !ferror(table.file) && (length <= 0 || ftruncate(fileno(table.file), kept) == 0));
    fclose(table.file); // its buffer may hold what was cut off
    open_file(&table);
    return table;
}

static void append_cell(char **cells, const char *cell)
{
    char *longer = text_format("%s\t%s", *cells, cell);
    free(*cells);
    *cells = longer;
}

// Rewrites the table with `names` after its header and `nulls` after each row. Each cell has a tab before it.
static void widen(ScalarsTable *table, const char *names, const char *nulls)
{
    Replacement *wider = replacement_begin(table->path);
    char *line = NULL;
    size_t capacity = 0;
    bool empty = true;
    check_written(table, fseeko(table->file, 0, SEEK_SET) == 0);
    for (; getline(&line, &capacity, table->file) > 0; empty = false) {
        line[strcspn(line, "\r\n")] = '\0';
        char *longer = text_format("%s%s\n", line, empty ? names : *line && *line != '#' ? nulls : "");
        replacement_write(wider, longer, strlen(longer));
        free(longer);
    }
    free(line);
    check_written(table, !ferror(table->file));
    if (empty) {
        replacement_write(wider, names + 1, strlen(names + 1));
        replacement_write(wider, "\n", 1);
    }
    replacement_commit(wider);
    fclose(table->file);
    open_file(table);
}

static void add_missing_columns(ScalarsTable *table, const Scalar *scalars, int count)
{
    char *header = read_header(table->file), *names = text_copy(""), *nulls = text_copy("");
    for (int i = 0; i < count; i++) {
        const char *cell = header;
        while (cell && !cell_is(cell, scalars[i].name))
            cell = next_cell(cell);
        if (!cell) {
            append_cell(&names, scalars[i].name);
            append_cell(&nulls, "null");
        }
    }
    if (*names)
        widen(table, names, nulls);
    free(header);
    free(names);
    free(nulls);
}

void scalars_table_add(ScalarsTable *table, State *state)
{
    if (table->last_step >= state->step)
        return;
    Scalar scalars[MAX_SCALARS];
    int count = scalars_measure(state, scalars);
    add_missing_columns(table, scalars, count);
    char *header = read_header(table->file);
    check_written(table, fseeko(table->file, 0, SEEK_END) == 0);
    for (const char *cell = header; cell; cell = next_cell(cell)) {
        int i = 0;
        while (i < count && !cell_is(cell, scalars[i].name))
            i++;
        scalar_print(table->file, i < count ? scalars[i].value : NAN);
        fputc(next_cell(cell) ? '\t' : '\n', table->file);
    }
    check_written(table, fflush(table->file) == 0 && !ferror(table->file));
    free(header);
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
