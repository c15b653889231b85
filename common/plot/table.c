#include "common/plot/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "common/base/encoding.h"
#include "common/base/fail.h"
#include "common/base/hdf5_file.h"
#include "common/base/read_file.h"
#include "common/base/replace_file.h"
#include "common/base/words.h"
#include "kernels/base/memory.h"

enum { MAX_TABLE_BYTES = 1 << 27, MAX_COLUMNS = 1024, MAX_CELLS = 1 << 25 };

typedef struct {
    char *at;
    int line;
} Reader;

// The closing quote of a cell that is quoted as a whole, or NULL. Other quotes are plain text.
static char *closing_quote(char *cell)
{
    if (*cell != '"')
        return NULL;
    char *quote = strchr(cell + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote && (quote[1] == '\t' || quote[1] == '\n' || !quote[1]) ? quote : NULL;
}

// Cuts the next cell out of the text, in place.
static const char *read_cell(Reader *reader, bool *ends_row)
{
    char *cell = reader->at, *quote = closing_quote(cell);
    char *end = quote ? quote + 1 : cell + strcspn(cell, "\t\n");
    *ends_row = *end != '\t';
    reader->line += *ends_row;
    reader->at = *end ? end + 1 : end;
    if (quote) {
        end = cell;
        for (const char *from = cell + 1; from < quote; from += *from == '"' ? 2 : 1) {
            reader->line += *from == '\n';
            *end++ = *from;
        }
    }
    *end = '\0';
    cell = trim(cell);
    // An apostrophe keeps a spreadsheet from taking the cell for a formula.
    return cell[0] == '\'' && cell[1] && strchr("=+-@", cell[1]) ? cell + 1 : cell;
}

// Returns the number of cells up to the last that is not empty.
static int read_row(const Table *table, Reader *reader, const char *cells[MAX_COLUMNS])
{
    int count = 0;
    bool ended = false;
    for (int column = 0; !ended; column++) {
        const char *cell = read_cell(reader, &ended);
        if (*cell)
            count = column + 1;
        if (count > MAX_COLUMNS)
            fail(STATUS_BAD_INPUT, "%s has more than the limit of %d columns", table->name, MAX_COLUMNS);
        if (column < MAX_COLUMNS)
            cells[column] = cell;
    }
    return count;
}

// Drops a note that begins with #, after the row's last column or its last number. Returns the cells left.
static int drop_note(const Table *table, const char **cells, int count)
{
    for (int c = 0; c < count; c++) {
        char *end = NULL;
        (void)strtod(cells[c], &end);
        if (c >= table->columns - 1 && end != cells[c] && end[strspn(end, " ")] == '#') {
            *end = '\0';
            return c + 1;
        }
        if (c >= table->columns && *cells[c])
            return *cells[c] == '#' ? table->columns : count;
    }
    return count;
}

static void append_row(Table *table, const char *const *cells, int count, int line)
{
    if (count > table->columns)
        fail(STATUS_BAD_INPUT, "%s:%d: the row has %d cells, but the header has %d", table->name, line, count,
             table->columns);
    size_t index = (size_t)++table->rows, columns = (size_t)table->columns;
    if (index * columns > MAX_CELLS)
        fail(STATUS_BAD_INPUT, "%s has more than the limit of %d cells", table->name, MAX_CELLS);
    if ((index & (index + 1)) == 0) { // the room doubles
        table->cells =
            (const char **)reallocate((void *)table->cells, 2 * (index + 1) * columns, sizeof(char *));
        table->lines = reallocate(table->lines, 2 * (index + 1), sizeof(int));
    }
    for (size_t c = 0; c < columns; c++)
        table->cells[index * columns + c] = c < (size_t)count ? cells[c] : "";
    if (index > 0)
        table->lines[index - 1] = line;
}

static char *read_text(const char *path, const char *name)
{
    if (is_standard_stream(path) && isatty(STDIN_FILENO))
        fail(STATUS_BAD_INPUT, "give the path of a table, or pipe one in");
    int64_t size = 0;
    char *bytes = read_file(path ? path : "-", MAX_TABLE_BYTES, &size);
    if (hdf5_has_signature(bytes, (size_t)size))
        fail(STATUS_BAD_INPUT, "%s is not a table; for the particles of a state, add --kind phase", name);
    char *text = encoding_to_utf8(name, bytes, size);
    free(bytes);
    return text;
}

Table table_read(const char *path)
{
    Table table = {.name = is_standard_stream(path) ? "standard input" : path, .rows = -1};
    table.text = read_text(path, table.name);
    for (Reader reader = {table.text, 1}; *reader.at;) {
        const char *cells[MAX_COLUMNS];
        int line = reader.line, count = read_row(&table, &reader, cells);
        if (table.rows < 0)
            table.columns = count;
        if (table.rows < 0 && count == 1 && strpbrk(cells[0], ",;"))
            fail(STATUS_BAD_INPUT,
                 "%s:%d: the columns must be separated by tabs, not by commas or semicolons", table.name,
                 line);
        if (table.rows >= 0)
            count = drop_note(&table, cells, count);
        if (count > 0)
            append_row(&table, cells, count, line);
    }
    if (table.rows < 1)
        fail(STATUS_BAD_INPUT, "%s has no rows to plot", table.name);
    return table;
}

void table_free(Table *table)
{
    free((void *)table->cells);
    free(table->lines);
    free(table->text);
}

const char *table_cell(const Table *table, int row, int column)
{
    return table->cells[(ptrdiff_t)(row + 1) * table->columns + column];
}

int table_find(const Table *table, const char *name)
{
    int found = -1;
    for (int c = 0; c < table->columns; c++) {
        if (strcmp(table->cells[c], name) == 0)
            return c;
        if (found < 0 && strcasecmp(table->cells[c], name) == 0)
            found = c;
    }
    return found;
}

int table_require(const Table *table, const char *name)
{
    int column = table_find(table, name);
    if (column >= 0)
        return column;
    char *known = NULL;
    for (int c = 0; c < table->columns; c++)
        add_word(&known, table->cells[c]);
    fail(STATUS_BAD_INPUT, "%s has no column '%s'; it has: %s", table->name, name, known);
}

bool is_table_of_orbits(const Table *table)
{
    return table_find(table, "step") == 0 && table_find(table, "id") >= 0 && table_find(table, "zeta") >= 0;
}
