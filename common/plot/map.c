#include "common/plot/map.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/base/constants.h"
#include "common/base/text.h"
#include "common/diagnostics/box.h"
#include "common/plot/gnuplot.h"
#include "common/plot/palette.h"
#include "kernels/memory.h"

// The layout, in pixels.
enum { WIDTH = 1600, HEIGHT = 900 };
enum { MAP_LEFT = 140, MAP_BOTTOM = 120, MAP_WIDTH = 1220, MAP_HEIGHT = 690 };
enum { BAR_LEFT = MAP_LEFT + MAP_WIDTH + 30, BAR_WIDTH = 30, BAR_GAP = 50, BAR_LABEL = BAR_LEFT + 145 };
enum { MAP_PIXELS = MAP_WIDTH * MAP_HEIGHT };

// The values that a palette's ends stand for.
typedef struct {
    const Palette *palette;
    double low, high;
} ColourScale;

static ColourScale laser_scale(const Slice *slice)
{
    double peak = slice_quantile(slice, 1);
    return (ColourScale){&LASER_PALETTE, 0, peak > 0 ? peak : 1};
}

// A few cells, such as the spike at the back of a bubble, must not take all the colours.
static ColourScale field_scale(const Slice *slice, const MapField *field)
{
    if (field->shown == SHOW_LASER)
        return laser_scale(slice);
    double limit = slice_quantile(slice, 0.998);
    if (map_field_is_of_species(field)) {
        // The undisturbed plasma sets the scale, and gets a middle colour.
        double typical = slice_quantile(slice, 0.7);
        limit = fmin(fmax(limit, 2 * typical), 3 * typical);
    }
    if (!(limit > 0))
        limit = 1;
    return field->shown == SHOW_DENSITY ? (ColourScale){&DENSITY_PALETTE, 0, limit}
                                        : (ColourScale){&SIGNED_PALETTE, -limit, limit};
}

static double opaque(double position)
{
    (void)position;
    return 1;
}

// The wake shows through the laser's wings.
static double clear_where_weak(double position)
{
    double ramp = fmin(fmax((position - 0.08) / 0.6, 0), 1);
    return 0.92 * ramp * ramp * (3 - 2 * ramp);
}

// The pixels are coloured here, as gnuplot would take seconds to blend two layers.
static void paint(uint8_t *image, const Slice *slice, ColourScale scale, double opacity(double position))
{
    float *values = slice_pixels(slice, MAP_WIDTH, MAP_HEIGHT);
    for (ptrdiff_t i = 0; i < MAP_PIXELS; i++) {
        double position = (values[i] - scale.low) / (scale.high - scale.low);
        palette_paint(scale.palette, position, opacity(position), &image[i * CHANNELS]);
    }
    free(values);
}

static ColourScale paint_field(uint8_t *image, State *state, const MapRequest *request)
{
    Slice slice =
        map_field_slice(state, request->field, (FieldView){request->species, request->theta, ALL_MODES});
    ColourScale scale = field_scale(&slice, request->field);
    paint(image, &slice, scale, opaque);
    free(slice.values);
    return scale;
}

static ColourScale paint_laser(uint8_t *image, State *state)
{
    Slice slice = map_field_slice(state, map_field_find("a"), WHOLE_FIELD);
    ColourScale scale = laser_scale(&slice);
    paint(image, &slice, scale, clear_where_weak);
    free(slice.values);
    return scale;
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

static void write_image(FILE *script, const Box *box, const uint8_t *image)
{
    double dz = box->length / MAP_WIDTH, dx = 2 * box->r_max / MAP_HEIGHT;
    fprintf(script,
            "plot '-' binary array=(%d,%d) format='%%uchar%%uchar%%uchar' dx=%.17g dy=%.17g "
            "origin=(%.17g,%.17g) with rgbimage\n",
            MAP_WIDTH, MAP_HEIGHT, dz, dx, box->z_min + dz / 2, dx / 2 - box->r_max);
    fwrite(image, CHANNELS, MAP_PIXELS, script);
    fputs("unset title\nunset xlabel\nunset ylabel\nunset xtics\nunset ytics\nunset border\n", script);
}

// The label is our own text, in gnuplot's markup.
static void write_colour_bar(FILE *script, ColourScale scale, const char *label, int bottom, int height)
{
    palette_select(scale.palette, script);
    fprintf(script, "set cbrange [%.9e:%.9e]\n", scale.low, scale.high);
    fprintf(script, "set colorbox vertical user origin screen %.9f,%.9f size screen %.9f,%.9f\n",
            (double)BAR_LEFT / WIDTH, (double)bottom / HEIGHT, (double)BAR_WIDTH / WIDTH,
            (double)height / HEIGHT);
    fprintf(script, "set label 1 '%s' at screen %.9f,%.9f center rotate by 90\n", label,
            (double)BAR_LABEL / WIDTH, (bottom + height / 2.0) / HEIGHT);
    // gnuplot draws a bar only for a plot that uses it: this one lies out of sight.
    fputs("plot 1e30 with lines linecolor palette\n", script);
}

static void write_field_bar(FILE *script, ColourScale scale, const MapField *field, int height)
{
    if (!*field->unit) {
        write_colour_bar(script, scale, field->symbol, MAP_BOTTOM, height);
        return;
    }
    int exponent = label_exponent(scale.high);
    scale.low /= pow(10, exponent);
    scale.high /= pow(10, exponent);
    char *label = exponent == 0 ? text_format("%s (%s)", field->symbol, field->unit)
                                : text_format("%s (10^{%d} %s)", field->symbol, exponent, field->unit);
    write_colour_bar(script, scale, label, MAP_BOTTOM, height);
    free(label);
}

void map_draw(State *state, const MapRequest *request, const char *path)
{
    const Box box = state_box(state);
    uint8_t *image = allocate(MAP_PIXELS, CHANNELS);
    ColourScale field = paint_field(image, state, request);
    ColourScale laser = request->laser ? paint_laser(image, state) : (ColourScale){0};
    int bar_height = request->laser ? (MAP_HEIGHT - BAR_GAP) / 2 : MAP_HEIGHT;

    Gnuplot gnuplot = gnuplot_start(path);
    fputs("set multiplot\n", gnuplot.script);
    write_frame(gnuplot.script, &box);
    write_labels(&gnuplot, state, request);
    write_image(gnuplot.script, &box, image);
    write_field_bar(gnuplot.script, field, request->field, bar_height);
    if (request->laser)
        write_colour_bar(gnuplot.script, laser, "laser amplitude a", MAP_BOTTOM + MAP_HEIGHT - bar_height,
                         bar_height);
    fputs("unset multiplot\n", gnuplot.script);
    gnuplot_finish(&gnuplot);
    free(image);
}
