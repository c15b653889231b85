// The density of charge over two quantities of the particles.
#include "common/plot/kinds.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/diagnostics/arguments.h"
#include "common/diagnostics/spectrum.h"
#include "common/plot/image.h"
#include "kernels/base/constants.h"
#include "kernels/base/memory.h"

static const double LOGARITHMIC_DEPTH = 1e-4; // of the colours, below the peak

typedef struct {
    const ParticleQuantity *quantity;
    Range range;      // in SI
    const char *unit; // of the axis and of the density
    double unit_size;
} Coordinate;

typedef struct {
    Coordinate x, y;
    int bins; // along each
    double *charge;
} Histogram;

static Coordinate make_coordinate(const State *state, const ParticleChoice *choice,
                                  const ParticleQuantity *quantity, const char *option, const char *text)
{
    Range asked = parse_range(state->deck, option, text, quantity->kind), range = asked;
    if (isnan(asked.low) || isnan(asked.high)) {
        Range found = particles_range(state, choice, quantity);
        // An open end lies just past the particles, and never on the wrong side of the other end.
        range = (Range){isnan(asked.low) ? fmin(found.low, asked.high) : asked.low,
                        isnan(asked.high) ? fmax(found.high, asked.low) : asked.high};
        if (!(range.low < range.high || range.low > 0 || range.low < 0)) // there is no scale to go by
            range = (Range){0, quantity->kind == LENGTH   ? UNIT_LENGTH
                               : quantity->kind == ENERGY ? ELECTRON_REST_ENERGY
                                                          : 1};
        range = range_padded(range, 0.04);
        range =
            (Range){isnan(asked.low) ? range.low : asked.low, isnan(asked.high) ? range.high : asked.high};
    }
    if (quantity->kind == LENGTH)
        return (Coordinate){quantity, range, "um", UNIT_LENGTH};
    if (quantity->kind == ENERGY)
        return (Coordinate){quantity, range, "MeV", 1e6 * ELEMENTARY_CHARGE};
    return (Coordinate){quantity, range, "", 1};
}

static Range shown_range(const Coordinate *coordinate)
{
    return (Range){coordinate->range.low / coordinate->unit_size,
                   coordinate->range.high / coordinate->unit_size};
}

static const char *symbol_of(const Coordinate *coordinate)
{
    static const char *const SYMBOLS[][2] = {
        {"ux", "u_x"}, {"uy", "u_y"}, {"uz", "u_z"}, {"gamma", "γ"}, {"energy", "E"}};
    for (size_t i = 0; i < sizeof SYMBOLS / sizeof *SYMBOLS; i++)
        if (strcmp(coordinate->quantity->name, SYMBOLS[i][0]) == 0)
            return SYMBOLS[i][1];
    return coordinate->quantity->name;
}

// The caller frees the name.
static Axis axis_of(const Coordinate *coordinate)
{
    const char *name = coordinate->quantity->name, *symbol = symbol_of(coordinate);
    char *text =
        name[0] == 'u'
            ? text_format("%s = p_%s/mc", symbol, name + 1)
            : text_format("%s%s", coordinate->quantity->kind == ENERGY ? "kinetic energy " : "", symbol);
    return (Axis){text, coordinate->unit, true};
}

static char *density_unit(const char *x, const char *y)
{
    if (!*x || !*y)
        return text_format("C%s%s%s", *x || *y ? "/" : "", x, y);
    return strcmp(x, y) == 0 ? text_format("C/%s^2", x) : text_format("C/(%s %s)", x, y);
}

// -1 outside the range.
static int bin_of(const Coordinate *coordinate, int bins, const SeenParticle *particle)
{
    const Range range = coordinate->range;
    double place = (coordinate->quantity->value(particle) - range.low) / (range.high - range.low);
    return place >= 0 && place <= 1 ? (int)fmin(place * bins, bins - 1) : -1;
}

static void count_particle(const SeenParticle *particle, void *context)
{
    Histogram *histogram = context;
    int column = bin_of(&histogram->x, histogram->bins, particle),
        row = bin_of(&histogram->y, histogram->bins, particle);
    if (column >= 0 && row >= 0)
        histogram->charge[row * histogram->bins + column] += fabs(particle->charge);
}

// An empty bin stays white, so that a faint bunch shows beside the plasma.
static void paint(const Image *image, const Histogram *histogram, const ColourScale *scale, double bin_area)
{
    int width = image->area.width, height = image->area.height, bins = histogram->bins;
    for (int line = 0; line < height; line++)
        for (int pixel = 0; pixel < width; pixel++) {
            int row = (2 * line + 1) * bins / (2 * height), column = (2 * pixel + 1) * bins / (2 * width);
            double density = histogram->charge[row * bins + column] / bin_area;
            if (density > 0)
                palette_paint(scale->palette, colour_position(scale, density), 1,
                              &image->pixels[((ptrdiff_t)line * width + pixel) * CHANNELS]);
        }
}

static void draw(const Histogram *histogram, const char *title, PlotRequest *request)
{
    const Coordinate *x = &histogram->x, *y = &histogram->y;
    const Image image = {WHOLE_IMAGE,    axis_of(x),     axis_of(y),
                         shown_range(x), shown_range(y), image_blank(WHOLE_IMAGE)};
    int count = histogram->bins * histogram->bins;
    double bin_area =
        (image.x_range.high - image.x_range.low) * (image.y_range.high - image.y_range.low) / count;
    double peak = 0;
    for (int i = 0; i < count; i++)
        peak = fmax(peak, histogram->charge[i] / bin_area);

    char *name = text_format("d²Q/d%s d%s", symbol_of(x), symbol_of(y)),
         *unit = density_unit(x->unit, y->unit);
    const ColourScale scale = {{name, unit, true},
                               &CHARGE_PALETTE,
                               {request->logarithmic ? LOGARITHMIC_DEPTH * peak : 0, peak},
                               request->logarithmic};
    paint(&image, histogram, &scale, bin_area);

    Gnuplot gnuplot = gnuplot_start(request_path(request, "phase"));
    fputs("set multiplot\n", gnuplot.script);
    gnuplot_begin_panel(&gnuplot, image.area);
    gnuplot_title(&gnuplot, title, image.area.left + image.area.width / 2);
    if (peak == 0)
        fputs("set label 'no particles' at graph 0.5,0.5 center front\n", gnuplot.script);
    image_write(&gnuplot, &image);
    if (peak > 0)
        colour_bars_write(&gnuplot, &scale, 1, image.area);
    fputs("unset multiplot\n", gnuplot.script);
    gnuplot_finish(&gnuplot);

    free(name);
    free(unit);
    free((char *)image.x.name);
    free((char *)image.y.name);
    free(image.pixels);
}

void plot_phase_space(Simulation *sim, PlotRequest *request)
{
    const State *state = sim->state;
    const ParticleQuantity *x = particle_quantity_find("-x", request->x ? request->x : "z");
    const ParticleQuantity *y = particle_quantity_find("-y", request->y ? request->y : "uz");
    const ParticleChoice choice = parse_particle_choice(state->deck, request->species, request->select);
    // A bin smaller than a pixel could fall between two.
    if (request->bins == 0 || request->bins > WHOLE_IMAGE.height)
        fail(STATUS_BAD_INPUT, "--bins must be from 1 to %d for a phase space", WHOLE_IMAGE.height);
    Histogram histogram = {.bins = request->bins < 0 ? DEFAULT_BINS : (int)request->bins};
    histogram.x = make_coordinate(state, &choice, x, "--x-range", request->x_range);
    histogram.y = make_coordinate(state, &choice, y, "--y-range", request->y_range);
    histogram.charge = allocate((size_t)histogram.bins * (size_t)histogram.bins, sizeof(double));
    particles_visit(state, &choice, count_particle, &histogram);

    char *title = state_title(request, choice.select.text, state);
    draw(&histogram, title, request);
    free(title);
    free(histogram.charge);
}
