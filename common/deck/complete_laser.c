#include "common/deck/complete.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/special.h"
#include "common/deck/files.h"
#include "common/deck/keys.h"
#include "common/input/lasy.h"
#include "kernels/base/constants.h"

// Of a file's energy: what may lie in modes that the grid lacks.
static const double MOST_DROPPED = 0.01;

// The intensity goes as exp(-2 (c t / length)^2).
#define FWHM_PER_LENGTH (sqrt(2 * M_LN2) / SPEED_OF_LIGHT)

// The area of a flattened profile at its focus, over that of a Gaussian with the same waist and peak.
static double relative_area(const LaserSettings *laser)
{
    double sum = 0;
    for (int n = 0; n <= laser->flatness; n++)
        sum += pow(flattened_weight(laser->flatness, n), 2);
    return laser->profile == PROFILE_FLATTENED ? sum * (laser->flatness + 1) : 1;
}

// The energy at a0 = 1: the integral of epsilon_0 <E^2> over the pulse.
static double unit_pulse_energy(const LaserSettings *laser)
{
    double field = 2 * M_PI / laser->wavelength * ELECTRON_REST_ENERGY / ELEMENTARY_CHARGE;
    double volume = pow(M_PI / 2, 1.5) * laser->waist * laser->waist * laser->length * relative_area(laser);
    return (laser->circular ? 1 : 0.5) * VACUUM_PERMITTIVITY * field * field * volume;
}

static void check_one_envelope(const Deck *deck, const LaserSettings *laser)
{
    const LaserSettings *first = deck_envelope(deck);
    const char *differs = laser->model != first->model             ? "model"
                          : laser->wavelength != first->wavelength ? "wavelength"
                          : laser->circular != first->circular || laser->polarization != first->polarization
                              ? "polarization"
                              : NULL;
    if (differs)
        fail(STATUS_BAD_INPUT, "%s must be that of [%s], as the two pulses share one envelope",
             deck_place(deck, laser->section, differs), first->section);
}

static void check_profile(const Deck *deck, const LaserSettings *laser)
{
    bool has_orders = laser->profile == PROFILE_LAGUERRE_GAUSS || laser->profile == PROFILE_DONUT;
    if (!has_orders && (laser->p || laser->m || laser->orientation != 0))
        fail(STATUS_BAD_INPUT, "%s needs profile = laguerre-gauss or donut",
             deck_place(deck, laser->section,
                        laser->p   ? "p"
                        : laser->m ? "m"
                                   : "orientation"));
    if (!laser->file.path && laser->profile != PROFILE_FLATTENED && laser->flatness != DEFAULT_FLATNESS)
        fail(STATUS_BAD_INPUT, "%s needs profile = flattened", deck_place(deck, laser->section, "flatness"));
    if (laser->model == MODEL_ENVELOPE && laser->direction == BACKWARD)
        fail(STATUS_BAD_INPUT,
             "%s: an envelope travels towards +z; give this pulse model = field or potential",
             deck_place(deck, laser->section, "direction"));
}

// Mode m of a scalar envelope feeds modes m - 1 and m + 1 of E and B. The other models have only mode 0.
static int modes_held(const Deck *deck, const LaserSettings *laser)
{
    return laser->model == MODEL_FIELD ? deck->grid.modes - 1 : 1;
}

static void require_modes(const Deck *deck, const LaserSettings *laser, int needed, const char *otherwise)
{
    if (needed <= modes_held(deck, laser))
        return;
    if (laser->model != MODEL_FIELD)
        fail(STATUS_BAD_INPUT, "%s: this pulse is not round, and so needs model = field with %d modes%s",
             deck_place(deck, laser->section, "model"), needed + 1, otherwise);
    fail(STATUS_BAD_INPUT, "%s = %d is too few: [%s] needs at least %d modes%s",
         deck_place(deck, "grid", "modes"), deck->grid.modes, laser->section, needed + 1,
         needed == 1 ? ", or model = envelope" : otherwise);
}

static void complete_formula(const Deck *deck, const Section *section, LaserSettings *laser)
{
    laser->modes = abs(laser->m) + 1;
    laser->round = laser->m == 0;
    require_modes(deck, laser, laser->modes, "");
    const Entry *polarization = section_entry(section, "polarization");
    laser->circular = polarization && strcasecmp(polarization->value, "circular") == 0;
    if (section_entry(section, "fwhm"))
        laser->length = laser->fwhm / FWHM_PER_LENGTH;
    else
        laser->fwhm = laser->length * FWHM_PER_LENGTH;
    if (section_entry(section, "energy"))
        laser->a0 = sqrt(laser->energy / unit_pulse_energy(laser));
    else
        laser->energy = laser->a0 * laser->a0 * unit_pulse_energy(laser);
}

static char *digest_pulse(const char *path, const void *settings)
{
    (void)settings;
    return lasy_digest(path);
}

static void complete_from_file(const Deck *deck, const Section *section, LaserSettings *laser)
{
    const PlaneFigures figures = plane_figures_parse(deck->source->file, laser->file.digest);
    int needed = laser->modes;
    if (!laser->modes) {
        for (needed = 1; needed < PLANE_MODES && figures.share_within[needed - 1] < 1 - MOST_DROPPED;)
            needed++;
        laser->modes = larger(1, modes_held(deck, laser));
    }
    require_modes(deck, laser, needed, "; or set the laser's `modes`, to drop the rest of the file's");
    double energy = figures.energy * figures.share_within[smaller(laser->modes, PLANE_MODES) - 1];
    if (!(energy > 1e-9 * figures.energy))
        fail(STATUS_BAD_INPUT, "%s: %s has no energy in those modes",
             deck_place(deck, laser->section, "modes"), laser->file.path);
    laser->round = figures.energy * figures.share_within[0] > (1 - 1e-4) * energy;
    laser->scale = section_entry(section, "a0")       ? laser->a0 / figures.a0
                   : section_entry(section, "energy") ? sqrt(laser->energy / energy)
                                                      : 1;
    if (!section_entry(section, "a0"))
        laser->a0 = laser->scale * figures.a0;
    if (!section_entry(section, "energy"))
        laser->energy = laser->scale * laser->scale * energy;
    laser->wavelength = figures.wavelength;
    laser->waist = figures.waist;
    laser->length = figures.length;
    laser->fwhm = figures.length * FWHM_PER_LENGTH;
    laser->circular = figures.circular != 0;
    laser->polarization = figures.polarization;
}

void complete_laser(const Deck *deck, const Section *section, LaserSettings *laser)
{
    check_profile(deck, laser);
    if (digest_file(deck, section, digest_pulse))
        complete_from_file(deck, section, laser);
    else
        complete_formula(deck, section, laser);
    const Entry *antenna = section_entry(section, "antenna");
    laser->has_antenna = antenna && strcasecmp(antenna->value, "none") != 0;
    if (laser->model != MODEL_FIELD)
        check_one_envelope(deck, laser);
    if (!section_entry(section, "focus"))
        laser->focus = laser->z;
    double largest = key_find(SECTION_LASER, "a0")->max;
    if (laser->a0 > largest)
        fail(STATUS_BAD_INPUT, "%s gives a0 = %g, past the limit of %g",
             deck_place(deck, section->title, "energy"), laser->a0, largest);
}
