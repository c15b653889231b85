#include "common/input/table_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/input/heading_tokens.h"

static const char *const NAMES[COLUMN_KINDS] = {
    "z position distance z_position axial_position axial_distance longitudinal_position",
    "r radius r_position radial_position radial_distance radial_coordinate",
    "n ne n_e n0 density profile value electron_density number_density plasma_density"};

static const char *without_comment_mark(const char *line)
{
    return line + (is_comment(line) ? strspn(line, "#% \t") : 0);
}

static void split_names(Row *row, const char *line, char separator)
{
    if (separator != ' ') {
        row_split(row, line, separator);
        if (row->count != 1)
            return;
    }
    // The radii of a matrix are numbers, which may have decimal commas.
    row_split(row, line, ' ');
    bool is_matrix = row->count > 0 && strchr(row->cells[0], '\\');
    for (const char *other = separator == ' ' && is_matrix ? " " : ";,\t "; *other; other++) {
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

static bool is_factor(const char *cell)
{
    Heading heading = {0};
    heading_set_unit(&heading, cell);
    return heading_token(cell, 0).kind != TOKEN_WORD && heading.factor != 0 &&
           (heading.known || !*heading.fault);
}

// Joins "ne" and "x1e18 [cm^-3]", while there are more cells than columns. They lie in order in the row's
// text.
static void join_factors(Row *row, int columns)
{
    for (int c = row->count - 1; c > 0 && row->count > columns; c--) {
        const char *cell = row->cells[c];
        if (!is_factor(cell) && (!*cell || cell[strspn(cell, "xX*/")]) && *cell != '/')
            continue;
        for (char *gap = row->cells[c - 1]; gap < cell; gap++)
            *gap = *gap ? *gap : ' ';
        memmove((void *)&row->cells[c], (void *)&row->cells[c + 1],
                (size_t)(--row->count - c) * sizeof(char *));
    }
}

void split_header(Row *row, const char *line, char separator, int columns)
{
    line = without_comment_mark(line);
    char *start = without_note(line);
    split_names(row, start, separator);
    const char *note = line + strlen(start);
    free(start);
    if (*note && (row->count < columns || (separator != ' ' && note[1] == separator)))
        split_names(row, line, separator);
    if (row->count > 0 && !strchr(row->cells[0], '\\'))
        join_factors(row, columns);
}

static int kind_named(const Heading *heading)
{
    int kind = 0;
    while (kind < COLUMN_KINDS && word_index(NAMES[kind], heading->name) < 0)
        kind++;
    return kind;
}

static bool is_plain(const Heading *heading)
{
    return !*heading->fault && heading->log_base == 0;
}

// Returns false, and sets nothing, unless the row names z or r.
static bool take_names(const char *name, int line, const Row *row, Columns *columns)
{
    Columns found = *columns;
    bool has_plain[COLUMN_KINDS + 1] = {false}; // beside which log10(n) or n^2 is just another column
    for (int c = 0; c < row->count; c++) {
        Heading heading = heading_read(row->cells[c]);
        has_plain[kind_named(&heading)] |= is_plain(&heading);
    }
    int others = 0, other = -1;
    for (int c = 0; c < row->count; c++) {
        Heading heading = heading_read(row->cells[c]);
        int kind = kind_named(&heading);
        kind = has_plain[kind] && !is_plain(&heading) ? COLUMN_KINDS : kind;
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

// A unit or a factor, and no name before it.
static bool holds_unit(const Row *row, int column, UnitKind kind)
{
    if (column < 0 || column >= row->count)
        return false;
    const char *cell = row->cells[column];
    Heading trial = {0}, named = heading_read(cell);
    heading_set_unit(&trial, cell);
    if (*named.name && strpbrk(cell, "([") && named.known)
        return false;
    return heading_is_in(&trial, kind) || (is_factor(cell) && isnan(cell_number(cell)));
}

// A row of units may follow the names. Returns whether this is one. If `only_gaps`, it changes no unit that
// is there.
static bool take_units(const Row *row, bool only_gaps, Columns *columns)
{
    const int *index = columns->index;
    if (!holds_unit(row, index[COLUMN_Z], LENGTH) && !holds_unit(row, index[COLUMN_R], LENGTH) &&
        !holds_unit(row, index[COLUMN_VALUE], DENSITY))
        return false;
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        if (index[kind] >= 0 && index[kind] < row->count && !(only_gaps && columns->heading[kind].known))
            heading_set_unit(&columns->heading[kind], row->cells[index[kind]]);
    return true;
}

// The lines above the first row of numbers.
typedef struct {
    const char *name;
    char *const *lines;
    int first;
    int cells; // in that row
    char separator;
    Row row;
} Top;

static const Row *top_row(Top *top, int line)
{
    split_header(&top->row, top->lines[line], top->separator, top->cells);
    return &top->row;
}

// Unlike a title, it gives a position with its unit, or names both a position and the density.
static bool is_surely_header(Top *top, int line)
{
    const Row *row = top_row(top, line);
    bool named[COLUMN_KINDS + 1] = {false}, has_length = false;
    for (int c = 0; c < row->count; c++) {
        Heading heading = heading_read(row->cells[c]);
        int kind = kind_named(&heading);
        named[kind] = true;
        has_length |= heading_is_in(&heading, LENGTH) && !*heading.fault && !holds_unit(row, c, LENGTH) &&
                      (kind <= COLUMN_R || (c == 0 && row->count == 2));
        has_length |= c == 0 && kind == COLUMN_Z && strchr(row->cells[c], '\\');
    }
    return row->count >= top->cells &&
           (has_length || ((named[COLUMN_Z] || named[COLUMN_R]) && named[COLUMN_VALUE]));
}

// The nearest line above `line` that is surely a header, and is a comment or is not. Or -1.
static int sure_header_above(Top *top, int line, bool commented)
{
    while (--line >= 0 && !(is_comment(top->lines[line]) == commented && is_surely_header(top, line))) {
    }
    return line;
}

// With no name that we know, two columns are z and the value, under the nearest row of two words from `line`
// up.
static void take_two(Top *top, int line, Columns *columns)
{
    if (top->cells != 2)
        fail(STATUS_BAD_INPUT,
             "%s:%d: the row has %d cells, and no header above it names them; add one such as z [mm], r "
             "[um], n [cm^-3], or give a matrix a corner such as z [mm] \\ r [um]",
             top->name, top->first + 1, top->cells);
    columns->count = 2;
    columns->index[COLUMN_Z] = 0;
    columns->index[COLUMN_VALUE] = 1;
    for (; line >= 0; line--) {
        const Row *row = top_row(top, line);
        if (row->count != 2)
            continue;
        if (!take_units(row, false, columns)) {
            if (!isnan(cell_number(row->cells[0])) || !isnan(cell_number(row->cells[1])))
                continue;
            take_headings(row, columns);
        }
        if (kind_named(&columns->heading[COLUMN_Z]) == COLUMN_VALUE && !is_comment(top->lines[line]))
            fail(STATUS_BAD_INPUT, "%s:%d: which column is the position? Name it z or r", top->name,
                 line + 1);
        columns->header = line;
        return;
    }
}

// A header that is no comment comes before any that is. Otherwise it is the nearest.
static void take_header(Top *top, Columns *columns)
{
    int sure = sure_header_above(top, top->first, false), nearest = sure >= 0 ? sure : top->first - 1;
    for (int line = nearest; line >= 0 && line >= sure; line--) {
        const Row *row = top_row(top, line);
        if (take_matrix(top->name, line + 1, row, columns) || take_names(top->name, line + 1, row, columns)) {
            columns->count = row->count;
            columns->header = line;
            if (!columns->is_matrix)
                take_headings(row, columns);
            return;
        }
    }
    take_two(top, nearest, columns);
}

static void warn_of_rival(Top *top, int header)
{
    int rival = sure_header_above(top, header, is_comment(top->lines[header]));
    if (rival >= 0 && strcmp(top->lines[rival], top->lines[header]) != 0 && is_surely_header(top, header))
        warning("%s: lines %d and %d could both be the header, and line %d is taken", top->name, rival + 1,
                header + 1, header + 1);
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
        if (!columns->heading[kind].known &&
            (!*columns->heading[kind].unit_text || columns->heading[kind].factor != 0))
            heading_set_unit(&columns->heading[kind], row.cells[0]);
    row_free(&row);
}

static void check_heading(const char *name, int line, const Heading *heading)
{
    if (*heading->fault)
        fail(STATUS_BAD_INPUT, "%s:%d: in the heading \"%s\", %s", name, line, excerpt(heading->text),
             heading->fault);
    if (heading->ten_too_many)
        warning("%s:%d: the factor in \"%s\" is %g; a power of ten is written 1e18 or 10^18, not 10e18", name,
                line, heading->text, heading->factor);
}

Columns columns_find(const char *name, char *const *lines, int first)
{
    Top top = {name, lines, first, .separator = separator_of(lines[first])};
    Columns columns = {.separator = top.separator, .index = {-1, -1, -1}, .header = -1};
    row_split_before_note(&top.row, lines[first], top.separator, 2);
    top.cells = top.row.count;
    if (top.cells < 0)
        fail(STATUS_BAD_INPUT, "%s:%d: the row has more than the limit of %d cells", name, first + 1,
             MAX_TABLE_COLUMNS);
    take_header(&top, &columns);
    columns.body = columns.header + 1;
    for (int line = columns.body; line < first && columns.header >= 0 && !columns.is_matrix; line++)
        if (take_units(top_row(&top, line), is_comment(lines[line]), &columns))
            columns.body = line + 1;
    for (int line = 0; line < first; line++)
        take_length_unit(lines[line], &columns);
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        check_heading(name, columns.header + 1, &columns.heading[kind]);
    if (columns.header >= 0)
        warn_of_rival(&top, columns.header);
    row_free(&top.row);
    return columns;
}
