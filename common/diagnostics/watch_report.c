#include "common/diagnostics/watch_report.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/base/text.h"

static char *describe_pulse_at_end(const Deck *deck, bool at_z_max, double percent)
{
    bool front = at_z_max == (deck->grid.window >= 0);
    return text_format(
        "the pulse is cut by the %s of the window: %.3g%% of its energy is at that end or beyond; "
        "%s, or set grid.window to the pulse's speed",
        front ? "front" : "back", percent, at_z_max ? "raise grid.z_max" : "lower grid.z_min");
}

static char *describe_bunch(const Deck *deck, double count)
{
    return text_format("the bunch (%s) has only %.0f macro-particles, too few for its charge, spread and "
                       "emittance; raise ppc_z, ppc_r or ppc_theta of the species that it comes from%s",
                       deck->outputs[0].select.text ? "output.select" : "the trapped electrons", count,
                       deck->gamma > 1 ? ", or give it a slice_spacing, as boosted cells are long" : "");
}

static char *describe_reading(const Deck *deck, AlarmKind kind, double reading)
{
    double percent = 100 * reading;
    switch (kind) {
    case ALARM_SPECTRUM_Z:
        return text_format(
            "the laser's spectrum has reached the grid's limit along z: %.3g%% of its energy is "
            "in waves of under 4 cells; double grid.nz",
            percent);
    case ALARM_SPECTRUM_R:
        return text_format(
            "the laser's spectrum has reached the grid's limit along r: %.3g%% of its energy is "
            "in waves of under 4 rows; double grid.nr",
            percent);
    case ALARM_ENERGY:
        return text_format(
            "energy grows from nothing: fields and particles have gained %.3g%%, by numerical "
            "heating or an instability; lower solver.cfl, or use %smore particles or finer cells",
            percent, deck->solver.shape == 1 ? "solver.shape = 3, " : "");
    case ALARM_PULSE_AT_WALL:
        return text_format(
            "the pulse is cut by the wall of the box: its fluence there is %.3g%% of the peak; "
            "raise grid.r_max, which grid.stretch makes cheap",
            percent);
    case ALARM_PULSE_AT_BACK:
    case ALARM_PULSE_AT_FRONT: return describe_pulse_at_end(deck, kind == ALARM_PULSE_AT_FRONT, percent);
    case ALARM_WAKE_AT_WALL:
        return text_format(
            "the wake is cut by the wall of the box: its focusing force there is %.3g%% of its peak; raise "
            "grid.r_max, which grid.stretch makes cheap",
            percent);
    case ALARM_SPARSE_BEAM:
        return text_format("a beam has only %.0f macro-particles, too few for the bunch's field, spread and "
                           "emittance; raise its count, or take more from its file",
                           reading);
    case ALARM_RIPPLES:
        return text_format(
            "the pulse has reached a0 = %.3g, and the fields at the back of its bubble ripple, as light "
            "crosses over 2 rows in a boosted step; if they matter, lower solver.boost or solver.cfl",
            reading);
    default: return describe_bunch(deck, reading);
    }
}

// The caller frees it.
static char *describe(const Deck *deck, const Watch *watch, AlarmKind kind)
{
    char *what = describe_reading(deck, kind, watch->alarms[kind].reading);
    char *text = text_format("step %" PRId64 ": %s", watch->alarms[kind].step, what);
    free(what);
    return text;
}

static bool is_new(const Watch *watch, const Watch *known, AlarmKind kind)
{
    return watch->alarms[kind].raised && !(known && known->alarms[kind].raised);
}

bool has_new_alarms(const Watch *watch, const Watch *known)
{
    for (AlarmKind kind = 0; kind < ALARM_COUNT; kind++)
        if (is_new(watch, known, kind))
            return true;
    return false;
}

void warn_of_alarms(const Deck *deck, const Watch *watch, const Watch *known)
{
    for (AlarmKind kind = 0; kind < ALARM_COUNT; kind++)
        if (is_new(watch, known, kind)) {
            char *text = describe(deck, watch, kind);
            warning("%s", text);
            free(text);
        }
}

void alarms_print(FILE *stream, const Deck *deck, const Watch *watch)
{
    for (AlarmKind kind = 0; kind < ALARM_COUNT; kind++)
        if (watch->alarms[kind].raised) {
            char *text = describe(deck, watch, kind);
            fprintf(stream, "warning     %s\n", text);
            free(text);
        }
}
