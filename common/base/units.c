#include "common/base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "common/base/words.h"
#include "kernels/base/constants.h"

#define BOLTZMANN_CONSTANT 1.380649e-23

const char *const BASE_SYMBOLS[BASE_COUNT] = {"m", "s", "J", "C"};

const UnitKindInfo UNIT_KINDS[] = {
    [PURE_NUMBER] = {"a pure number", "2", "", 1, true, {.power = {0}}},
    [LENGTH] = {"a length", "30 um", " m", 1, false, {.power = {1}}},
    [TIME] = {"a time", "30 fs", " s", 1, false, {.power = {0, 1}}},
    [DENSITY] = {"a density", "4e18 cm^-3", " m^-3", 1, false, {.power = {-3}}},
    [ENERGY] = {"an energy", "2 J", " J", 1, false, {.power = {0, 0, 1}}},
    [TEMPERATURE] = {"a temperature", "10 eV", " eV", ELEMENTARY_CHARGE, true, {.power = {0, 0, 1}}},
    [ANGLE] = {"an angle", "45 deg", " rad", 1, true, {.power = {0}}},
    [SPEED] = {"a speed", "0.5*c", " m/s", 1, false, {.power = {1, -1}}},
    [CHARGE] = {"a charge", "10 pC", " C", 1, false, {.power = {0, 0, 0, 1}}},
    [ELECTRIC_FIELD] = {"an electric field", "1 GV/m", " V/m", 1, false, {.power = {-1, 0, 1, -1}}},
    [MAGNETIC_FIELD] = {"a magnetic field", "2 T", " T", 1, false, {.power = {-2, 1, 1, -1}}},
    [TIME_SQUARED] = {"a time squared", "200 fs^2", " s^2", 1, false, {.power = {0, 2}}},
    [TIME_CUBED] = {"a time cubed", "5000 fs^3", " s^3", 1, false, {.power = {0, 3}}},
};

static const struct {
    const char *name;
    bool takes_prefix;
    Unit unit;
} UNITS[] = {
    {"m", true, {1, 0, {.power = {1}}}},
    {"s", true, {1, 0, {.power = {0, 1}}}},
    {"Hz", true, {1, 0, {.power = {0, -1}}}},
    {"J", true, {1, 0, {.power = {0, 0, 1}}}},
    {"eV", true, {ELEMENTARY_CHARGE, 0, {.power = {0, 0, 1}}}},
    {"K", true, {BOLTZMANN_CONSTANT, 0, {.power = {0, 0, 1}}}}, // a temperature is held as k T
    {"W", true, {1, 0, {.power = {0, -1, 1}}}},
    {"C", true, {1, 0, {.power = {0, 0, 0, 1}}}},
    {"A", true, {1, 0, {.power = {0, -1, 0, 1}}}},
    {"V", true, {1, 0, {.power = {0, 0, 1, -1}}}},
    {"T", true, {1, 0, {.power = {-2, 1, 1, -1}}}},
    {"rad", true, {1, 0, {.power = {0}}}},
    {"deg", false, {M_PI / 180, 0, {.power = {0}}}},
    {"micron", false, {1, -6, {.power = {1}}}},
    {"cc", false, {1, -6, {.power = {3}}}},
};

static const struct {
    char letter;
    int decade;
} PREFIXES[] = {{'a', -18}, {'f', -15}, {'p', -12}, {'n', -9}, {'u', -6}, {'m', -3},
                {'c', -2},  {'k', 3},   {'M', 6},   {'G', 9},  {'T', 12}, {'P', 15}};

enum {
    QUANTITY_COUNT = sizeof UNIT_KINDS / sizeof *UNIT_KINDS,
    UNIT_COUNT = sizeof UNITS / sizeof *UNITS,
    PREFIX_COUNT = sizeof PREFIXES / sizeof *PREFIXES,
};

bool unit_find(const char *name, Unit *unit)
{
    for (int u = 0; u < UNIT_COUNT; u++) {
        *unit = UNITS[u].unit;
        if (strcmp(name, UNITS[u].name) == 0)
            return true;
        for (int p = 0; p < PREFIX_COUNT && UNITS[u].takes_prefix; p++) {
            if (name[0] == PREFIXES[p].letter && strcmp(name + 1, UNITS[u].name) == 0) {
                unit->decade += PREFIXES[p].decade;
                return true;
            }
        }
    }
    return false;
}

bool unit_find_spelt(const char *word, Unit *unit, int *power)
{
    static const char *const SPELLINGS[][2] = {
        {"m", "meter meters metre metres"},
        {"cm", "centimeter centimeters centimetre centimetres"},
        {"mm", "millimeter millimeters millimetre millimetres"},
        {"um", "micron microns micrometer micrometers micrometre micrometres"},
        {"nm", "nanometer nanometers nanometre nanometres"}};
    char name[16];
    size_t letters = strcspn(word, "123456789");
    if (letters >= sizeof name || (word[letters] && word[letters + 1]))
        return false;
    snprintf(name, sizeof name, "%.*s", (int)letters, word);
    *power = word[letters] ? word[letters] - '0' : 1;
    for (size_t n = 0; n < sizeof SPELLINGS / sizeof *SPELLINGS; n++)
        if (word_index(SPELLINGS[n][1], name) >= 0)
            return unit_find(SPELLINGS[n][0], unit);
    return unit_find(name, unit) &&
           (!word[letters] || dimension_fits(unit->dimension, UNIT_KINDS[LENGTH].dimension));
}

bool unit_power_read(const char *text, UnitPower *found)
{
    text += strspn(text, " ");
    text += text[0] == '1' && text[1] == '/';
    bool inverse = *text == '/';
    text += inverse + strspn(text + inverse, " ");
    char name[12] = "", *end = NULL;
    int length = 0;
    if (sscanf(text, "%11[a-zA-Z]%n", name, &length) != 1)
        return false;
    text += length + strspn(text + length, "^*({");
    long power = strtol(text, &end, 10);
    power = end == text ? 1 : power;
    Unit unit;
    if (end[strspn(end, ")} ")] || power == 0 || power < -9 || power > 9 ||
        !unit_find_spelt(name, &unit, &(int){0}))
        return false;
    int exponent = (int)(inverse ? -power : power);
    snprintf(found->name, sizeof found->name, exponent == 1 ? "%s" : "%s^%d", name, exponent);
    found->size = pow(unit.factor, exponent) * pow(10, unit.decade * exponent);
    found->dimension = dimension_product(UNIT_KINDS[PURE_NUMBER].dimension, unit.dimension, exponent);
    return true;
}

void units_print(FILE *out)
{
    fputs("| Units |", out);
    for (int u = 0; u < UNIT_COUNT; u++)
        fprintf(out, " `%s`", UNITS[u].name);
    fputs(" |\n| Prefixes |", out);
    for (int p = 0; p < PREFIX_COUNT; p++)
        fprintf(out, " `%c`", PREFIXES[p].letter);
    fputs(", and `µ` for `u` |\n", out);
}

Dimension dimension_product(Dimension a, Dimension b, double power)
{
    if (a.any || (b.any && power > 0))
        return (Dimension){.any = true};
    for (int base = 0; base < BASE_COUNT; base++)
        a.power[base] += b.power[base] * power;
    return a;
}

bool dimension_fits(Dimension a, Dimension b)
{
    for (int base = 0; base < BASE_COUNT; base++)
        if (!(fabs(a.power[base] - b.power[base]) < 1e-9)) // a power such as 1/3 is rounded
            return a.any || b.any;
    return true;
}

char *dimension_describe(Dimension dimension)
{
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (dimension_fits(dimension, UNIT_KINDS[q].dimension))
            return text_copy(UNIT_KINDS[q].name);

    char *text = text_copy("a quantity in");
    for (int base = 0; base < BASE_COUNT; base++)
        if (dimension.power[base] == 1)
            add_word(&text, BASE_SYMBOLS[base]);
        else if (dimension.power[base] != 0)
            text_append(&text, " %s^%g", BASE_SYMBOLS[base], dimension.power[base]);
    return text;
}
