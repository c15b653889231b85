// An animation. Each file is read twice, first for the colour scale, so that memory holds only one frame.
#include "common/plot/kinds.h"

#include <stdlib.h>

#include "common/base/fail.h"
#include "common/laboratory/view.h"
#include "common/output/state_file.h"
#include "common/plot/dump.h"
#include "kernels/base/memory.h"

// The first reading needs no pixels.
static const Rectangle ONE_PIXEL = {0, 0, 1, 1};

typedef struct {
    const char *path;
    int64_t step;
    int stages_done; // of the next step
    int argument;
} Moment;

static int by_time(const void *first, const void *second)
{
    const Moment *a = first, *b = second;
    if (a->step != b->step)
        return a->step < b->step ? -1 : 1;
    return a->stages_done != b->stages_done ? a->stages_done - b->stages_done : a->argument - b->argument;
}

// `field` may be NULL, for the file's default.
static Frame read_frame(const char *path, const MapField *field, const PlotRequest *request, Rectangle area)
{
    if (is_dump(path))
        return frame_of_dump(path, field, request, area);
    Input input = input_open(path, "a state file");
    if (input.piped)
        fail(STATUS_BAD_INPUT, "%s is a pipe, but an animation needs files: it reads each twice", input.name);
    Simulation *sim = simulation_create(state_read(&input));
    Simulation *lab = laboratory_view(sim), *shown = lab ? lab : sim;
    Frame frame = frame_of_state(shown, field ? field : request_field(request, shown->state), request, area);
    if (lab)
        simulation_free(lab);
    simulation_free(sim);
    return frame;
}

void plot_series(char *const *paths, int count, PlotRequest *request)
{
    const MapField *field = request->field ? map_field_find(request->field) : NULL;
    Moment *moments = allocate((size_t)count, sizeof *moments);
    double limits[LAYER_COUNT] = {0};
    for (int i = 0; i < count; i++) {
        Frame frame = read_frame(paths[i], field, request, ONE_PIXEL);
        field = frame.layers[LAYER_FIELD].field;
        moments[i] = (Moment){paths[i], frame.clock.step, (int)frame.clock.stage, i};
        frame_raise_limits(&frame, request, limits);
        frame_free(&frame);
    }
    qsort(moments, (size_t)count, sizeof *moments, by_time);

    Gnuplot gnuplot = gnuplot_start(request_path(request, field ? field->name : "series"));
    for (int i = 0; i < count && !ferror(gnuplot.script); i++) {
        Frame frame = read_frame(moments[i].path, field, request, WHOLE_IMAGE);
        frame_write(&gnuplot, &frame, limits);
        frame_free(&frame);
    }
    gnuplot_finish(&gnuplot);
    free(moments);
}
