#include "common/output/step_table.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/fail.h"

void step_table_check(const StepTable *table, bool written)
{
    if (!written)
        fail(STATUS_RUN_FAILED, "cannot write %s: %s", table->path, strerror(errno));
}

bool is_whole_line(const char *line, ssize_t length)
{
    return length > 0 && line[length - 1] == '\n' && strlen(line) == (size_t)length;
}

static void open_file(StepTable *table)
{
    table->file = fopen(table->path, "a+e");
    step_table_check(table, table->file && fseeko(table->file, 0, SEEK_SET) == 0);
}

void step_table_reopen(StepTable *table)
{
    fclose(table->file);
    open_file(table);
}

StepTable step_table_open(const char *path, int64_t step)
{
    StepTable table = {.path = path, .last_step = -1};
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
        if (is_row && (int64_t)row_step != table.last_step) {
            table.last_step = (int64_t)row_step;
            table.last_rows = kept;
        }
    }
    free(line);
    step_table_check(&table,
                     !ferror(table.file) && (length <= 0 || ftruncate(fileno(table.file), kept) == 0));
    step_table_reopen(&table); // its buffer may hold what was cut off
    return table;
}

// How much of `rows` needs no writing, for the step that the table ends with.
static size_t length_present(StepTable *table, const char *rows, size_t size)
{
    step_table_check(table, fseeko(table->file, table->last_rows, SEEK_SET) == 0);
    size_t length = 0;
    int letter = 0;
    while ((letter = getc(table->file)) != EOF && length < size && letter == (unsigned char)rows[length])
        length++;
    step_table_check(table, !ferror(table->file));
    return letter == EOF ? length : size;
}

void step_table_add(StepTable *table, int64_t step, const char *rows, size_t size)
{
    size_t done = table->last_step == step ? length_present(table, rows, size) : 0;
    step_table_check(table, fseeko(table->file, 0, SEEK_END) == 0);
    step_table_flush(table, step);
    // Not through the stream, whose buffer would add a part of the rows at exit.
    int descriptor = fileno(table->file);
    off_t end = lseek(descriptor, 0, SEEK_END);
    while (done < size) {
        ssize_t written = write(descriptor, rows + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno != EINTR) {
            int cause = errno;
            if (ftruncate(descriptor, end) != 0)
                warning("%s is left with only some of the rows of step %" PRId64, table->path, step);
            errno = cause;
            step_table_check(table, false);
        }
    }
}

void step_table_flush(StepTable *table, int64_t step)
{
    step_table_check(table, !table->file || (fflush(table->file) == 0 && !ferror(table->file)));
    table->last_step = step;
}

void step_table_sync(StepTable *table)
{
    step_table_check(table, !table->file || fsync(fileno(table->file)) == 0 || errno == EINVAL);
}

void step_table_close(StepTable *table)
{
    step_table_check(table, !table->file || fclose(table->file) == 0);
}
