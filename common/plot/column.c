#include "common/plot/column.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/encoding.h"
#include "common/base/text.h"
#include "common/base/units.h"
#include "common/base/words.h"
#include "common/diagnostics/scalars.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

typedef struct {
    const char *name;
    double size; // in SI
} ShownUnit;

// For a column of ours. A particle's energy is shown in eV.
static ShownUnit known_unit(const Table *table, const char *name)
{
    if (is_table_of_orbits(table) && word_index("x y z zeta", name) >= 0)
        return (ShownUnit){"m", 1};
    if (strcasecmp(name, "bunch_energy") == 0 || strcasecmp(name, "bunch_energy_spread") == 0)
        return (ShownUnit){"eV", ELEMENTARY_CHARGE};
    return (ShownUnit){scalar_unit(name), 1};
}

typedef struct {
    double number;
    UnitPower unit; // its name is empty if there is none
} Value;

bool cell_is_gap(const char *cell)
{
    return !*cell || strcasecmp(cell, "null") == 0 || strcasecmp(cell, "nan") == 0;
}

// A number, with or without a unit. Anything else, a formula too, is a word.
static bool read_value(const char *cell, Value *value)
{
    char *spaced = encoding_plain_spaces(cell), *text = encoding_plain_symbols(spaced), *rest = NULL;
    *value = (Value){.number = strtod(text, &rest), .unit.size = 1};
    bool readable = rest != text && (!*rest || unit_power_read(rest, &value->unit));
    free(spaced);
    free(text);
    return readable;
}

// An axis needs room around its values, so what lies near the ends of a double counts as zero or as a gap.
static double within_reach(double value)
{
    return fabs(value) < 1e-250 ? 0 : fabs(value) < 1e250 ? value : NAN;
}

// Cuts "Ez[V/m]" in two. Returns the unit, or NULL if the name has none.
static const char *cut_unit(char *name)
{
    char *open = strrchr(name, '['), *close = strrchr(name, ']');
    if (!open || open == name || !close || close[1])
        return NULL;
    *open = *close = '\0';
    return open + 1;
}

Column column_read(const Table *table, int index)
{
    const char *name = table_cell(table, -1, index);
    const ShownUnit known = known_unit(table, name);

    // The first cell that has a unit gives it to the column.
    Value first = {.unit.size = known.size}, value;
    for (int row = 0; row < table->rows && !*first.unit.name; row++)
        if (read_value(table_cell(table, row, index), &value) && *value.unit.name)
            first = value;

    Column column = {.values = allocate((size_t)table->rows, sizeof(double)), .word_row = -1};
    column.cell_unit = text_copy(first.unit.name);
    column.name = text_copy(name);
    const char *stated = cut_unit(column.name);
    column.axis = (Axis){column.name,
                         *first.unit.name ? column.cell_unit
                         : stated         ? stated
                                          : known.name,
                         false};
    for (int row = 0; row < table->rows; row++) {
        const char *cell = table_cell(table, row, index);
        bool number = read_value(cell, &value) &&
                      (value.number == 0 || dimension_fits(value.unit.dimension, first.unit.dimension));
        column.values[row] = number ? within_reach(value.number * (value.unit.size / first.unit.size)) : NAN;
        if (!number && !cell_is_gap(cell) && column.word_row < 0)
            column.word_row = row;
    }
    return column;
}

void column_free(Column *column)
{
    free(column->values);
    free(column->name);
    free(column->cell_unit);
}
