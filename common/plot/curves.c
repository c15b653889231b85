// One curve from a state: a lineout or a spectrum.
#include "common/plot/kinds.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/diagnostics/arguments.h"
#include "common/diagnostics/spectrum.h"
#include "common/plot/chart.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

static const double NANOMETRE = 1e-9, MEV = 1e6 * ELEMENTARY_CHARGE;

// Returns the points, to be filled in.
static Point *add_curve(Chart *chart, Axis y, int count)
{
    Panel *panel = &chart->panels[chart->panel_count++];
    *panel = (Panel){.y = y, .curve_count = 1};
    panel->curves[0] = (Curve){.points = allocate((size_t)count, sizeof(Point)), .count = (size_t)count};
    return panel->curves[0].points;
}

void plot_lineout(Simulation *sim, PlotRequest *request)
{
    State *state = sim->state;
    const MapField *field =
        request->field || request->species ? request_field(request, state) : map_field_find("Ez");
    const FieldView view = parse_view(state->deck, request->species, request->theta, request->mode);
    const Line line = parse_line(state->deck, request->r, request->z);
    Lineout lineout = lineout_take(sim, field, view, line);

    const Axis across = across_axis(view.theta), along = {"z", "um", false};
    char *place = line.across ? text_format("z = %.6g µm", line.at / UNIT_LENGTH)
                  : line.at == 0
                      ? text_copy("on the axis")
                      : text_format("r = %.6g µm, θ = %.4g°", line.at / UNIT_LENGTH, view.theta * 180 / M_PI);
    char *title = state_title(request, place, state);
    Chart chart = {.title = title, .x = line.across ? across : along, .logarithmic = request->logarithmic};
    Point *points = add_curve(&chart, field_axis(field), lineout.count);
    for (int i = 0; i < lineout.count; i++)
        points[i] = (Point){lineout.position[i] / UNIT_LENGTH, lineout.values[i]};
    chart_draw(&chart, request_path(request, "lineout"));

    free(points);
    free(title);
    free(place);
    free((char *)across.name);
    lineout_free(&lineout);
}

void plot_spectrum(Simulation *sim, PlotRequest *request)
{
    State *state = sim->state;
    const Deck *deck = state->deck;
    bool laser = request->laser;
    if (laser && (request->species || request->select))
        fail(STATUS_BAD_INPUT, "--species and --select choose particles, so they do not go with --laser");
    const ParticleChoice choice = parse_particle_choice(deck, request->species, request->select);
    const Range range = parse_range(deck, "--range", request->range, laser ? LENGTH : ENERGY);
    int bins = parse_bins(request->bins < 0 ? DEFAULT_BINS : request->bins);
    Spectrum spectrum =
        laser ? laser_spectrum(sim, bins, range) : energy_spectrum(state, &choice, bins, range);

    char *title = state_title(request, laser ? "laser" : choice.select.text, state);
    Chart chart = {.title = title,
                   .x = laser ? (Axis){"wavelength λ", "nm", false} : (Axis){"kinetic energy E", "eV", false},
                   .style = STYLE_FILLED,
                   .logarithmic = request->logarithmic};
    Point *points =
        add_curve(&chart, laser ? (Axis){"dW/dλ", "J/nm", false} : (Axis){"dQ/dE", "C/MeV", false}, bins);
    for (int bin = 0; bin < bins; bin++)
        points[bin] = (Point){spectrum_bin_centre(&spectrum, bin) / (laser ? NANOMETRE : ELEMENTARY_CHARGE),
                              spectrum.density[bin] * (laser ? NANOMETRE : MEV)};
    chart_draw(&chart, request_path(request, "spectrum"));

    free(points);
    free(title);
    free(spectrum.density);
}
