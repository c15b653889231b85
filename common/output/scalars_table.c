#include "common/output/scalars_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "common/laboratory/rows.h"
#include "common/laboratory/sampling.h"
#include "common/output/openpmd.h"
#include "common/output/step_table.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define CELL_ENDS "\t\r\n"

// Empty if the file has none. The caller frees it.
static char *read_header(FILE *file)
{
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length = fseeko(file, 0, SEEK_SET) == 0 ? getline(&line, &capacity, file) : 0;
    const char *names = line && is_whole_line(line, length) ? line : "";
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

static void check_resumable(const Recorder *recorder)
{
    FILE *file = fopen(recorder->path, "re");
    if (!file)
        return;
    char *header = read_header(file);
    if (*header && !cell_is(header, "step"))
        fail(STATUS_BAD_INPUT, "%s does not begin with the column \"step\": move it away to keep the rest",
             recorder->path);
    free(header);
    fclose(file);
}

static void append_cell(char **cells, const char *cell)
{
    char *longer = text_format("%s\t%s", *cells, cell);
    free(*cells);
    *cells = longer;
}

// Rewrites the table with `names` after its header and `nulls` after each row. Each cell has a tab before it.
static void widen(StepTable *table, const char *names, const char *nulls)
{
    Replacement *wider = replacement_begin(table->path);
    char *line = NULL;
    size_t capacity = 0;
    bool empty = true;
    step_table_check(table, fseeko(table->file, 0, SEEK_SET) == 0);
    for (; getline(&line, &capacity, table->file) > 0; empty = false) {
        line[strcspn(line, "\r\n")] = '\0';
        char *longer = text_format("%s%s\n", line, empty ? names : *line && *line != '#' ? nulls : "");
        replacement_write(wider, longer, strlen(longer));
        free(longer);
    }
    free(line);
    step_table_check(table, !ferror(table->file));
    if (empty) {
        replacement_write(wider, names + 1, strlen(names + 1));
        replacement_write(wider, "\n", 1);
    }
    replacement_commit(wider);
    step_table_reopen(table);
}

static void add_missing_columns(StepTable *table, const Scalar *scalars, int count)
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

// Columns that the table lacks are added on its right, with null in the old rows. Those that the state lacks
// stay, with null in the new row.
static void add_row(StepTable *table, const Scalar *scalars, int count)
{
    add_missing_columns(table, scalars, count);
    char *header = read_header(table->file);
    step_table_check(table, fseeko(table->file, 0, SEEK_END) == 0);
    for (const char *cell = header; cell; cell = next_cell(cell)) {
        int i = 0;
        while (i < count && !cell_is(cell, scalars[i].name))
            i++;
        scalar_print(table->file, i < count ? scalars[i].value : NAN);
        fputc(next_cell(cell) ? '\t' : '\n', table->file);
    }
    free(header);
}

void write_scalars(Recorder *recorder, int64_t step, const Scalar *scalars, int count)
{
    StepTable *table = recorder->table;
    if (table->last_step >= step)
        return;
    if (table->file)
        add_row(table, scalars, count);
    step_table_flush(table, step);
}

static void write_row(Recorder *recorder, Simulation *sim)
{
    if (recorder->table->last_step >= sim->state->clock.step)
        return;
    Scalar scalars[MAX_SCALARS];
    int count = scalars_measure(sim, &(ParticleChoice){-1, recorder->settings->select}, scalars);
    write_scalars(recorder, sim->state->clock.step, scalars, count);
}

// This recorder is always on, so it gathers a boosted run's pieces for the others too.
static void sample(Recorder *recorder, Simulation *sim)
{
    if (deck_is_boosted(sim->state->deck))
        sample_planes(sim, recorder->settings);
}

static void sample_boosted_moves(Recorder *recorder, Simulation *sim)
{
    sample_crossings(sim, recorder->settings);
}

static bool due(const OutputSettings *output, int64_t step)
{
    return DUMP_RECORDER.due(output, step) || step % SCALARS_EVERY == 0;
}

const RecorderKind SCALAR_RECORDER = {.name = "scalars",
                                      .file = "scalars.tsv",
                                      .marks_end = true,
                                      .due = due,
                                      .write = write_row,
                                      .sample = sample,
                                      .sample_moves = sample_boosted_moves,
                                      .check_resumable = check_resumable};
