#include "common/plot/frame.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/diagnostics/arguments.h"

// A few cells, such as the spike at the back of a bubble, must not take all the colours.
static double colour_limit(const Slice *slice, const MapField *field)
{
    double limit = slice_quantile(slice, field->shown == SHOW_LASER ? 1 : 0.998, 1e-3);
    if (!map_field_is_of_species(field) || slice->mode > 0)
        return limit;
    // The undisturbed plasma sets the scale, and gets a middle colour. A bunch may be far denser.
    double typical = slice_quantile(slice, 0.7, 1e-7);
    return fmin(fmax(limit, 2 * typical), 3 * typical);
}

Layer layer_of_slice(Slice slice, const MapField *field, Rectangle area)
{
    bool positive = field->shown == SHOW_LASER || (field->shown == SHOW_DENSITY && slice.mode <= 0);
    Layer layer = {field, field_axis(field), !positive, colour_limit(&slice, field),
                   slice_pixels(&slice, area.width, area.height)};
    free(slice.values);
    return layer;
}

Frame frame_of_state(Simulation *sim, const MapField *field, const PlotRequest *request, Rectangle area)
{
    State *state = sim->state;
    const FieldView view = parse_view(state->deck, request->species, request->theta, request->mode);
    if (request->laser && state->deck->laser_count == 0)
        fail(STATUS_BAD_INPUT, "--laser: the deck %s has no laser", state->deck->name);
    const Box box = state_box(state);
    Frame frame = {.area = area,
                   .clock = state->clock,
                   .z = {box.z_min, box.z_min + box.length},
                   .r_max = box.r_max,
                   .theta = view.theta};
    frame.layers[LAYER_FIELD] = layer_of_slice(map_field_slice(sim, field, view), field, area);
    const MapField *laser = map_field_find("a");
    if (request->laser && field != laser)
        frame.layers[LAYER_LASER] = layer_of_slice(map_field_slice(sim, laser, WHOLE_FIELD), laser, area);
    frame.title = state_title(request, NULL, state);
    return frame;
}

void frame_free(Frame *frame)
{
    for (int l = 0; l < LAYER_COUNT; l++)
        free(frame->layers[l].values);
    free(frame->title);
}

void frame_raise_limits(const Frame *frame, const PlotRequest *request, double limits[LAYER_COUNT])
{
    for (int l = 0; l < LAYER_COUNT; l++)
        limits[l] = fmax(limits[l], frame->layers[l].limit);
    if (!isnan(request->max))
        limits[LAYER_FIELD] = request->max;
}

// Returns the number of layers.
static int colour_scales(const Frame *frame, const double limits[LAYER_COUNT],
                         ColourScale scales[LAYER_COUNT])
{
    int count = 0;
    for (; count < LAYER_COUNT && frame->layers[count].field; count++) {
        const Layer *layer = &frame->layers[count];
        double limit = limits[count] > 0 && isfinite(limits[count]) ? limits[count] : 1;
        const Palette *palette = layer->is_signed                    ? &SIGNED_PALETTE
                                 : layer->field->shown == SHOW_LASER ? &LASER_PALETTE
                                                                     : &DENSITY_PALETTE;
        scales[count] = (ColourScale){layer->axis, palette, {layer->is_signed ? -limit : 0, limit}, false};
    }
    return count;
}

// The wake shows through the laser's wings.
static double laser_opacity(double position)
{
    double ramp = fmin(fmax((position - 0.08) / 0.6, 0), 1);
    return 0.92 * ramp * ramp * (3 - 2 * ramp);
}

void frame_write_image(Gnuplot *gnuplot, const Frame *frame, const double limits[LAYER_COUNT], bool y_axis)
{
    const Image image = {.area = frame->area,
                         .x = {"z", "um", false},
                         .y = y_axis ? across_axis(frame->theta) : (Axis){0},
                         .x_range = frame->z,
                         .y_range = {-frame->r_max, frame->r_max},
                         .pixels = image_blank(frame->area)};
    ColourScale scales[LAYER_COUNT];
    int count = colour_scales(frame, limits, scales);
    for (int l = 0; l < count; l++)
        for (ptrdiff_t i = 0; i < (ptrdiff_t)frame->area.width * frame->area.height; i++) {
            double position = colour_position(&scales[l], frame->layers[l].values[i]);
            double opacity = l == LAYER_LASER ? laser_opacity(position) : 1;
            if (opacity > 0)
                palette_paint(scales[l].palette, position, opacity, &image.pixels[i * CHANNELS]);
        }
    image_write(gnuplot, &image);
    free((char *)image.y.name);
    free(image.pixels);
}

void frame_write_bars(Gnuplot *gnuplot, const Frame *frame, const double limits[LAYER_COUNT])
{
    ColourScale scales[LAYER_COUNT];
    int count = colour_scales(frame, limits, scales);
    colour_bars_write(gnuplot, scales, count, frame->area);
}

void frame_write(Gnuplot *gnuplot, const Frame *frame, const double limits[LAYER_COUNT])
{
    fputs("set multiplot\n", gnuplot->script);
    gnuplot_begin_panel(gnuplot, frame->area);
    gnuplot_title(gnuplot, frame->title, frame->area.left + frame->area.width / 2);
    frame_write_image(gnuplot, frame, limits, true);
    frame_write_bars(gnuplot, frame, limits);
    fputs("unset multiplot\n", gnuplot->script);
}
