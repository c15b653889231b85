#include "common/input/density_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/input/table_columns.h"
#include "kernels/base/memory.h"

enum { MOST_HEADER_LINES = 1000 };

typedef struct {
    double at[COLUMN_KINDS];
    int line;
} Point;

typedef struct {
    const char *name;
    Columns columns;
    Point *points;
    int count;
    double *radii;     // of a matrix, by column
    int line_with[2];  // a point in a number, and a comma
    bool has_decimal;  // a number whose mark cannot separate thousands
    bool has_hundreds; // a number of three digits and no mark
} Reading;

// As in 1,250.5 or 1 250.
static bool has_groups(const char *cell)
{
    cell += *cell == '-' || *cell == '+';
    return strpbrk(cell, ".,' ") && !cell[strspn(cell, DIGITS ".,' ")];
}

static double read_cell(Reading *reading, const Row *row, int column, int line)
{
    const char *cell = column < row->count ? row->cells[column] : "";
    double number = cell_number(cell);
    if (!isfinite(number))
        fail(STATUS_BAD_INPUT, "%s:%d: column %d holds \"%s\", which is not a finite number%s", reading->name,
             line, column + 1, excerpt(cell),
             has_groups(cell) ? "; save it without thousands separators" : "");
    const char *mark = strpbrk(cell, ".,");
    if (mark)
        reading->line_with[*mark == ','] = line;
    reading->has_decimal |= mark && !may_be_thousands(cell);
    reading->has_hundreds |= !mark && strlen(cell) == 3 && fabs(number) >= 100 && fabs(number) < 1000;
    if (reading->line_with[0] && reading->line_with[1])
        fail(STATUS_BAD_INPUT,
             "%s: line %d has a point in a number and line %d a comma; use one decimal mark, and no "
             "thousands separators",
             reading->name, reading->line_with[0], reading->line_with[1]);
    return number;
}

// 1,500 is in doubt unless another number shows the comma to be decimal. So is 1.500, where a spreadsheet
// with decimal commas may have written it: between semicolons, or after 500.
static void refuse_doubtful_marks(const Reading *reading)
{
    char separator = reading->columns.separator;
    bool comma = reading->line_with[1] != 0;
    bool point = reading->line_with[0] && (separator == ';' || (separator != ',' && reading->has_hundreds));
    if (!reading->has_decimal && (comma || point))
        fail(STATUS_BAD_INPUT,
             "%s:%d: the %s may mark decimals or thousands; save it without thousands separators, or with a "
             "fourth decimal",
             reading->name, reading->line_with[comma], comma ? "comma" : "point");
}

static void add_point(Reading *reading, double z, double r, double value, int line)
{
    const Heading *heading = reading->columns.heading;
    z = heading_linear(&heading[COLUMN_Z], z);
    r = heading_linear(&heading[COLUMN_R], r);
    value = heading_linear(&heading[COLUMN_VALUE], value);
    if (!isfinite(z + r + value))
        fail(STATUS_BAD_INPUT, "%s:%d: a number is too large to be finite", reading->name, line);
    if (r < 0 || value < 0)
        fail(STATUS_BAD_INPUT, "%s:%d: %s is negative (%g)", reading->name, line, r < 0 ? "r" : "the density",
             r < 0 ? r : value);
    if (reading->count == MAX_TABLE_VALUES)
        fail(STATUS_BAD_INPUT, "%s has more than the limit of %d values", reading->name, MAX_TABLE_VALUES);
    if ((reading->count & (reading->count + 1)) == 0) // the room doubles
        reading->points = reallocate(reading->points, 2 * ((size_t)reading->count + 1), sizeof(Point));
    reading->points[reading->count++] = (Point){{z + 0.0, r + 0.0, value + 0.0}, line};
}

static void split_row(Row *row, const char *line, const Columns *columns)
{
    int needed = 0;
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        needed = larger(needed, columns->index[kind] + 1);
    row_split_before_note(row, line, columns->separator, columns->separator == ' ' ? columns->count : needed);
}

static void read_row(Reading *reading, const Row *row, int line)
{
    const Columns *columns = &reading->columns;
    bool extra = row->count < 0;
    for (int c = columns->count; c < row->count; c++) // a note beside the table does no harm
        extra |= !isnan(cell_number(row->cells[c]));
    if (extra)
        fail(STATUS_BAD_INPUT, "%s:%d: the row has more cells than the %d of the header%s", reading->name,
             line, columns->count,
             columns->separator == ',' ? "; decimal commas need quotes, or semicolons between the cells"
                                       : "");
    if (columns->separator == ' ' && row->count < columns->count) // blanks do not show which cell is missing
        fail(
            STATUS_BAD_INPUT,
            "%s:%d: the row has fewer cells than the %d of the header; among spaces, a name must be one word",
            reading->name, line, columns->count);
    double at[COLUMN_KINDS] = {0};
    for (int kind = 0; kind < COLUMN_KINDS; kind++)
        if (columns->index[kind] >= 0)
            at[kind] = read_cell(reading, row, columns->index[kind], line);
    if (!reading->radii)
        add_point(reading, at[COLUMN_Z], at[COLUMN_R], at[COLUMN_VALUE], line);
    for (int c = 1; c < columns->count && reading->radii; c++)
        add_point(reading, at[COLUMN_Z], reading->radii[c], read_cell(reading, row, c, line), line);
}

static void read_radii(Reading *reading, const char *header)
{
    Row row = {0};
    split_header(&row, header, reading->columns.separator, reading->columns.count);
    reading->radii = allocate((size_t)row.count, sizeof(double));
    for (int c = 1; c < row.count; c++)
        reading->radii[c] = read_cell(reading, &row, c, reading->columns.header + 1);
    row_free(&row);
}

// Above the first whole row of numbers, a damaged row must not pass for a remark.
static void refuse_broken_rows(Reading *reading, char *const *lines, int first)
{
    const Columns *columns = &reading->columns;
    Row row = {0};
    for (int line = columns->body; line < first; line++) {
        split_row(&row, lines[line], columns);
        bool has_number = false;
        for (int c = 0; c < row.count; c++)
            has_number |= !isnan(cell_number(row.cells[c]));
        bool is_title = columns->header < 0 && row.count > columns->count && isnan(cell_number(row.cells[0]));
        if (has_number && !is_title && !is_comment(lines[line]))
            read_row(reading, &row, line + 1);
    }
    row_free(&row);
}

static void read_points(Reading *reading, char *text)
{
    char *lines[MOST_HEADER_LINES];
    int first = 0;
    while ((lines[first] = strsep(&text, "\n")) && (is_comment(lines[first]) || !separator_of(lines[first])))
        if (++first == MOST_HEADER_LINES)
            break;
    if (first == MOST_HEADER_LINES || !lines[first])
        fail(STATUS_BAD_INPUT,
             "%s has no row that begins with two numbers, such as z and a density, with a tab, comma, "
             "semicolon or space between them%s",
             reading->name,
             first == MOST_HEADER_LINES ? ", within the limit of 1000 lines from its top" : "");
    reading->columns = columns_find(reading->name, lines, first);
    if (reading->columns.is_matrix)
        read_radii(reading, lines[reading->columns.header]);
    refuse_broken_rows(reading, lines, first);
    Row row = {0};
    int number = first + 1;
    for (const char *line = lines[first]; line; line = strsep(&text, "\n"), number++) {
        if (!*line || is_comment(line))
            continue;
        split_row(&row, line, &reading->columns);
        if (row.count != 0)
            read_row(reading, &row, number);
    }
    row_free(&row);
    free(reading->radii);
    refuse_doubtful_marks(reading);
}

static void scale_column(Reading *reading, int kind, double factor)
{
    for (int n = 0; n < reading->count; n++) {
        double *number = &reading->points[n].at[kind];
        *number *= factor;
        if (!isfinite(*number))
            fail(STATUS_BAD_INPUT, "%s:%d: a number is too large to be finite", reading->name,
                 reading->points[n].line);
    }
}

static double largest_in(const Reading *reading, int kind)
{
    double largest = 0;
    for (int n = 0; n < reading->count; n++)
        largest = fmax(largest, fabs(reading->points[n].at[kind]));
    return largest;
}

static void convert_length(Reading *reading, int kind)
{
    const Heading *heading = &reading->columns.heading[kind];
    const char *axis = kind == COLUMN_Z ? "z" : "r";
    double largest = largest_in(reading, kind);
    if (heading_is_in(heading, LENGTH))
        scale_column(reading, kind, heading_size(heading));
    else if (*heading->unit_text)
        fail(STATUS_BAD_INPUT, "%s: the unit of %s, \"%s\", is not a length such as m, mm or um",
             reading->name, axis, heading->unit_text);
    else if (largest > 1)
        fail(STATUS_BAD_INPUT,
             "%s: %s has no unit, and %g is too much for metres; give one in a header, as in %s [mm]",
             reading->name, axis, largest, axis);
    else if (largest > 0)
        warning("%s: %s has no unit, and is taken to be in metres; a header such as %s [m] says so",
                reading->name, axis, axis);
}

static int by_place(const void *first, const void *second)
{
    const double *a = ((const Point *)first)->at, *b = ((const Point *)second)->at;
    int kind = a[COLUMN_Z] != b[COLUMN_Z] ? COLUMN_Z : COLUMN_R;
    return (a[kind] > b[kind]) - (a[kind] < b[kind]);
}

// Sorts the points into a grid, and returns the number of its radii.
static int sort_points(Reading *reading)
{
    Point *points = reading->points;
    qsort(points, (size_t)reading->count, sizeof(Point), by_place);
    int nr = 0;
    for (int n = 0; n < reading->count; n++) {
        nr += points[n].at[COLUMN_Z] == points[0].at[COLUMN_Z];
        if (n > 0 && by_place(&points[n - 1], &points[n]) == 0)
            fail(STATUS_BAD_INPUT,
                 "%s:%d: this place is also on line %d; if they differ in radius, name that column r",
                 reading->name, larger(points[n - 1].line, points[n].line),
                 smaller(points[n - 1].line, points[n].line));
    }
    for (int n = 0; n < reading->count; n++)
        if (points[n].at[COLUMN_R] != points[n % nr].at[COLUMN_R] ||
            points[n].at[COLUMN_Z] != points[n - n % nr].at[COLUMN_Z] ||
            (n == reading->count - 1 && reading->count % nr != 0))
            fail(STATUS_BAD_INPUT,
                 "%s:%d: the points are not a full grid: each z needs the same radii as the lowest, which "
                 "has %d",
                 reading->name, points[n].line, nr);
    return nr;
}

// In SI, and sorted. The caller frees the points.
static Reading read_table(const char *name, const char *text, int *nr)
{
    Reading reading = {.name = name};
    char *copy = text_copy(text);
    read_points(&reading, copy);
    free(copy);
    convert_length(&reading, COLUMN_Z);
    convert_length(&reading, COLUMN_R);
    if (heading_is_in(&reading.columns.heading[COLUMN_VALUE], DENSITY))
        scale_column(&reading, COLUMN_VALUE, heading_size(&reading.columns.heading[COLUMN_VALUE]));
    if (reading.count < 2 || largest_in(&reading, COLUMN_VALUE) == 0)
        fail(STATUS_BAD_INPUT, "%s needs two points or more, and a density above 0", name);
    *nr = sort_points(&reading);
    return reading;
}

// Accelerators' plasmas lie well within these, and a lost factor or a wrong unit does not.
static void warn_of_absurd_peak(const Reading *reading)
{
    const double thinnest = 1e19, densest = 1e29;
    double peak = largest_in(reading, COLUMN_VALUE);
    if (peak < thinnest || peak > densest)
        warning("%s: the density peaks at %g cm^-3, which is very %s; check the factor and unit in \"%s\"",
                reading->name, peak * 1e-6, peak < thinnest ? "low" : "high",
                reading->columns.heading[COLUMN_VALUE].text);
}

char *density_table_digest(const char *path, bool rescaled)
{
    enum { LONGEST_LINE = 3 * 25 };
    int nr = 0;
    char *text = text_table_read(path);
    Reading reading = read_table(path, text, &nr);
    free(text);
    const Heading *value = &reading.columns.heading[COLUMN_VALUE];
    if (*value->unit_text && !heading_is_in(value, DENSITY))
        warning("%s: \"%s\" is not a unit of number density, so the table gives only a shape, whose peak is "
                "`density`",
                path, value->unit_text);
    if (heading_is_in(value, DENSITY) && !rescaled)
        warn_of_absurd_peak(&reading);
    char *digest = allocate((size_t)reading.count + 1, LONGEST_LINE + 1), *end = digest;
    end += sprintf(end, "z [m]\tr [m]\t%s\n",
                   heading_is_in(value, DENSITY) ? "n [m^-3]"
                   : *value->unit_text           ? "n [any]"
                                                 : "profile");
    for (const Point *point = reading.points; point < reading.points + reading.count; point++)
        end += sprintf(end, "%.17g\t%.17g\t%.17g\n", point->at[COLUMN_Z], point->at[COLUMN_R],
                       point->at[COLUMN_VALUE]);
    free(reading.points);
    return digest;
}

DensityTable density_table_parse(const char *name, const char *text, double *peak_density)
{
    DensityTable table = {0};
    Reading reading = read_table(name, text, &table.nr);
    const Heading *value = &reading.columns.heading[COLUMN_VALUE];
    double peak = *value->unit_text ? largest_in(&reading, COLUMN_VALUE) : 1;
    *peak_density = heading_is_in(value, DENSITY) ? peak : 0;
    table.nz = reading.count / table.nr;
    table.numbers = allocate(density_table_size(&table), sizeof(double));
    for (int n = 0; n < reading.count; n++) {
        table.numbers[n / table.nr] = reading.points[n].at[COLUMN_Z];
        table.numbers[table.nz + n % table.nr] = reading.points[n].at[COLUMN_R];
        table.numbers[table.nz + table.nr + n] = reading.points[n].at[COLUMN_VALUE] / peak;
    }
    free(reading.points);
    return table;
}
