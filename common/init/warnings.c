#include "common/init/warnings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "common/deck/parse.h"
#include "common/init/gas.h"
#include "common/init/gaussian.h"
#include "common/init/heating.h"
#include "common/init/profiles.h"
#include "common/init/survey.h"
#include "common/step/external.h"
#include "kernels/base/constants.h"

static const double MOST_TURN = 1.6; // a0 k0 c dt: the angle by which the laser's B turns an electron at rest
static const double MOST_OUTSIDE = 1e-3; // of a pulse's energy
static const double FEWEST_PER_WAVELENGTH = 6, FEWEST_PER_PULSE = 3, FEWEST_PER_TRANSITION = 6; // cells
static const double MOST_OF_CRITICAL = 0.25, MOST_EXCESS = 0.02;
static const double MOST_ROWS_WITH_KICK = 0.25;          // c dt / dr
static const double MOST_GROWTH = 2, MOST_HEATING = 0.3; // e-foldings
static const double MOST_ASPECT = 1.5;                   // of a beam that counts as round

// A setting that is exactly on a limit, such as the cure that a warning gives, passes.
static const double ROUNDING = 1e-9;

static bool exceeds(double value, double limit)
{
    return value > limit * (1 + ROUNDING);
}

static double rounded_up(double count)
{
    return ceil(count * (1 - ROUNDING / 2));
}

void warn_of_key(const Deck *deck, const char *section, const char *key, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    char *place = deck_place(deck, section, key);
    warning("%s: %s", place, message);
    free(place);
}

static void check_angles(const Deck *deck, const SpeciesSettings *species)
{
    int modes = deck->grid.modes, fewest = 2 * modes - 1;
    if (species->ppc_theta >= fewest || species->density == 0)
        return;
    char *section = text_format("species.%s", species->name);
    warn_of_key(
        deck, section, "ppc_theta",
        "%d is too few particles in angle for %d modes, and the currents of mode %d will be wrong; use %d "
        "or more",
        species->ppc_theta, modes, modes - 1, fewest);
    free(section);
}

// A lone slice lies on the nodes, where a linear shape takes nothing from a wave for the filters to give
// back.
static void check_slices(const Deck *deck, const Grid *grid, const SpeciesSettings *species)
{
    double excess = 0;
    for (const LaserSettings *laser = deck->lasers; laser < deck->lasers + deck->laser_count; laser++)
        if (laser->model == MODEL_FIELD)
            excess = fmax(excess, pow(laser_wavenumber(laser) * grid->dz, 2) / 6);
    if (deck->solver.shape > 1 || !deck->solver.compensate || species->slices > 1 || species->density == 0 ||
        excess < MOST_EXCESS)
        return;
    char *section = text_format("species.%s", species->name);
    warn_of_key(deck, section, "ppc_z",
                "with linear shapes, one slice in a cell makes the wake %.0f%% too strong; use 2 or more, or "
                "solver.shape = 3",
                100 * excess);
    free(section);
}

// A linear shape has a kink on each node, which turns the quiver of a ring that sits there into a current.
static void check_rings(const Deck *deck, const SpeciesSettings *species)
{
    if (deck->solver.shape > 1 || species->ppc_r % 2 == 0 || species->density == 0 || species->mass > 1 ||
        !first_field_laser(deck))
        return;
    char *section = text_format("species.%s", species->name);
    warn_of_key(deck, section, "ppc_r",
                "with linear shapes an odd count puts rings on the nodes, where the laser drives a false "
                "wake; use an even "
                "one, or solver.shape = 3");
    free(section);
}

static void check_has_a_ring(const Deck *deck, const Grid *grid, const SpeciesSettings *species)
{
    double first_ring = grid_radius(grid, 0.5 / species->ppc_r);
    if (species->density == 0 || first_ring * UNIT_LENGTH < species->r_max)
        return;
    char *section = text_format("species.%s", species->name);
    warn_of_key(deck, section, "r_max",
                "no particle is loaded, as the first ring is at %.3g um; use more, or raise ppc_r",
                first_ring);
    free(section);
}

static void check_paraxial(const Deck *deck, const LaserSettings *laser)
{
    for (int n = 0; n < 2; n++)
        if (exceeds(laser->wavelength, n ? laser->length : laser->waist))
            warn_of_key(
                deck, laser->section, n ? "length" : "waist",
                "it is under one wavelength, where the Gaussian formula no longer gives the deck's a0 and "
                "energy");
}

static void check_step(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma,
                       const LaserSettings *laser)
{
    double response = 0;
    for (int s = 0; s < deck->species_count; s++)
        if (plasma->present[s])
            response = fmax(response, fabs(deck->species[s].charge) / deck->species[s].mass);
    double turn = response * laser->a0 * laser_wavenumber(laser) * grid->dt / deck->solver.substeps;
    if (exceeds(turn, MOST_TURN))
        warn_of_key(deck, "solver", "cfl",
                    "the step is too long for a0 = %.3g of [%s]: a0 k0 c dt / substeps is %.3g, and above %g "
                    "particles gain false energy; use cfl = %.3g or less, or solver.substeps = %.0f",
                    laser->a0, laser->section, turn, MOST_TURN, 0.995 * deck->solver.cfl * MOST_TURN / turn,
                    rounded_up(deck->solver.substeps * turn / MOST_TURN));
}

// The share of the energy that lies more than `distance` ahead of the centre.
static double energy_beyond(const Gaussian *pulse, double distance)
{
    return erfc(M_SQRT2 * distance / pulse->length) / 2;
}

static Gaussian chirped_pulse(const LaserSettings *laser)
{
    Gaussian pulse = gaussian_of(laser);
    pulse.length *= hypot(1, 2 * laser->gdd * pow(SPEED_OF_LIGHT / laser->length, 2));
    return pulse;
}

// An antenna emits from step 0 on, and only while it is in the box.
static void check_antenna(const Deck *deck, const Grid *grid, const LaserSettings *laser)
{
    const Gaussian pulse = chirped_pulse(laser);
    double z = laser->antenna / UNIT_LENGTH, centre_time = pulse.direction * (z - pulse.z);
    double from_back = z - grid->z_min, from_front = from_back - grid->nz * grid->dz, first = 0,
           last = INFINITY;
    if (grid->window != 0) {
        first = fmax(0, fmin(from_back / grid->window, from_front / grid->window));
        last = fmax(from_back / grid->window, from_front / grid->window);
    } else if (!grid->periodic && (from_back < 0 || from_front > 0)) {
        last = 0;
    }
    double missed =
        last > first ? energy_beyond(&pulse, centre_time - first) + energy_beyond(&pulse, last - centre_time)
                     : 1;
    if (missed > MOST_OUTSIDE)
        warn_of_key(deck, laser->section, "antenna",
                    "the pulse is cut: %.3g%% of its energy passes this plane before step 0, or while the "
                    "plane is outside "
                    "the box, and is not emitted; move the antenna, or the pulse's z",
                    100 * missed);
}

static void check_pulse_along_z(const Deck *deck, const Grid *grid, const LaserSettings *laser)
{
    const Gaussian pulse = chirped_pulse(laser);
    double length = grid->nz * grid->dz, behind = grid->periodic ? length / 2 : pulse.z - grid->z_min;
    double outside = energy_beyond(&pulse, behind) + energy_beyond(&pulse, length - behind);
    double reach = 2 * pulse.length; // leaves 3e-5 of the energy on each side
    if (outside > MOST_OUTSIDE)
        warn_of_key(
            deck, laser->section, "z",
            "the pulse is %s the box along z: %.3g%% of its energy lies outside. It needs z from %.4g to "
            "%.4g um; %s grid.z_min and grid.z_max",
            outside > 1 - MOST_OUTSIDE ? "wholly outside" : "cut by", 100 * outside, pulse.z - reach,
            pulse.z + reach, 2 * reach > length ? "widen the box with" : "move it, or change");
}

// `start` is where it begins, in metres.
static void check_pulse_along_r(const Deck *deck, const LaserSettings *laser, double start)
{
    const Gaussian pulse = gaussian_of(laser);
    double width =
        pulse.waist * hypot(profile_width(laser, false), profile_width(laser, true) * (start - laser->focus) /
                                                             UNIT_LENGTH / gaussian_rayleigh_length(&pulse));
    double outside = exp(-2 * pow(deck->grid.r_max / UNIT_LENGTH / width, 2));
    if (outside > MOST_OUTSIDE)
        warn_of_key(
            deck, "grid", "r_max",
            "the pulse of [%s] is cut by the box along r: it starts %.4g um wide, and %.3g%% of its energy "
            "lies outside; use %.4g um or more",
            laser->section, width, 100 * outside, 2.5 * width);
}

// `size` is in the code's units, and the cells are those of the key nz or nr.
static void check_resolved(const Deck *deck, const Grid *grid, bool along_z, const char *what, double size,
                           double fewest)
{
    double cells = size / (along_z ? grid->dz : grid->dr);
    if (exceeds(fewest, cells))
        warn_of_key(
            deck, "grid", along_z ? "nz" : "nr",
            "%s (%.3g um) is unresolved: it spans %.3g cells along %c, and needs %g; use %.0f or more", what,
            size, cells, along_z ? 'z' : 'r', fewest,
            rounded_up((along_z ? deck->grid.nz : deck->grid.nr) * fewest / cells));
}

static void check_laser_resolved(const Deck *deck, const Grid *grid, const LaserSettings *laser)
{
    bool carrier = laser->model != MODEL_ENVELOPE;
    char *along = text_format("the %s of [%s]", carrier ? "wavelength" : "length", laser->section);
    char *across = text_format("the waist of [%s]", laser->section);
    check_resolved(deck, grid, true, along, (carrier ? laser->wavelength : laser->length) / UNIT_LENGTH,
                   carrier ? FEWEST_PER_WAVELENGTH : FEWEST_PER_PULSE);
    check_resolved(deck, grid, false, across, laser->waist / UNIT_LENGTH, FEWEST_PER_PULSE);
    free(along);
    free(across);
}

static void check_underdense(const Deck *deck, const PlasmaSurvey *plasma, const LaserSettings *laser)
{
    double of_critical = plasma->peak_kp2 / pow(laser_wavenumber(laser), 2);
    if (exceeds(of_critical, MOST_OF_CRITICAL))
        warn_of_key(
            deck, laser->section, "model",
            "the plasma reaches %.3g of the critical density, and above %g an average over the laser's "
            "cycle fails; use model = field",
            of_critical, MOST_OF_CRITICAL);
}

static void check_beam_resolved(const Deck *deck, const Grid *grid, const BeamSettings *beam)
{
    char *along = text_format("the length of [%s]", beam->section),
         *across = text_format("the radius of [%s]", beam->section);
    if (!beam->file.path && beam->sigma_z > 0)
        check_resolved(deck, grid, true, along, beam->sigma_z / UNIT_LENGTH, 1);
    if (!beam->file.path)
        check_resolved(deck, grid, false, across, fmin(beam->sigma_r, beam->sigma_y) / UNIT_LENGTH, 1);
    free(along);
    free(across);
}

// With one kick a step, a beam's E and v x B fail to cancel by (k_r c dt)^2 / 24.
static void check_step_for_beams(const Deck *deck, const Grid *grid)
{
    double rows = grid->dt / grid->dr;
    if (deck->solver.current == CURRENT_MIDPOINT && deck->beam_count > 0 &&
        exceeds(rows, MOST_ROWS_WITH_KICK))
        warn_of_key(
            deck, "solver", "current",
            "the step is too long for a beam with the midpoint current: light crosses %.3g rows in it, and "
            "above %g "
            "the beam's own field spoils its emittance; use current = sloped, or cfl = %.3g or less",
            rows, MOST_ROWS_WITH_KICK, 0.995 * deck->solver.cfl * MOST_ROWS_WITH_KICK / rows);
}

static void check_step_for_plasma(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma)
{
    double rows = grid->dt / grid->dr;
    if (long_step_growth(deck, grid, plasma->peak_kp2) > MOST_GROWTH)
        warn_of_key(
            deck, "solver", "cfl",
            "the step is too long for this plasma: light crosses %.3g rows in it, and stays in the box long "
            "enough to grow unstable; use cfl = %.3g or less",
            rows, 0.995 * deck->solver.cfl / rows);
}

static void check_debye_length(const Deck *deck, const Grid *grid, const SpeciesSettings *species, double kp2)
{
    if (species->temperature == 0 || kp2 == 0 || grid_heating(deck, grid, species, kp2) <= MOST_HEATING)
        return;
    char *section = text_format("species.%s", species->name);
    double debye = debye_length(species, kp2);
    warn_of_key(
        deck, section, "temperature",
        "the Debye length (%.3g um) is %.2g of a cell, and the plasma stays in the box long enough for the "
        "grid "
        "to heat it; use %smore particles in a cell, or cells under %.2g um",
        debye, debye / fmax(grid->dz, grid->dr), deck->solver.shape == 1 ? "solver.shape = 3, " : "",
        3 * debye);
    free(section);
}

// An offset is in mode 1, and a flat shape in mode 2.
static void check_beam_modes(const Deck *deck, const BeamSettings *beam)
{
    if (deck->grid.modes < 2 && (beam->x != 0 || beam->y != 0))
        warn_of_key(
            deck, beam->section, beam->x != 0 ? "x" : "y",
            "the beam is offset from the axis, and with one mode its field is that of a ring, so it cannot "
            "hose; use grid.modes = 2 or more");
    if (deck->grid.modes < 3 && !beam->file.path &&
        exceeds(fmax(beam->sigma_y / beam->sigma_r, beam->sigma_r / beam->sigma_y), MOST_ASPECT))
        warn_of_key(deck, beam->section, "sigma_y",
                    "the beam is flat, and with under three modes its field is that of a round one; use "
                    "grid.modes = 3 or more");
}

static void check_gas(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, int s)
{
    const SpeciesSettings *gas = &deck->species[s];
    int electrons = atomic_number(gas->particle) - gas->charge_state;
    if (!atomic_number(gas->particle) || !plasma->present[s])
        return;
    char *section = text_format("species.%s", gas->name);
    if (!gas->ionize_into && gas->charge_state == 0) {
        warn_of_key(deck, section, "particle",
                    "this gas is neutral and can never ionize, so it does nothing; give it ionize_into or a "
                    "charge_state");
    } else if (gas->ionize_into && electrons == 0) {
        warn_of_key(deck, section, "charge_state",
                    "this gas has no electron left, and can never ionize; use less");
    } else if (gas->ionize_into) {
        const GasFields fields = gas_fields(deck, grid, plasma, s);
        if (fields.expected < fields.needed)
            warn_of_key(
                deck, section, "ionize_into",
                "this gas can never ionize: its next electron needs %.3g GV/m, and the deck's lasers and "
                "beams give %.3g GV/m at most; use a stronger field, a lower charge_state or another gas",
                fields.needed * UNIT_E * 1e-9, fields.expected * UNIT_E * 1e-9);
    }
    free(section);
}

static void check_stretch(const Deck *deck, const Grid *grid)
{
    // Rows come 1 / dr to the unit of length before the transition, and 1 / (stretch dr) after it.
    double width = deck->grid.stretch_width / UNIT_LENGTH;
    double rows = width / grid->dr * (1 + 1 / deck->grid.stretch) / 2;
    if (deck->grid.stretch > 1 && exceeds(FEWEST_PER_TRANSITION, rows))
        warn_of_key(
            deck, "grid", "stretch_width",
            "the transition spans %.3g rows, and with under %g it reflects waves; use %.3g um or more", rows,
            FEWEST_PER_TRANSITION, 1.005 * width * FEWEST_PER_TRANSITION / rows);
}

// They are of the laboratory's cells, which a boosted run's follow.
void warn_of_settings(const Deck *given)
{
    Deck *deck = deck_in_frame(given, 1);
    bool boosted = deck_is_boosted(given);
    Grid grid = grid_create(deck);
    const PlasmaSurvey plasma = survey_plasma(deck, &grid, 0, deck->run.steps);
    check_stretch(deck, &grid);
    warn_of_external_fields(deck, &grid);
    check_step_for_beams(deck, &grid);
    check_step_for_plasma(deck, &grid, &plasma);
    for (int l = 0; l < deck->laser_count; l++) {
        const LaserSettings *laser = &deck->lasers[l];
        bool has_antenna = laser->has_antenna && !boosted;
        (has_antenna ? check_antenna : check_pulse_along_z)(deck, &grid, laser);
        check_pulse_along_r(deck, laser, has_antenna ? laser->antenna : laser->z);
        check_paraxial(deck, laser);
        check_laser_resolved(deck, &grid, laser);
        if (laser->model == MODEL_FIELD && !boosted) // the frame sees a far weaker field
            check_step(deck, &grid, &plasma, laser);
    }
    for (int b = 0; b < deck->beam_count; b++) {
        check_beam_resolved(deck, &grid, &deck->beams[b]);
        check_beam_modes(deck, &deck->beams[b]);
    }
    if (deck_envelope(deck))
        check_underdense(deck, &plasma, deck_envelope(deck));
    if (plasma.peak_kp2 > 0) {
        check_resolved(deck, &grid, true, "the skin depth", 1 / sqrt(plasma.peak_kp2), 1);
        check_resolved(deck, &grid, false, "the skin depth", 1 / sqrt(plasma.peak_kp2), 1);
    }
    for (int s = 0; s < deck->species_count; s++) {
        check_has_a_ring(deck, &grid, &deck->species[s]);
        check_gas(deck, &grid, &plasma, s);
        if (plasma.present[s] && deck->species[s].mass == 1) // ions are too slow to feel the grid's noise
            check_debye_length(deck, &grid, &deck->species[s], plasma.peak_kp2);
        if (plasma.present[s]) {
            check_angles(deck, &deck->species[s]);
            check_slices(deck, &grid, &deck->species[s]);
            check_rings(deck, &deck->species[s]);
        }
    }
    grid_free(&grid);
    deck_free(deck);
}
