// Columns of a table against one of them: a run's history, or the summary of a scan.
#include "common/plot/kinds.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/base/words.h"
#include "common/plot/chart.h"
#include "common/plot/column.h"
#include "common/plot/orbits.h"
#include "kernels/base/memory.h"

enum { MAX_WORDS = 100, MOST_MARKED_POINTS = 40 };

typedef struct {
    int index[MAX_PANELS];
    int count;
} ColumnList;

// The rows, sorted into curves.
typedef struct {
    char *names[MAX_CURVES];
    int count;
    int *of_row;
} Groups;

// Reads the next name of a list. A name may itself hold commas, so the longest that exists is taken.
static int take_column(const Table *table, const char **list)
{
    char *name = text_copy(*list);
    while (table_find(table, name) < 0 && strchr(name, ','))
        *strrchr(name, ',') = '\0';
    *list += strlen(name);
    *list += strspn(*list, ", ");
    int column = table_require(table, trim(name));
    free(name);
    return column;
}

static ColumnList find_columns(const Table *table, const char *option, const char *names)
{
    ColumnList list = {0};
    while (names && *names) {
        if (list.count == MAX_PANELS)
            fail(STATUS_BAD_INPUT, "%s takes at most %d columns", option, MAX_PANELS);
        list.index[list.count++] = take_column(table, &names);
    }
    return list;
}

static int find_text(const char *const *texts, int count, const char *text)
{
    int index = 0;
    while (index < count && strcmp(texts[index], text) != 0)
        index++;
    return index;
}

static char *group_name(const Table *table, const ColumnList *columns, int row)
{
    char *name = text_copy("");
    for (int c = 0; c < columns->count; c++)
        text_append(&name, "%s%s", c > 0 ? ", " : "", table_cell(table, row, columns->index[c]));
    return name;
}

static Groups group_rows(const Table *table, const ColumnList *columns)
{
    Groups groups = {.of_row = allocate((size_t)table->rows, sizeof(int))};
    for (int row = 0; row < table->rows; row++) {
        char *name = group_name(table, columns, row);
        int group = groups.of_row[row] = find_text((const char *const *)groups.names, groups.count, name);
        if (group == MAX_CURVES)
            fail(STATUS_BAD_INPUT, "%s: --group gives more than the limit of %d curves", table->name,
                 MAX_CURVES);
        if (group == groups.count)
            groups.names[groups.count++] = name;
        else
            free(name);
    }
    return groups;
}

// Gives each different cell a place of its own along x.
static int number_words(const Table *table, int index, Column *x, const char *words[MAX_WORDS])
{
    int count = 0;
    for (int row = 0; row < table->rows; row++) {
        const char *cell = table_cell(table, row, index);
        x->values[row] = NAN;
        if (cell_is_gap(cell))
            continue;
        int place = find_text(words, count, cell);
        if (place == MAX_WORDS)
            fail(STATUS_BAD_INPUT, "%s:%d: %s: '%s' is not a number, and an axis takes at most %d words",
                 table->name, table->lines[x->word_row], x->axis.name,
                 excerpt(table_cell(table, x->word_row, index)), MAX_WORDS);
        if (place == count)
            words[count++] = cell;
        x->values[row] = place;
    }
    x->axis = (Axis){table_cell(table, -1, index), "", false};
    return count;
}

static Column read_numbers(const Table *table, int index)
{
    Column column = column_read(table, index);
    if (column.word_row >= 0) {
        const char *cell = table_cell(table, column.word_row, index);
        fail(STATUS_BAD_INPUT, "%s:%d: %s: '%s' is not a number%s", table->name,
             table->lines[column.word_row], column.axis.name, excerpt(cell),
             strchr(cell, ',')   ? "; write decimals with a point"
             : *column.cell_unit ? " in the column's unit"
                                 : "");
    }
    return column;
}

static int by_x(const void *first, const void *second)
{
    double a = ((const Point *)first)->x, b = ((const Point *)second)->x;
    return (a > b) - (a < b);
}

static Curve make_curve(const Table *table, const Groups *groups, int group, const Column *x, const Column *y)
{
    // A history is joined in the order of its steps. The points of a scan may have been added in any order.
    bool history = table_find(table, "step") == 0;
    Curve curve = {.points = allocate((size_t)table->rows, sizeof(Point))};
    for (int row = 0; row < table->rows; row++)
        if (groups->of_row[row] == group && (history || isfinite(x->values[row])))
            curve.points[curve.count++] = (Point){x->values[row], y->values[row]};
    if (!history)
        qsort(curve.points, curve.count, sizeof(Point), by_x);
    return curve;
}

static void fill_panel(Panel *panel, const Table *table, const Groups *groups, const Column *x,
                       const Column *y)
{
    panel->y = y->axis;
    panel->curve_count = groups->count;
    for (int g = 0; g < groups->count; g++)
        panel->curves[g] = make_curve(table, groups, g, x, y);
}

void plot_table(const char *input, PlotRequest *request)
{
    Table table = table_read(input);
    bool orbits = is_table_of_orbits(&table) && !request->group;
    if (orbits) {
        request->x = request->x ? request->x : "z";
        request->y = request->y ? request->y : "x,gamma";
    }
    int x_index = request->x ? table_require(&table, request->x) : table_find(&table, "time");
    if (x_index < 0)
        x_index = 0;
    if (!request->y)
        fail(STATUS_BAD_INPUT, "%s: say which columns to draw, as in -y %s", table.name,
             table_cell(&table, -1, table.columns - 1));
    const ColumnList shown = find_columns(&table, "-y", request->y);
    const ColumnList grouped = find_columns(&table, "--group", request->group);
    Groups groups = group_rows(&table, &grouped);

    const char *words[MAX_WORDS], *heading[MAX_PANELS];
    Chart chart = {.title = request->title,
                   .key_heading = heading,
                   .key_heading_count = grouped.count,
                   .style =
                       !orbits && table.rows <= MOST_MARKED_POINTS * groups.count ? STYLE_MARKED : STYLE_LINE,
                   .logarithmic = request->logarithmic,
                   .panel_count = shown.count};
    for (int c = 0; c < grouped.count; c++)
        heading[c] = table_cell(&table, -1, grouped.index[c]);
    Column x = column_read(&table, x_index), y[MAX_PANELS];
    if (x.word_row >= 0) {
        chart.words = words;
        chart.word_count = number_words(&table, x_index, &x, words);
    }
    chart.x = x.axis;
    for (int p = 0; p < shown.count; p++) {
        y[p] = read_numbers(&table, shown.index[p]);
        if (orbits)
            fill_with_orbits(&chart.panels[p], &table, &x, &y[p]);
        else
            fill_panel(&chart.panels[p], &table, &groups, &x, &y[p]);
    }
    for (int g = 0; g < groups.count && grouped.count > 0; g++)
        chart.panels[0].curves[g].name = groups.names[g];
    chart_draw(&chart, request_path(request, orbits ? "orbits" : "table"));

    for (int p = 0; p < shown.count; p++) {
        for (int g = 0; g < chart.panels[p].curve_count; g++)
            free(chart.panels[p].curves[g].points);
        column_free(&y[p]);
    }
    for (int g = 0; g < groups.count; g++)
        free(groups.names[g]);
    free(groups.of_row);
    column_free(&x);
    table_free(&table);
}
