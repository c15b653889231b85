#include "common/init/report.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>

#include "common/deck/frame.h"
#include "common/deck/parse.h"
#include "common/init/boost_choice.h"
#include "common/init/cost.h"
#include "common/init/gaussian.h"
#include "common/step/envelope_operator.h"
#include "common/step/plasma_formulas.h"
#include "common/step/taylor.h"
#include "kernels/base/constants.h"

static void print_figure(FILE *stream, const char *label, double value, const char *unit)
{
    fprintf(stream, REPORT_LABEL "%.5g%s%s\n", label, value, *unit ? " " : "", unit);
}

static void print_taylor(FILE *stream, const char *of, Taylor taylor)
{
    char label[64];
    snprintf(label, sizeof label, "Taylor order, %s", of);
    fprintf(stream, REPORT_LABEL "%d, in %d part%s\n", label, taylor.order, taylor.parts,
            taylor.parts == 1 ? "" : "s");
}

static void print_band(FILE *stream, double carrier, double half_band)
{
    fprintf(stream, REPORT_LABEL "%.3g ", "band of the envelope", 2 * M_PI / (carrier + half_band));
    if (half_band < carrier)
        fprintf(stream, "to %.3g um", 2 * M_PI / (carrier - half_band));
    else
        fputs("um and longer", stream);
    fprintf(stream, " at first: k0 +- %.3g /um, as k0 follows the pulse\n", half_band);
}

// `grid` is the laboratory's, and `frame` the one that the run has.
static void print_grid(FILE *stream, const Deck *deck, const Grid *grid, const Grid *frame)
{
    fputs("\nGrid\n", stream);
    fprintf(stream, REPORT_LABEL "%d, and %d absorbing\n", "columns", grid->nz, 2 * grid->z_layer);
    fprintf(stream, REPORT_LABEL "%d, and %d absorbing\n", "rows", grid->nr, grid->r_layer);
    print_figure(stream, "dz", grid->dz, "um");
    print_figure(stream, "dr", grid->dr, "um");
    if (deck->grid.stretch > 1)
        print_figure(stream, "dr at the wall", grid_row_height(grid, grid->nr), "um");
    print_figure(stream, "time step", grid->dt * UNIT_TIME * 1e15, "fs");
    fprintf(stream, REPORT_LABEL "%" PRId64 "\n", "steps", deck->run.steps);
    print_figure(stream, "distance at c", (double)deck->run.steps * grid->dt, "um");
    for (int m = 0; m < grid->modes; m++) {
        char mode[32];
        snprintf(mode, sizeof mode, "mode %d", m);
        print_taylor(stream, mode, maxwell_taylor(deck, frame, m));
    }
    const LaserSettings *laser = deck_envelope(deck);
    if (laser)
        print_taylor(stream, "envelope", envelope_taylor(deck, frame, 0));
    if (laser && laser->model == MODEL_ENVELOPE)
        print_band(stream, envelope_carrier(laser), envelope_half_band(deck, grid));
}

static void print_plasma(FILE *stream, const Grid *grid, const PlasmaSurvey *plasma)
{
    double kp = sqrt(plasma->peak_kp2);
    fputs("\nPlasma, at its peak\n", stream);
    print_figure(stream, "electron density", plasma->peak_kp2 * UNIT_DENSITY * 1e-6, "cm^-3");
    print_figure(stream, "plasma wavelength", 2 * M_PI / kp, "um");
    if (plasma->axis_kp2 > 0 && plasma->axis_kp2 < 0.999 * plasma->peak_kp2)
        print_figure(stream, "the same on the axis", 2 * M_PI / sqrt(plasma->axis_kp2), "um");
    print_figure(stream, "skin depth", 1 / kp, "um");
    print_figure(stream, "k_p dz", kp * grid->dz, "");
    print_figure(stream, "k_p dr", kp * grid->dr, "");
}

static void print_laser(FILE *stream, const Grid *grid, const PlasmaSurvey *plasma,
                        const LaserSettings *laser)
{
    // The critical power for self-focusing is this, 17.4 GW, times (k0 / k_p)^2.
    const double critical =
        8 * M_PI * VACUUM_PERMITTIVITY * SPEED_OF_LIGHT * pow(ELECTRON_REST_ENERGY / ELEMENTARY_CHARGE, 2);
    const Gaussian pulse = gaussian_of(laser);
    double power = laser->energy * SPEED_OF_LIGHT / (sqrt(M_PI / 2) * laser->length);
    fprintf(stream, "\n[%s]\n", laser->section);
    print_figure(stream, "a0", laser->a0, "");
    print_figure(stream, "energy", laser->energy, "J");
    print_figure(stream, "fwhm", laser->fwhm * 1e15, "fs");
    print_figure(stream, "peak power", power * 1e-12, "TW");
    if (plasma->peak_kp2 > 0)
        print_figure(stream, "power over critical power",
                     power / critical * plasma->axis_kp2 / pow(pulse.k0, 2), "");
    print_figure(stream, "Rayleigh length", gaussian_rayleigh_length(&pulse), "um");
    print_figure(stream, "cells per wavelength", laser->wavelength / UNIT_LENGTH / grid->dz,
                 laser->model == MODEL_ENVELOPE ? "(an envelope needs none)" : "");
    print_figure(stream, "cells per length", pulse.length / grid->dz, "");
    print_figure(stream, "cells per waist", pulse.waist / grid->dr, "");
}

static void print_beam(FILE *stream, const PlasmaSurvey *plasma, const BeamSettings *beam)
{
    fprintf(stream, "\n[%s]\n" REPORT_LABEL "%" PRId64 "\n", beam->section, "macro-particles", beam->count);
    if (beam->file.path || beam->sigma_z == 0)
        return;
    double per_length = beam->charge / (sqrt(2 * M_PI) * beam->sigma_z);
    double density = per_length / (2 * M_PI * beam->sigma_r * beam->sigma_y * ELEMENTARY_CHARGE);
    print_figure(stream, "gamma", beam->gamma, "");
    print_figure(stream, "peak current", per_length * SPEED_OF_LIGHT * 1e-3, "kA");
    print_figure(stream, "peak density", density * 1e-6, "cm^-3");
    if (plasma->axis_kp2 == 0)
        return;
    print_figure(stream, "over the plasma's", density / UNIT_DENSITY / plasma->axis_kp2, "");
    print_figure(stream, "matched sigma_r",
                 sqrt(beam->emittance / UNIT_LENGTH * sqrt(2 / (beam->gamma * plasma->axis_kp2))), "um");
}

// The survey counts what is loaded. A wake keeps plasma that the window would have left behind, and may
// ionize more than the survey foresees.
static void print_particles(FILE *stream, const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma)
{
    bool traps = false, ionizes = deck_ionizes(deck);
    for (const SpeciesSettings *species = deck->species; species < deck->species + deck->species_count;
         species++)
        traps |=
            species->density > 0 && !grid->periodic && (deck->grid.window != 0 || plasma_drifts(species));
    fprintf(stream, REPORT_LABEL "%.0f %s, %.0f on average%s\n", "particles",
            traps || ionizes ? plasma->most_particles : most_at_start(deck, grid),
            traps || ionizes ? "at the peak" : "at most", plasma->mean_particles,
            traps && ionizes ? "; trapping adds to it, and ionization may"
            : traps          ? "; trapping adds to it"
            : ionizes        ? "; ionization may add to it"
                             : "");
}

static void print_cost(FILE *stream, const Deck *deck, const Grid *grid)
{
    const PlasmaSurvey survey = survey_plasma(deck, grid, 0, final_step(deck)), *plasma = &survey;
    static const struct {
        const char *name;
        double seconds;
    } UNITS[] = {{"days", 86400}, {"h", 3600}, {"min", 60}, {"s", 1}};
    int threads = omp_get_max_threads(), unit = 0;
    double seconds = thread_seconds(deck, grid, plasma) / threads;
    while (UNITS[unit].seconds > 1 && seconds < 2 * UNITS[unit].seconds)
        unit++;
    double time = seconds / UNITS[unit].seconds;
    fputs("\nCost\n", stream);
    print_particles(stream, deck, grid, plasma);
    fprintf(stream, REPORT_LABEL "%s\n", "memory",
            size_text(memory_needed(deck, grid, plasma, 0, final_step(deck))).text);
    fprintf(stream, REPORT_LABEL "%.*f %s on %d thread%s: an estimate\n", "run time",
            time < 1 ? 2 : time < 10, time, UNITS[unit].name, threads, threads == 1 ? "" : "s");
}

void print_deck_report(FILE *stream, const Deck *deck)
{
    Deck *lab = deck_in_frame(deck, 1);
    Grid grid = grid_create(lab), frame = grid_create(deck);
    const PlasmaSurvey plasma = survey_plasma(lab, &grid, 0, deck->run.steps);
    fprintf(stream, "%s is valid: %d x %d cells (z x r), %d mode%s, %" PRId64 " steps\n", deck->name, grid.nz,
            grid.nr, grid.modes, grid.modes == 1 ? "" : "s", deck->run.steps);
    print_grid(stream, deck, &grid, &frame);
    if (plasma.peak_kp2 > 0)
        print_plasma(stream, &grid, &plasma);
    for (int l = 0; l < deck->laser_count; l++)
        print_laser(stream, &grid, &plasma, &deck->lasers[l]);
    for (int b = 0; b < deck->beam_count; b++)
        print_beam(stream, &plasma, &deck->beams[b]);
    print_boost(stream, deck);
    print_cost(stream, deck, &frame);
    grid_free(&frame);
    grid_free(&grid);
    deck_free(lab);
}
