#include "common/diagnostics/arguments.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/diagnostics/spectrum.h"
#include "common/formula/expression.h"

// Negative if absent.
static int parse_species(const Deck *deck, const char *name)
{
    if (!name)
        return -1;
    for (int s = 0; s < deck->species_count; s++)
        if (strcasecmp(name, deck->species[s].name) == 0)
            return s;
    char *known = text_copy(deck->species_count > 0 ? "" : " none");
    for (int s = 0; s < deck->species_count; s++)
        text_append(&known, " %s", deck->species[s].name);
    fail(STATUS_BAD_INPUT, "--species: unknown species '%s'; this state has:%s", name, known);
}

// A bare 90 is more likely meant as degrees than as radians.
static double parse_theta(const Deck *deck, const char *text)
{
    double angle = text ? evaluate_quantity(&deck->constants, "--theta", text, ANGLE) : 0;
    if (fabs(angle) > 2 * M_PI * (1 + 1e-9))
        fail(STATUS_BAD_INPUT,
             "--theta: '%s' is not an angle of up to one turn; write radians, or as in 90deg", text);
    return angle;
}

FieldView parse_view(const Deck *deck, const char *species, const char *theta, int64_t mode)
{
    if (mode >= deck->grid.modes)
        fail(STATUS_BAD_INPUT, "--mode: there is no mode %" PRId64 "; this state's last is %d", mode,
             deck->grid.modes - 1);
    return (FieldView){parse_species(deck, species), parse_theta(deck, theta),
                       mode < 0 ? ALL_MODES : (int)mode};
}

Line parse_line(const Deck *deck, const char *r, const char *z)
{
    if (r && z)
        fail(STATUS_BAD_INPUT, "give --r for a line along z, or --z for a line across, but not both");
    if (z)
        return (Line){.across = true, .at = evaluate_quantity(&deck->constants, "--z", z, LENGTH)};
    return (Line){.at = r ? evaluate_quantity(&deck->constants, "--r", r, LENGTH) : 0};
}

ParticleChoice parse_particle_choice(const Deck *deck, const char *species, const char *select)
{
    static char place[] = "--select";
    ParticleChoice choice = {parse_species(deck, species), deck->outputs[0].select};
    if (select) {
        choice.select = (Formula){(char *)select, place, PURE_NUMBER};
        // A mistake shows even if there is no particle to try it on.
        expression_free(expression_compile(&deck->constants, &choice.select, PARTICLE_VARIABLES));
    }
    return choice;
}

static double parse_end(const Deck *deck, const char *option, const char *text, UnitKind kind)
{
    return text[strspn(text, " ")] ? evaluate_quantity(&deck->constants, option, text, kind) : NAN;
}

Range parse_range(const Deck *deck, const char *option, const char *text, UnitKind kind)
{
    if (!text)
        return OPEN_RANGE;
    const char *colon = strchr(text, ':');
    if (!colon)
        fail(STATUS_BAD_INPUT, "%s: '%s' is not a range; write LOW:HIGH, LOW: or :HIGH", option, text);
    char *low = text_format("%.*s", (int)(colon - text), text);
    Range range = {parse_end(deck, option, low, kind), parse_end(deck, option, colon + 1, kind)};
    free(low);
    if (range.low >= range.high)
        fail(STATUS_BAD_INPUT, "%s: '%s' is empty; the lower end comes first", option, text);
    return range;
}

int parse_bins(int64_t bins)
{
    if (bins < 1 || bins > MAX_BINS)
        fail(STATUS_BAD_INPUT, "--bins must be from 1 to %d, but is %" PRId64, MAX_BINS, bins);
    return (int)bins;
}
