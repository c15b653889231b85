#include "common/input/table_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "kernels/memory.h"

static const char *const NAMES[COLUMN_KINDS] = {
    "z position distance", "r radius",
    "n ne n_e n0 density profile value electron_density number_density plasma_density"};

static void split_header(Row *row, const char *line, char separator)
{
    row_split(row, line + (is_comment(line) ? strspn(line, "#% \t") : 0), separator);
    if (row->count == 1 && separator != ' ') // a header that was typed over the numbers
        row_split(row, line + strspn(line, "#% \t"), strchr(line, ',') ? ',' : ' ');
}

// Returns false, and sets nothing, unless the row names z or r.
static bool take_names(const char *name, int line, const Row *row, Columns *columns)
{
    Columns found = *columns;
    int others = 0, other = -1;
    for (int c = 0; c < row->count; c++) {
        Heading heading = heading_read(row->cells[c]);
        int kind = 0;
        while (kind < COLUMN_KINDS && word_index(NAMES[kind], heading.name) < 0)
            kind++;
        if (kind == COLUMN_KINDS && *row->cells[c]) {
            others++;
            other = c;
        } else if (kind < COLUMN_KINDS && found.index[kind] >= 0) {
            fail(STATUS_BAD_INPUT, "%s:%d: both \"%s\" and \"%s\" could be the column; keep one", name, line,
                 excerpt(row->cells[found.index[kind]]), excerpt(row->cells[c]));
        } else if (kind < COLUMN_KINDS) {
            found.index[kind] = c;
        }
    }
    if (row->count < 2 || (found.index[COLUMN_Z] < 0 && found.index[COLUMN_R] < 0))
        return false;
    if (found.index[COLUMN_VALUE] < 0 && others != 1)
        fail(STATUS_BAD_INPUT, "%s:%d: which column is the density? Name it n, density or profile", name,
             line);
    if (found.index[COLUMN_VALUE] < 0)
        found.index[COLUMN_VALUE] = other;
    *columns = found;
    return true;
}

// Its corner reads "z [mm] \ r [um]", or "z [mm] \ r [um] \ n [cm^-3]".
static bool take_matrix(const char *name, int line, const Row *row, Columns *columns)
{
    if (row->count < 2 || !strchr(row->cells[0], '\\') || isnan(cell_number(row->cells[1])))
        return false;
    char *corner = text_copy(row->cells[0]), *rest = corner;
    for (int kind = 0; kind < COLUMN_KINDS && rest; kind++) {
        columns->heading[kind] = heading_read(trim(strsep(&rest, "\\")));
        if (kind != COLUMN_VALUE && word_index(NAMES[kind], columns->heading[kind].name) < 0)
            fail(STATUS_BAD_INPUT,
                 "%s:%d: a matrix has z down and r across, under a corner such as z [mm] \\ r [um]", name,
                 line);
    }
    free(corner);
    columns->radii = allocate((size_t)row->count, sizeof(double));
    for (int c = 1; c < row->count; c++) {
        columns->radii[c] = cell_number(row->cells[c]);
        if (!isfinite(columns->radii[c]))
            fail(STATUS_BAD_INPUT, "%s:%d: the radius \"%s\" is not a number", name, line,
                 excerpt(row->cells[c]));
    }
    columns->index[COLUMN_Z] = 0;
    return true;
}

static void take_headings(const Row *row, Columns *columns)
{
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        if (columns->index[kind] >= 0)
            columns->heading[kind] = heading_read(row->cells[columns->index[kind]]);
}

// A row of units may follow the names.
static void take_units(const Row *row, Columns *columns)
{
    int position = columns->index[COLUMN_Z] >= 0 ? COLUMN_Z : COLUMN_R;
    Heading trial = {0};
    if (columns->index[position] < row->count)
        heading_set_unit(&trial, row->cells[columns->index[position]]);
    for (int kind = 0; kind < COLUMN_KINDS && heading_is_in(&trial, LENGTH); kind++)
        if (columns->index[kind] >= 0 && columns->index[kind] < row->count)
            heading_set_unit(&columns->heading[kind], row->cells[columns->index[kind]]);
}

// With no name that we know, two columns are z and the value.
static void take_two(const char *name, char *const *lines, int first, Row *row, Columns *columns)
{
    row_split(row, lines[first], columns->separator);
    if (row->count != 2)
        fail(STATUS_BAD_INPUT,
             "%s:%d: the row has %d cells, and no header above it names them; add one such as z [mm], r "
             "[um], n [cm^-3]",
             name, first + 1, row->count);
    columns->count = 2;
    columns->index[COLUMN_Z] = 0;
    columns->index[COLUMN_VALUE] = 1;
    for (int line = first - 1; line >= 0 && !*columns->heading[COLUMN_Z].unit_text; line--) {
        split_header(row, lines[line], columns->separator);
        if (row->count == 2) {
            take_headings(row, columns);
            take_units(row, columns);
        }
    }
}

Columns columns_find(const char *name, char *const *lines, int first)
{
    Columns columns = {.separator = separator_of(lines[first]), .index = {-1, -1, -1}};
    Row row = {0};
    int header = first - 1;
    for (; header >= 0; header--) {
        split_header(&row, lines[header], columns.separator);
        if (take_matrix(name, header + 1, &row, &columns) || take_names(name, header + 1, &row, &columns))
            break;
    }
    columns.count = row.count;
    if (header < 0) {
        take_two(name, lines, first, &row, &columns);
    } else if (!columns.radii) {
        take_headings(&row, &columns);
        for (int line = header + 1; line < first; line++) {
            split_header(&row, lines[line], columns.separator);
            take_units(&row, &columns);
        }
    }
    row_free(&row);
    return columns;
}
