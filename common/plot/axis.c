#include "common/plot/axis.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "kernels/memory.h"

enum { SMALLEST_PREFIX = -18, LARGEST_PREFIX = 15 };

// A range narrower than this share of its values would need too many digits on its tics.
static const double NARROWEST = 2e-5;

// "PA/m²" and "mcm⁻³" help nobody, so such units get a power of ten.
static bool takes_prefix(const char *unit)
{
    static const char *const UNITS[] = {"m", "s", "J",   "eV",  "C",     "A",
                                        "T", "W", "V/m", "rad", "C/MeV", "J/nm"};
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++)
        if (strcmp(unit, UNITS[i]) == 0)
            return true;
    return false;
}

// Turns "um^-3" into "µm⁻³", which needs no markup and so can stand beside a user's text.
static char *typeset(const char *unit)
{
    static const char *const RAISED[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char *text = allocate(strlen(unit) + 1, sizeof "⁻"), *end = text;
    bool raised = false;
    for (const char *at = unit; *at; at++) {
        raised = *at == '^' || (raised && (*at == '-' || isdigit((unsigned char)*at)));
        if (*at == 'u' && (at == unit || at[-1] == ' '))
            end = stpcpy(end, "µ");
        else if (!raised)
            *end++ = *at;
        else if (*at != '^')
            end = stpcpy(end, *at == '-' ? "⁻" : RAISED[*at - '0']);
    }
    return text;
}

static char *scaled_unit(const char *unit, double largest, int *exponent)
{
    static const char *const PREFIXES[] = {"a", "f", "p", "n", "u", "m", "", "k", "M", "G", "T", "P"};
    double decade = largest > 1e-300 && largest < 1e300 ? log10(largest) + 1e-9 : 0;
    *exponent = 3 * (int)floor(decade / 3);
    if (takes_prefix(unit) && *exponent >= SMALLEST_PREFIX && *exponent <= LARGEST_PREFIX)
        return text_format("%s%s", PREFIXES[(*exponent - SMALLEST_PREFIX) / 3], unit);
    *exponent = decade >= -2 && decade < 5 ? 0 : 3 * (int)floor((decade + 1) / 3);
    return *exponent == 0 ? text_copy(unit) : text_format("10^%d%s%s", *exponent, *unit ? " " : "", unit);
}

AxisScale axis_scale(Axis axis, double largest)
{
    int exponent = 0;
    char *plain = scaled_unit(axis.unit, largest, &exponent), *unit = typeset(plain);
    char *label = *unit ? text_format("%s (%s)", axis.name, unit) : text_copy(axis.name);
    free(plain);
    free(unit);
    return (AxisScale){label, pow(10, -exponent)};
}

void range_include(Range *range, double value)
{
    if (isfinite(value))
        *range = (Range){fmin(range->low, value), fmax(range->high, value)};
}

double range_magnitude(Range range)
{
    return range.low <= range.high ? fmax(fabs(range.low), fabs(range.high)) : 0;
}

Range range_padded(Range range, double share)
{
    double magnitude = range_magnitude(range), width = range.high - range.low;
    if (magnitude == 0)
        return (Range){-1, 1};
    double margin = width == 0 ? 0.1 * magnitude : fmax(share * width, (NARROWEST * magnitude - width) / 2);
    return (Range){range.low - margin, range.high + margin};
}
