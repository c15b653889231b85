#include "common/input/heading.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/words.h"

// A factor such as 1e18 or x10^18. Returns the text after it.
static const char *read_factor(const char *text, double *factor)
{
    const char *start = text + strspn(text, "x* ");
    char *end = NULL;
    *factor = 1;
    if (!isdigit((unsigned char)*start))
        return text;
    *factor = strtod(start, &end);
    if (*end == '^')
        *factor = pow(*factor, strtod(end + 1 + (end[1] == '{'), &end));
    return end + strspn(end, "}* ");
}

// What people write for a unit, as the symbol that unit_power_read() knows.
static const char *unit_symbol(const char *text)
{
    static const char *const SPELLINGS[][2] = {
        {"m", "meter meters metre metres"},
        {"cm", "centimeter centimeters centimetre centimetres"},
        {"mm", "millimeter millimeters millimetre millimetres"},
        {"um", "microns micrometer micrometers micrometre micrometres"}};
    for (size_t n = 0; n < sizeof SPELLINGS / sizeof *SPELLINGS; n++)
        if (word_index(SPELLINGS[n][1], text) >= 0)
            return SPELLINGS[n][0];
    static const char *const COUNTED[] = {"#/", "particles/", "electrons/", "atoms/", "per ", "per_"};
    for (size_t n = 0; n < sizeof COUNTED / sizeof *COUNTED; n++)
        if (strncmp(text, COUNTED[n], strlen(COUNTED[n])) == 0)
            return text + strlen(COUNTED[n]);
    return text;
}

void heading_set_unit(Heading *heading, const char *text)
{
    // As in "n/n0" and "n(z)".
    static const char NO_UNIT[] =
        "- 1 n0 n_0 ne0 n_e0 rel rel. relative norm norm. normalized normalised dimensionless z r r,z z,r";
    text += strspn(text, " ([");
    size_t length = strlen(text);
    while (length > 0 && strchr(" )]", text[length - 1]))
        length--;
    snprintf(heading->unit_text, sizeof heading->unit_text, "%.*s", (int)length, text);
    if (word_index(NO_UNIT, heading->unit_text) >= 0)
        heading->unit_text[0] = '\0';

    char lower[sizeof heading->unit_text] = "", *end = lower; // no table is in megametres
    for (const char *c = heading->unit_text; *c; c++)
        if (*c != '$')
            *end++ = (char)tolower((unsigned char)*c);
    double factor = 1;
    heading->known =
        unit_power_read(unit_symbol(read_factor(lower, &factor)), &heading->unit) && isnormal(factor);
    if (heading->known && heading->unit.dimension.power[BASE_LENGTH] == 3) { // n_cm3 is per cm^3
        heading->unit.dimension.power[BASE_LENGTH] = -3;
        heading->unit.size = 1 / heading->unit.size;
    }
    heading->unit.size *= factor;
}

Heading heading_read(const char *text)
{
    Heading heading = {0};
    char cell[2 * sizeof heading.name] = "";
    snprintf(cell, sizeof cell, "%.*s", (int)strcspn(text, "@"), text);
    size_t length = strcspn(cell, "([");
    // A remark may come before the unit, as in "z (lab) [mm]".
    for (const char *open = strpbrk(cell, "(["); open && !heading.known; open = strpbrk(open + 1, "(["))
        heading_set_unit(&heading, open);
    for (size_t i = 1; !cell[length] && i < length; i++) {
        Heading trial = {0};
        if (strchr("_/ ", cell[i]))
            heading_set_unit(&trial, cell + i + 1);
        if (trial.known || cell[i] == '/') {
            heading = trial;
            length = i - (i > 3 && strncmp(cell + i - 3, " in", 3) == 0 ? 3 : 0);
        }
    }
    while (length > 0 && strchr("_ ", cell[length - 1]))
        length--;
    snprintf(heading.name, sizeof heading.name, "%.*s", (int)length, cell);
    for (char *space = heading.name; (space = strchr(space, ' '));)
        *space = '_';
    return heading;
}

bool heading_is_in(const Heading *heading, UnitKind kind)
{
    return heading->known && dimension_fits(heading->unit.dimension, UNIT_KINDS[kind].dimension);
}
