#include "common/plot/axis.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/text.h"
#include "kernels/base/memory.h"

enum { SMALLEST_PREFIX = -18, LARGEST_PREFIX = 15 };

// A range narrower than this share of its values would need too many digits on its tics.
static const double NARROWEST = 2e-5;

// "PA/m²" and "mcm⁻³" help nobody, so such units get a power of ten.
static bool takes_prefix(const char *unit)
{
    static const char *const UNITS[] = {"m", "s", "J", "eV", "C", "A", "T", "V/m", "rad", "J/nm"};
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++)
        if (strcmp(unit, UNITS[i]) == 0)
            return true;
    return strncmp(unit, "C/", 2) == 0 && strcmp(unit, "C/m^3") != 0;
}

// Turns "um^-3" into "µm⁻³", which needs no markup and so can stand beside a user's text.
static char *typeset(const char *unit)
{
    static const char EXPONENT[] = "-0123456789";
    static const char *const RAISED[] = {"⁻", "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char *text = allocate(strlen(unit) + 1, sizeof "⁻"), *end = text;
    bool raised = false;
    for (const char *at = unit; *at; at++) {
        const char *symbol = strchr(EXPONENT, *at);
        raised = *at == '^' || (raised && symbol);
        if (*at == 'u' && (at == unit || !isalpha((unsigned char)at[-1])))
            end = stpcpy(end, "µ");
        else if (!raised)
            *end++ = *at;
        else if (symbol)
            end = stpcpy(end, RAISED[symbol - EXPONENT]);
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

static double range_magnitude(Range range)
{
    return range.low <= range.high ? fmax(fabs(range.low), fabs(range.high)) : 0;
}

// A round step of at least `spacing` pixels, if two tics then fit: gnuplot's own choice crowds small panels.
static double tic_step(double span, int pixels, double spacing)
{
    double least = span * spacing / fmax(pixels, 5 * spacing), decade = pow(10, floor(log10(least)));
    return decade * (least / decade <= 2 ? 2 : least / decade <= 5 ? 5 : 10);
}

// Labels at most `most` powers of ten, and puts small tics between them if it labels them all.
static void write_decades(FILE *script, Range shown, int most)
{
    int first = (int)floor(log10(shown.low)), last = (int)floor(log10(shown.high));
    int stride = 1 + (last - first) / (most + 1);
    for (int decade = first; decade <= last; decade++) {
        char *plain = text_format("10^%d", decade), *text = typeset(plain);
        fprintf(script, "%s'%s' 1e%d", decade == first ? "(" : ", ", decade % stride ? "" : text, decade);
        for (int digit = 2; digit < 10 && stride == 1; digit++)
            fprintf(script, ", '' %de%d 1", digit, decade);
        free(plain);
        free(text);
    }
    fputs(")\n", script);
}

static void write_tics(FILE *script, Range shown, AxisPlace place)
{
    const char *name = place.side == SIDE_BOTTOM ? "x" : place.side == SIDE_LEFT ? "y" : "y2";
    bool along = place.side == SIDE_BOTTOM;
    fprintf(script, "set %srange [%.17g:%.17g]\n", name, shown.low, shown.high);
    fprintf(script, "set %stics border out nomirror scale 0.6,0.3 noenhanced font ',%.1f' offset %s ", name,
            place.font,
            along                     ? "0,0.2"
            : place.side == SIDE_LEFT ? "0.4,0"
                                      : "-0.4,0");
    if (place.logarithmic) {
        write_decades(script, shown, (int)(place.area.height / (3 * place.font)));
        fprintf(script, "set logscale %s\n", name);
        return;
    }
    // A box far from z = 0 has long labels.
    double span = shown.high - shown.low, letters = 3 + ceil(log10(range_magnitude(shown) / span));
    double step = along ? tic_step(span, place.area.width, fmax(5, (letters + 2) * LETTER_WIDTH) * place.font)
                        : tic_step(span, place.area.height, 3 * place.font);
    fprintf(script, "%.17g\nset format %s '%%.8g'\n", step, name);
}

static Label place_label(AxisPlace place)
{
    const Rectangle area = place.area;
    if (place.side == SIDE_BOTTOM)
        return (Label){.x = area.left + area.width / 2.0,
                       .y = area.bottom - (ROOM_BELOW - 1.4) * place.font,
                       .room = area.width + 4 * place.font};
    double distance = (ROOM_BESIDE - 1.4) * place.font;
    return (Label){.x = place.side == SIDE_LEFT ? area.left - distance
                                                : area.left + area.width + 0.85 * distance,
                   .y = area.bottom + area.height / 2.0,
                   .room = area.height + 3 * place.font,
                   .upright = true};
}

double axis_write(Gnuplot *gnuplot, Axis axis, Range range, AxisPlace place)
{
    // The tics of a logarithmic axis are powers of ten already. A range may reach a little past its values.
    int exponent = 0;
    double largest = place.logarithmic && !takes_prefix(axis.unit) ? 1 : range_magnitude(range) / 2;
    char *plain = scaled_unit(axis.unit, largest, &exponent), *unit = typeset(plain);
    char *text = *unit ? text_format("%s (%s)", axis.name, unit) : text_copy(axis.name);
    Label label = place_label(place);
    label.text = text;
    label.font = place.font;
    label.markup = axis.markup;
    gnuplot_label(gnuplot, label);
    free(plain);
    free(unit);
    free(text);

    double factor = pow(10, -exponent);
    write_tics(gnuplot->script, (Range){range.low * factor, range.high * factor}, place);
    return factor;
}

void range_include(Range *range, double value)
{
    if (isfinite(value))
        *range = (Range){fmin(range->low, value), fmax(range->high, value)};
}

Range range_padded(Range range, double share)
{
    double magnitude = range_magnitude(range), width = range.high - range.low;
    if (magnitude == 0)
        return (Range){-1, 1};
    double margin = width == 0 ? 0.1 * magnitude : fmax(share * width, (NARROWEST * magnitude - width) / 2);
    return (Range){range.low - margin, range.high + margin};
}
