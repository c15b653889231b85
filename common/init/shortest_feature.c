#include "common/init/shortest_feature.h"

#include <math.h>
#include <stdbool.h>

static const double LEAST_HEIGHT = 0.1; // of the peak
static const double LONGEST_JUMP = 2;   // in samples

// The values from `begin` to `end`, which rise or fall throughout.
typedef struct {
    int begin, end, steepest_at;
    double steepest;
} Slope;

static Slope slope_from(const float *values, int count, int begin)
{
    Slope slope = {begin, begin, begin, 0};
    bool rises = values[begin + 1] > values[begin];
    for (; slope.end + 1 < count; slope.end++) {
        double change = (values[slope.end + 1] - values[slope.end]) * (rises ? 1 : -1);
        if (change <= 0)
            break;
        slope.steepest_at = change > slope.steepest ? slope.end : slope.steepest_at;
        slope.steepest = fmax(slope.steepest, change);
    }
    return slope;
}

Feature shortest_feature(const float *values, int count, double first_z, double spacing)
{
    double peak = 0, last_jump = -INFINITY;
    for (int n = 0; n < count; n++)
        peak = fmax(peak, values[n]);
    Feature feature = {INFINITY, NAN, NAN};
    for (int n = 0; n + 1 < count;) {
        const Slope slope = slope_from(values, count, n);
        n = slope.end > n ? slope.end : n + 1;
        double change = values[slope.end] - values[slope.begin], z = first_z + slope.steepest_at * spacing;
        if (!(fabs(change) > LEAST_HEIGHT * peak))
            continue;
        double length = fabs(change) / slope.steepest * spacing;
        if (length <= LONGEST_JUMP * spacing) {
            feature.drop_z = change < 0 && values[slope.end] > LEAST_HEIGHT * peak ? z : feature.drop_z;
            length = z - last_jump;
            last_jump = z;
        }
        if (length < feature.length) {
            feature.length = length;
            feature.z = z;
        }
    }
    return feature;
}
