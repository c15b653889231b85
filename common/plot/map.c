#include "common/plot/map.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/constants.h"
#include "common/base/text.h"
#include "common/diagnostics/box.h"
#include "common/diagnostics/laser.h"
#include "common/plot/gnuplot.h"

// The layout, in pixels.
enum { WIDTH = 1600, HEIGHT = 900 };
enum { MAP_LEFT = 140, MAP_BOTTOM = 120, MAP_WIDTH = 1220, MAP_HEIGHT = 690 };
enum { BAR_LEFT = MAP_LEFT + MAP_WIDTH + 30, BAR_WIDTH = 30, BAR_GAP = 50 };

// Their brightness changes steadily, so that they also read in grey and without red-green vision.
static const char DENSITY_COLOURS[] =
    "0 '#04060f', 1 '#10264d', 2 '#1c4f8a', 3 '#2f83b8', 4 '#62b6d6', 5 '#aee0ea', 6 '#ffffff'";
static const char SIGNED_COLOURS[] = "0 '#0b2f66', 1 '#2467ae', 2 '#5fa3d0', 3 '#b7d7ea', 4 '#fbfbfb', "
                                     "5 '#f8c5aa', 6 '#e47f60', 7 '#ba2c30', 8 '#680a1e'";
static const char LASER_COLOURS[] = "0 '#7a0d2e', 1 '#d42a20', 2 '#fb7a14', 3 '#ffc93c', 4 '#fffbd0'";

typedef struct {
    double low, high;
} Range;

// A few cells, such as the spike at the back of a bubble, must not take all the colours.
static Range colour_range(const Slice *slice, const MapField *field)
{
    double limit = slice_quantile(slice, 0.998);
    if (map_field_is_of_species(field)) {
        // The undisturbed plasma sets the scale, and gets a middle colour.
        double typical = slice_quantile(slice, 0.7);
        limit = fmin(fmax(limit, 2 * typical), 3 * typical);
    }
    if (!(limit > 0))
        limit = 1;
    return (Range){field->shown == SHOW_DENSITY ? 0 : -limit, limit};
}

// The power of 1000 that leaves a number from 0.1 to 100.
static int label_exponent(double value)
{
    return 3 * (int)floor((log10(value) + 1) / 3);
}

static void write_frame(FILE *script, const Box *box)
{
    fprintf(script, "set lmargin at screen %.9f\nset rmargin at screen %.9f\n", (double)MAP_LEFT / WIDTH,
            (double)(MAP_LEFT + MAP_WIDTH) / WIDTH);
    fprintf(script, "set bmargin at screen %.9f\nset tmargin at screen %.9f\n", (double)MAP_BOTTOM / HEIGHT,
            (double)(MAP_BOTTOM + MAP_HEIGHT) / HEIGHT);
    fprintf(script, "set xrange [%.17g:%.17g]\nset yrange [%.17g:%.17g]\n", box->z_min,
            box->z_min + box->length, -box->r_max, box->r_max);
    fputs("unset key\nset tics out nomirror scale 0.6\nset cbtics scale 0\nset format '%.10g'\n", script);
}

static void write_labels(Gnuplot *gnuplot, const State *state, const MapRequest *request)
{
    FILE *script = gnuplot->script;
    double degrees = remainder(request->theta * 180 / M_PI, 360);
    fputs("set xlabel 'z (µm)'\n", script);
    if (fabs(degrees) < 1e-6 || fabs(degrees - 90) < 1e-6)
        fprintf(script, "set ylabel '%c (µm)'\n", degrees < 45 ? 'x' : 'y');
    else
        fprintf(script, "set ylabel 'distance from the axis at θ = %.4g° (µm)'\n", degrees);

    const char *species = request->species < 0 ? "" : state->deck->species[request->species].name;
    bool mid_step = state->last_stage != STAGE_FIELDS;
    char *title = text_format("%s%st = %.5g fs, step %" PRId64 "%s%s", species, *species ? ": " : "",
                              state_time(state) * UNIT_TIME * 1e15, state->step,
                              mid_step ? ", after fd-" : "", mid_step ? stage_name(state->last_stage) : "");
    fputs("set title ", script);
    gnuplot_string(gnuplot, title);
    fputs(" noenhanced offset 0,-0.3\n", script);
    free(title);
}

static void write_colour_bar(FILE *script, const char *colours, Range range, int bottom, int height)
{
    fprintf(script, "set palette defined (%s)\nset cbrange [%.9g:%.9g]\n", colours, range.low, range.high);
    fprintf(script, "set colorbox vertical user origin screen %.9f,%.9f size screen %.9f,%.9f\n",
            (double)BAR_LEFT / WIDTH, (double)bottom / HEIGHT, (double)BAR_WIDTH / WIDTH,
            (double)height / HEIGHT);
}

// `style` is the rest of the plot command, where $1 is the value.
static void write_image(FILE *script, const Box *box, const Slice *slice, const char *style)
{
    double dz = box->length / MAP_WIDTH, dx = 2 * box->r_max / MAP_HEIGHT;
    fprintf(script,
            "plot '-' binary array=(%d,%d) format='%%float32' dx=%.17g dy=%.17g origin=(%.17g,%.17g) %s\n",
            MAP_WIDTH, MAP_HEIGHT, dz, dx, box->z_min + dz / 2, dx / 2 - box->r_max, style);
    float *pixels = slice_pixels(slice, MAP_WIDTH, MAP_HEIGHT);
    fwrite(pixels, sizeof *pixels, (size_t)MAP_WIDTH * MAP_HEIGHT, script);
    free(pixels);
}

static void write_field(FILE *script, const Box *box, const Slice *slice, const MapField *field,
                        int bar_height)
{
    Range range = colour_range(slice, field);
    int exponent = label_exponent(range.high);
    double scale = pow(10, exponent);
    write_colour_bar(script, field->shown == SHOW_DENSITY ? DENSITY_COLOURS : SIGNED_COLOURS,
                     (Range){range.low / scale, range.high / scale}, MAP_BOTTOM, bar_height);
    if (exponent == 0)
        fprintf(script, "set cblabel '%s (%s)'\n", field->symbol, field->unit);
    else
        fprintf(script, "set cblabel '%s (10^{%d} %s)'\n", field->symbol, exponent, field->unit);
    fprintf(script, "scale = %.17e\n", scale);
    write_image(script, box, slice, "using ($1 / scale) with image");
}

// A second image over the first, which is clear where the laser is weak.
static void write_laser(FILE *script, const Box *box, const Slice *amplitude, int bar_height)
{
    double peak = slice_quantile(amplitude, 1);
    if (!(peak > 0))
        peak = 1;
    fputs("unset title\nunset xlabel\nunset ylabel\nunset xtics\nunset ytics\n", script);
    write_colour_bar(script, LASER_COLOURS, (Range){0, peak}, MAP_BOTTOM + MAP_HEIGHT - bar_height,
                     bar_height);
    fprintf(script, "set cblabel 'laser amplitude a'\npeak = %.17e\n", peak);
    fputs("part(a, shift) = (int(palette(a)) >> shift) & 255\n"
          "ramp(s) = s < 0 ? 0 : s > 1 ? 1 : s * s * (3 - 2 * s)\n"
          "opacity(a) = 235 * ramp((a / peak - 0.08) / 0.6)\n",
          script);
    // The empty curve makes gnuplot draw the colour bar.
    write_image(script, box, amplitude,
                "using (part($1, 16)):(part($1, 8)):(part($1, 0)):(opacity($1)) with rgbalpha, "
                "NaN with lines linecolor palette");
}

void map_draw(State *state, const MapRequest *request, const char *path)
{
    const Box box = state_box(state);
    Slice field = map_field_slice(state, request->field, request->species, request->theta);
    int bar_height = request->laser ? (MAP_HEIGHT - BAR_GAP) / 2 : MAP_HEIGHT;

    Gnuplot gnuplot = gnuplot_start(path, WIDTH, HEIGHT);
    fputs("set multiplot\n", gnuplot.script);
    write_frame(gnuplot.script, &box);
    write_labels(&gnuplot, state, request);
    write_field(gnuplot.script, &box, &field, request->field, bar_height);
    free(field.values);
    if (request->laser) {
        Planes planes = laser_amplitude(state);
        Slice amplitude = slice_create(&state->grid, request->theta);
        slice_add(&amplitude, &planes, 1, TIMES_ONE);
        write_laser(gnuplot.script, &box, &amplitude, bar_height);
        free(amplitude.values);
        planes_free(&planes);
    }
    fputs("unset multiplot\n", gnuplot.script);
    gnuplot_finish(&gnuplot);
}
