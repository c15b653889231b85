// Colour maps of a state: one field, or a current before and after its correction.
#include "common/plot/kinds.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/plot/frame.h"

enum { BEFORE, AFTER, SIDES, SIDE_GAP = 50, HEADING_ROOM = 50 };

void plot_map(Simulation *sim, PlotRequest *request)
{
    const MapField *field = request_field(request, sim->state);
    Frame frame = frame_of_state(sim, field, request, WHOLE_IMAGE);
    double limits[LAYER_COUNT] = {0};
    frame_raise_limits(&frame, request, limits);
    Gnuplot gnuplot = gnuplot_start(request_path(request, field->name));
    frame_write(&gnuplot, &frame, limits);
    gnuplot_finish(&gnuplot);
    frame_free(&frame);
}

static void find_currents(const State *state, const PlotRequest *request, const MapField *fields[SIDES])
{
    fields[AFTER] = map_field_find(request->field ? request->field : "Jr");
    if (fields[AFTER]->r_component != map_field_find("Jr")->r_component)
        fail(STATUS_BAD_INPUT, "--kind currents draws Jr, Jt, Jz, Jx or Jy, not %s", fields[AFTER]->name);
    // After the deposit alone, the corrected current is still that of the step before.
    if (!current_is_ahead(&state->clock))
        fail(STATUS_BAD_INPUT,
             "--kind currents: a state holds the currents from before and after correction only after "
             "fd-correct "
             "and fd-envelope; the next tool for this one is fd-%s",
             stage_name(state->clock.stage));
    char *raw = text_format("%s_raw", fields[AFTER]->name);
    fields[BEFORE] = map_field_find(raw);
    free(raw);
}

void plot_currents(Simulation *sim, PlotRequest *request)
{
    const MapField *fields[SIDES];
    find_currents(sim->state, request, fields);
    Frame frames[SIDES];
    double limits[LAYER_COUNT] = {0};
    for (int side = 0; side < SIDES; side++) {
        Rectangle area = WHOLE_IMAGE;
        area.width = (area.width - SIDE_GAP) / SIDES;
        area.left += side * (area.width + SIDE_GAP);
        area.height -= HEADING_ROOM;
        frames[side] = frame_of_state(sim, fields[side], request, area);
        frame_raise_limits(&frames[side], request, limits);
    }

    Gnuplot gnuplot = gnuplot_start(request_path(request, "currents"));
    fputs("set multiplot\n", gnuplot.script);
    for (int side = 0; side < SIDES; side++) {
        const Rectangle area = frames[side].area;
        gnuplot_begin_panel(&gnuplot, area);
        if (side == BEFORE)
            gnuplot_title(&gnuplot, frames[side].title, WHOLE_IMAGE.left + WHOLE_IMAGE.width / 2);
        gnuplot_label(&gnuplot, (Label){side == BEFORE ? "before correction" : "after correction",
                                        area.left + area.width / 2.0, area.bottom + area.height + 30,
                                        FONT_SIZE, .room = area.width});
        frame_write_image(&gnuplot, &frames[side], limits, side == BEFORE);
    }
    frame_write_bars(&gnuplot, &frames[AFTER], limits);
    fputs("unset multiplot\n", gnuplot.script);
    gnuplot_finish(&gnuplot);
    for (int side = 0; side < SIDES; side++)
        frame_free(&frames[side]);
}
