#include "common/plot/column.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/encoding.h"
#include "common/base/text.h"
#include "common/deck/units.h"
#include "common/deck/words.h"
#include "kernels/constants.h"
#include "kernels/memory.h"

typedef struct {
    const char *pattern, *unit;
    double size; // of the unit, in SI
} KnownColumn;

// The first that matches counts.
static const KnownColumn KNOWN_COLUMNS[] = {
    {"time", "s", 1},
    {"centroid", "m", 1},
    {"field_energy", "J", 1},
    {"kinetic_energy", "J", 1},
    {"species.*.kinetic_energy", "J", 1},
    {"species.*charge", "C", 1},
    {"bunch_charge", "C", 1},
    {"bunch_energy", "eV", ELEMENTARY_CHARGE},
    {"bunch_energy_spread", "eV", ELEMENTARY_CHARGE},
    {"bunch_emittance_[xy]", "m", 1},
    {"bunch_divergence_[xy]", "rad", 1},
    {"bunch_length", "m", 1},
    {"bunch_peak_current", "A", 1},
    {"laser_waist", "m", 1},
    {"laser_duration", "s", 1},
    {"laser_energy", "J", 1},
    {"laser_wavelength", "m", 1},
    {"*", "", 1},
};

typedef struct {
    double number;
    char unit[16]; // as in "cm^-3", or empty
    double size;   // of the unit, in SI
    Dimension dimension;
} Value;

bool cell_is_gap(const char *cell)
{
    return !*cell || strcasecmp(cell, "null") == 0 || strcasecmp(cell, "nan") == 0;
}

// Reads a name with an optional power, or its inverse as in "/cc".
static bool read_unit(char *text, Value *value)
{
    bool inverse = *text == '/';
    char *name = trim(text + inverse), *end = name + name_length(name), *rest = end;
    long power = *end == '^' ? strtol(end + 1, &rest, 10) : 1;
    if (*rest || power == 0 || power < -9 || power > 9)
        return false;
    *end = '\0';
    Unit unit;
    if (!unit_find(name, &unit))
        return false;
    int exponent = (int)(inverse ? -power : power);
    snprintf(value->unit, sizeof value->unit, exponent == 1 ? "%.8s" : "%.8s^%d", name, exponent);
    value->size = pow(unit.factor * pow(10, unit.decade), exponent);
    value->dimension = dimension_product(value->dimension, unit.dimension, exponent);
    return true;
}

// A number, with or without a unit. Anything else, a formula too, is a word.
static bool read_value(const char *cell, Value *value)
{
    char *spaced = encoding_plain_spaces(cell), *text = encoding_plain_symbols(spaced), *rest = NULL;
    *value = (Value){.number = strtod(text, &rest), .size = 1};
    bool readable = rest != text && (!*rest || read_unit(trim(rest), value));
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
    const KnownColumn *known = KNOWN_COLUMNS;
    while (strcmp(known->pattern, "*") != 0 && fnmatch(known->pattern, name, FNM_CASEFOLD) != 0)
        known++;

    // The first cell that has a unit gives it to the column.
    Value first = {.size = known->size}, value;
    for (int row = 0; row < table->rows && !*first.unit; row++)
        if (read_value(table_cell(table, row, index), &value) && *value.unit)
            first = value;

    Column column = {.values = allocate((size_t)table->rows, sizeof(double)), .word_row = -1};
    column.cell_unit = text_copy(first.unit);
    column.name = text_copy(name);
    const char *stated = cut_unit(column.name);
    column.axis = (Axis){column.name, *first.unit ? column.cell_unit : stated ? stated : known->unit, false};
    for (int row = 0; row < table->rows; row++) {
        const char *cell = table_cell(table, row, index);
        bool number = read_value(cell, &value) &&
                      (value.number == 0 || dimension_fits(value.dimension, first.dimension));
        column.values[row] = number ? within_reach(value.number * (value.size / first.size)) : NAN;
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
