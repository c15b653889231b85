#include "common/input/table_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"

static const char *const NAMES[COLUMN_KINDS] = {
    "z position distance z_position axial_position axial_distance longitudinal_position",
    "r radius r_position radial_position radial_distance radial_coordinate",
    "n ne n_e n0 density profile value electron_density number_density plasma_density"};

static const char *without_comment_mark(const char *line)
{
    return line + (is_comment(line) ? strspn(line, "#% \t") : 0);
}

void split_header(Row *row, const char *line, char separator)
{
    line = without_comment_mark(line);
    if (separator != ' ') {
        row_split(row, line, separator);
        if (row->count != 1)
            return;
    }
    // The radii of a matrix are numbers, which may have decimal commas.
    for (const char *other = separator == ' ' && strchr(line, '\\') ? " " : ";,\t "; *other; other++) {
        row_split(row, line, *other);
        int kept = 0;
        for (int c = 0; c < row->count; c++)
            if (*row->cells[c])
                row->cells[kept++] = row->cells[c];
        row->count = kept;
        if (kept > 1)
            return;
    }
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
        fail(STATUS_BAD_INPUT,
             "%s:%d: which column is the density? Name it n, density or profile, or give a matrix a corner "
             "such as z [mm] \\ r [um]",
             name, line);
    if (found.index[COLUMN_VALUE] < 0)
        found.index[COLUMN_VALUE] = other;
    *columns = found;
    return true;
}

// Its corner reads "z [mm] \ r [um]", or "z [mm] \ r [um] \ n [cm^-3]".
static bool take_matrix(const char *name, int line, const Row *row, Columns *columns)
{
    if (row->count < 2 || !strchr(row->cells[0], '\\'))
        return false;
    bool has_radius = false;
    for (int c = 1; c < row->count; c++)
        has_radius |= !isnan(cell_number(row->cells[c]));
    if (!has_radius)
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
    columns->is_matrix = true;
    columns->index[COLUMN_Z] = 0;
    return true;
}

static void take_headings(const Row *row, Columns *columns)
{
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        if (columns->index[kind] >= 0)
            columns->heading[kind] = heading_read(row->cells[columns->index[kind]]);
}

static bool holds_unit(const Row *row, int column, UnitKind kind)
{
    Heading trial = {0};
    if (column >= 0 && column < row->count)
        heading_set_unit(&trial, row->cells[column]);
    return heading_is_in(&trial, kind);
}

// A row of units may follow the names. Returns whether this is one.
static bool take_units(const Row *row, Columns *columns)
{
    const int *index = columns->index;
    if (!holds_unit(row, index[COLUMN_Z], LENGTH) && !holds_unit(row, index[COLUMN_R], LENGTH) &&
        !holds_unit(row, index[COLUMN_VALUE], DENSITY))
        return false;
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        if (index[kind] >= 0 && index[kind] < row->count && *row->cells[index[kind]])
            heading_set_unit(&columns->heading[kind], row->cells[index[kind]]);
    return true;
}

// With no name that we know, two columns are z and the value, under the nearest row of two words.
static void take_two(const char *name, char *const *lines, int first, Row *row, Columns *columns)
{
    row_split(row, lines[first], columns->separator);
    if (row->count != 2)
        fail(STATUS_BAD_INPUT,
             "%s:%d: the row has %d cells, and no header above it names them; add one such as z [mm], r "
             "[um], n [cm^-3], or give a matrix a corner such as z [mm] \\ r [um]",
             name, first + 1, row->count);
    columns->count = 2;
    columns->index[COLUMN_Z] = 0;
    columns->index[COLUMN_VALUE] = 1;
    for (int line = first - 1; line >= 0; line--) {
        split_header(row, lines[line], columns->separator);
        if (row->count != 2)
            continue;
        if (!take_units(row, columns)) {
            if (!isnan(cell_number(row->cells[0])) || !isnan(cell_number(row->cells[1])))
                continue;
            take_headings(row, columns);
        }
        if (word_index(NAMES[COLUMN_VALUE], columns->heading[COLUMN_Z].name) >= 0 && !is_comment(lines[line]))
            fail(STATUS_BAD_INPUT, "%s:%d: which column is the position? Name it z or r", name, line + 1);
        columns->header = line;
        columns->body = line + 1;
        return;
    }
}

// COMSOL gives the unit of its coordinates on a line of its own, as "% Length unit: mm".
static void take_length_unit(const char *line, Columns *columns)
{
    static const char LABEL[] = "Length unit";
    line = without_comment_mark(line);
    if (strncasecmp(line, LABEL, strlen(LABEL)) != 0)
        return;
    line += strlen(LABEL);
    Row row = {0};
    row_split(&row, line + strspn(line, "s:=,; \t"), columns->separator);
    for (int kind = COLUMN_Z; kind <= COLUMN_R && row.count > 0; kind++)
        if (!*columns->heading[kind].unit_text)
            heading_set_unit(&columns->heading[kind], row.cells[0]);
    row_free(&row);
}

Columns columns_find(const char *name, char *const *lines, int first)
{
    Columns columns = {.separator = separator_of(lines[first]), .index = {-1, -1, -1}};
    Row row = {0};
    row_split(&row, lines[first], columns.separator);
    if (row.count < 0)
        fail(STATUS_BAD_INPUT, "%s:%d: the row has more than the limit of %d cells", name, first + 1,
             MAX_TABLE_COLUMNS);
    int header = first - 1;
    for (; header >= 0; header--) {
        split_header(&row, lines[header], columns.separator);
        if (take_matrix(name, header + 1, &row, &columns) || take_names(name, header + 1, &row, &columns))
            break;
    }
    columns.count = row.count;
    columns.header = header;
    columns.body = header + 1;
    if (header < 0) {
        take_two(name, lines, first, &row, &columns);
    } else if (!columns.is_matrix) {
        take_headings(&row, &columns);
        for (int line = header + 1; line < first; line++) {
            split_header(&row, lines[line], columns.separator);
            if (take_units(&row, &columns))
                columns.body = line + 1;
        }
    }
    for (int line = 0; line < first; line++)
        take_length_unit(lines[line], &columns);
    row_free(&row);
    return columns;
}
