#include "common/plot/request.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/base/text.h"
#include "common/output/spare_files.h"
#include "kernels/base/constants.h"

void request_check_path(const PlotRequest *request, const char *path)
{
    const Output picture = {"the picture", path, NO_RUN_FILE};
    output_spare_input(picture, request->inputs[0]);
    for (int i = 1; request->inputs[0] && request->inputs[i]; i++)
        output_spare_input(picture, request->inputs[i]);
    output_spare_runs(picture, NULL);
}

const char *request_path(PlotRequest *request, const char *stem)
{
    if (request->output)
        return request->output;
    snprintf(request->default_path, sizeof request->default_path, "%s.%s", stem,
             request->animated ? "gif" : "png");
    request_check_path(request, request->default_path);
    return request->default_path;
}

const MapField *request_field(const PlotRequest *request, const State *state)
{
    if (request->field)
        return map_field_find(request->field);
    bool of_plasma = request->species || (request->animated && state->deck->species_count > 0);
    return of_plasma ? map_field_find("density") : map_field_default(state);
}

Axis field_axis(const MapField *field)
{
    return (Axis){field->symbol, field->shown == SHOW_DENSITY ? "cm^-3" : field->si_unit, true};
}

Axis across_axis(double theta)
{
    double degrees = remainder(theta * 180 / M_PI, 360);
    char *name = fabs(degrees) < 1e-6        ? text_copy("x")
                 : fabs(degrees - 90) < 1e-6 ? text_copy("y")
                                             : text_format("distance from the axis at θ = %.4g°", degrees);
    return (Axis){name, "um", false};
}

char *moment_title(const PlotRequest *request, const char *detail, double seconds, const Clock *clock)
{
    if (request->title)
        return text_copy(request->title);
    char mode[32] = "";
    if (request->mode >= 0)
        snprintf(mode, sizeof mode, "mode %" PRId64 ", ", request->mode);
    bool mid_step = !at_whole_step(clock), early = seconds < 1e-12;
    return text_format("%s%s%s%s%st = %.*f %s, step %" PRId64 "%s%s",
                       request->species ? request->species : "", request->species ? ", " : "", mode,
                       detail ? detail : "", detail ? ", " : "", early ? 2 : 3,
                       seconds * (early ? 1e15 : 1e12), early ? "fs" : "ps", clock->step,
                       mid_step ? ", after fd-" : "", mid_step ? last_stage_name(clock) : "");
}

char *state_title(const PlotRequest *request, const char *detail, const State *state)
{
    bool is_slice = state->sampled && !state->sampled->simultaneous;
    char *more =
        is_slice ? text_format("%s%sthe middle of a boosted slice", detail ? detail : "", detail ? ", " : "")
                 : NULL;
    char *title =
        moment_title(request, more ? more : detail, clock_time(&state->clock) * UNIT_TIME, &state->clock);
    free(more);
    return title;
}
