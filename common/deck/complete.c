#include "common/deck/complete.h"

#include <math.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/deck/values.h"
#include "kernels/constants.h"

static void complete_stretch(Deck *deck, const Section *section)
{
    GridSettings *grid = &deck->grid;
    if (!section_entry(section, "stretch_from"))
        grid->stretch_from = grid->r_max / 3;
    if (!section_entry(section, "stretch_width"))
        grid->stretch_width = grid->r_max / 4;
    if (grid->stretch > 1 && grid->stretch_from >= grid->r_max)
        fail(STATUS_BAD_INPUT, "%s (%g um) must be below r_max (%g um)",
             deck_place(deck, "grid", "stretch_from"), grid->stretch_from * 1e6, grid->r_max * 1e6);
}

static void complete_grid(Deck *deck, const Section *section)
{
    const GridSettings *grid = &deck->grid;
    complete_stretch(deck, section);
    double shortest = key_find(SECTION_GRID, "r_max")->min;
    if (grid->z_max - grid->z_min < shortest)
        fail(STATUS_BAD_INPUT, "%s (%g um) must be above z_min (%g um), by %g m or more",
             deck_place(deck, "grid", "z_max"), grid->z_max * 1e6, grid->z_min * 1e6, shortest);
    if ((int64_t)grid->nz * grid->nr > MAX_GRID_CELLS)
        fail(STATUS_BAD_INPUT, "%s: nz times nr, %d x %d, is past the limit of %d cells",
             deck_place(deck, "grid", "nz"), grid->nz, grid->nr, MAX_GRID_CELLS);
    if (grid->z_boundary == Z_PERIODIC && grid->window != 0)
        fail(STATUS_BAD_INPUT, "%s must be 0 with z_boundary = periodic", deck_place(deck, "grid", "window"));
}

static void complete_run(Deck *deck)
{
    if (deck->run.distance == 0)
        return;
    double dz = (deck->grid.z_max - deck->grid.z_min) / deck->grid.nz;
    double steps = ceil(deck->run.distance / (deck->solver.cfl * dz) - 1e-6);
    if (steps > MAX_STEPS)
        fail(STATUS_BAD_INPUT, "%s takes %g steps, past the limit of %g", deck_place(deck, "run", "distance"),
             steps, MAX_STEPS);
    deck->run.steps = (int64_t)steps;
}

// The energy at a0 = 1: the integral of epsilon_0 <E^2> over the pulse.
static double unit_pulse_energy(const LaserSettings *laser)
{
    double field = 2 * M_PI / laser->wavelength * ELECTRON_REST_ENERGY / ELEMENTARY_CHARGE;
    double volume = pow(M_PI / 2, 1.5) * laser->waist * laser->waist * laser->length;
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

static void complete_laser(const Deck *deck, const Section *section, LaserSettings *laser)
{
    if (laser->model == MODEL_FIELD && deck->grid.modes < 2)
        fail(STATUS_BAD_INPUT, "%s = %d is too few: [%s] needs at least 2 modes, or model = envelope",
             deck_place(deck, "grid", "modes"), deck->grid.modes, section->title);
    const Entry *polarization = section_entry(section, "polarization");
    laser->circular = polarization && strcasecmp(polarization->value, "circular") == 0;
    if (laser->model != MODEL_FIELD)
        check_one_envelope(deck, laser);
    if (!section_entry(section, "focus"))
        laser->focus = laser->z;

    // The intensity goes as exp(-2 (c t / length)^2).
    double fwhm_per_length = sqrt(2 * M_LN2) / SPEED_OF_LIGHT;
    if (section_entry(section, "fwhm"))
        laser->length = laser->fwhm / fwhm_per_length;
    else
        laser->fwhm = laser->length * fwhm_per_length;

    if (section_entry(section, "energy"))
        laser->a0 = sqrt(laser->energy / unit_pulse_energy(laser));
    else
        laser->energy = laser->a0 * laser->a0 * unit_pulse_energy(laser);
    double largest = key_find(SECTION_LASER, "a0")->max;
    if (laser->a0 > largest)
        fail(STATUS_BAD_INPUT, "%s gives a0 = %g, past the limit of %g",
             deck_place(deck, section->title, "energy"), laser->a0, largest);
}

static void complete_species(const Deck *deck, const Section *section, SpeciesSettings *species)
{
    species->charge = species->particle == PARTICLE_ELECTRON ? -1 : 1;
    species->mass = species->particle == PARTICLE_PROTON ? PROTON_MASS / ELECTRON_MASS : 1;
    if (!section_entry(section, "r_max") || species->r_max > deck->grid.r_max)
        species->r_max = deck->grid.r_max;
    if (!section_entry(section, "ppc_theta"))
        species->ppc_theta = deck->grid.modes == 1 ? 1 : 4 * (deck->grid.modes - 1);
    if ((int64_t)species->ppc_z * species->ppc_r * species->ppc_theta > MAX_PARTICLES_PER_CELL)
        fail(STATUS_BAD_INPUT, "%s: ppc_z times ppc_r times ppc_theta, %d x %d x %d, is past the limit of %d",
             deck_place(deck, section->title, "ppc_z"), species->ppc_z, species->ppc_r, species->ppc_theta,
             MAX_PARTICLES_PER_CELL);
}

void complete_section(Deck *deck, const Section *section)
{
    switch (section->kind) {
    case SECTION_GRID: complete_grid(deck, section); break;
    case SECTION_RUN: complete_run(deck); break;
    case SECTION_LASER: complete_laser(deck, section, section_settings(deck, section)); break;
    case SECTION_SPECIES: complete_species(deck, section, section_settings(deck, section)); break;
    default: break;
    }
}
