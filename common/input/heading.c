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

void heading_set_unit(Heading *heading, const char *text)
{
    text += strspn(text, " ([");
    size_t length = strlen(text);
    while (length > 0 && strchr(" )]", text[length - 1]))
        length--;
    snprintf(heading->unit_text, sizeof heading->unit_text, "%.*s", (int)length, text);
    if (word_index("- 1", heading->unit_text) >= 0)
        heading->unit_text[0] = '\0';

    char lower[sizeof heading->unit_text]; // no table is in megametres
    for (size_t i = 0; i < sizeof lower; i++)
        lower[i] = (char)tolower((unsigned char)heading->unit_text[i]);
    double factor = 1;
    heading->known = unit_power_read(read_factor(lower, &factor), &heading->unit) && isnormal(factor);
    if (heading->known && heading->unit.dimension.power[BASE_LENGTH] == 3) { // n_cm3 is per cm^3
        heading->unit.dimension.power[BASE_LENGTH] = -3;
        heading->unit.size = 1 / heading->unit.size;
    }
    heading->unit.size *= factor;
}

Heading heading_read(const char *cell)
{
    Heading heading = {0};
    size_t length = strcspn(cell, "([");
    if (cell[length])
        heading_set_unit(&heading, cell + length);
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
