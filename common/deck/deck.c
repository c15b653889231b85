#include "common/deck/deck.h"

#include <math.h>
#include <stdlib.h>

#include "kernels/base/constants.h"

double laser_wavenumber(const LaserSettings *laser)
{
    return 2 * M_PI * UNIT_LENGTH / laser->wavelength;
}

const LaserSettings *deck_envelope(const Deck *deck)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model != MODEL_FIELD)
            return &deck->lasers[l];
    return NULL;
}

const LaserSettings *first_field_laser(const Deck *deck)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (deck->lasers[l].model == MODEL_FIELD)
            return &deck->lasers[l];
    return NULL;
}

bool is_emitted(const Deck *deck, const LaserSettings *laser)
{
    return laser->has_antenna || deck->gamma > 1;
}

bool deck_has_antenna(const Deck *deck)
{
    for (int l = 0; l < deck->laser_count; l++)
        if (is_emitted(deck, &deck->lasers[l]))
            return true;
    return false;
}

bool formula_is_zero(const Formula *formula)
{
    char *end = NULL;
    return strtod(formula->text, &end) == 0 && !*end;
}

bool external_fields_do_work(const Deck *deck)
{
    for (int e = 0; e < deck->external_count; e++)
        for (int c = 0; c < EXTERNAL_B; c++)
            if (deck->externals[e].field[c].text)
                return true;
    return false;
}

bool deck_ionizes(const Deck *deck)
{
    for (int s = 0; s < deck->species_count; s++)
        if (deck->species[s].ionize_into)
            return true;
    return false;
}
