#include "common/init/emitted_pulse.h"

#include <math.h>
#include <stdlib.h>

#include "common/init/profiles.h"
#include "common/init/waves.h"
#include "common/step/antenna.h"

static void store_harmonic(State *state, int l, const LaserPlane *plane, int harmonic)
{
    LaserSettings at_sheet = state->deck->lasers[l];
    at_sheet.z = sheet_z(state, &at_sheet) * UNIT_LENGTH;
    SheetWaves sheet = {harmonic, .p = {plane->px, plane->py}};
    Waves waves = waves_of(state, &at_sheet, plane, harmonic);
    for (int j = 0; j < waves.radial_count; j++)
        for (int w = 0; w < waves.frequency_count; w++) {
            double complex *amplitude = &waves.amplitude[(ptrdiff_t)j * waves.frequency_count + w];
            if (*amplitude != 0)
                *amplitude *= wave_delay(&waves, j, w);
        }
    sheet.radial_count = waves.radial_count;
    sheet.frequency_count = waves.frequency_count;
    sheet.period = waves.period;
    sheet.kr = waves.kr;
    sheet.omega = waves.omega;
    sheet.amplitude = waves.amplitude;
    store_sheet_waves(state, l, &sheet);
    waves_free(&waves);
}

void store_no_waves(State *state, int laser, int harmonic)
{
    store_sheet_waves(state, laser,
                      &(SheetWaves){harmonic, .kr = &(double){0}, .omega = &(double){0},
                                    .amplitude = &(double complex){0}});
}

void prepare_antenna(State *state, int l)
{
    const LaserSettings *laser = &state->deck->lasers[l];
    LaserPlane plane = pulse_plane(laser);
    for (int n = 1 - laser->modes; n < laser->modes; n++)
        if (abs(n) < plane.modes)
            store_harmonic(state, l, &plane, n);
        else // the file has nothing in it
            store_no_waves(state, l, n);
    free(plane.values);
}

void prepare_antennas(State *state)
{
    for (int l = 0; l < state->deck->laser_count; l++)
        if (is_emitted(state->deck, &state->deck->lasers[l]))
            prepare_antenna(state, l);
}
