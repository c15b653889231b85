// The group /watch, which a file may lack.
#include <float.h>
#include <math.h>

#include "common/base/hdf5_read.h"
#include "common/base/hdf5_write.h"
#include "common/output/state_format.h"

void watch_write(Hdf5Node root, const Watch *watch)
{
    Hdf5Node group = hdf5_create_group(root, "watch");
    hdf5_set_double(group, "energy_allowed", watch->energy_allowed);
    hdf5_set_double(group, "energy_scale", watch->energy_scale);
    for (AlarmKind kind = 0; kind < ALARM_COUNT; kind++) {
        if (!watch->alarms[kind].raised)
            continue;
        Hdf5Node alarm = hdf5_create_group(group, alarm_name(kind));
        hdf5_set_integer(alarm, "step", watch->alarms[kind].step);
        hdf5_set_double(alarm, "reading", watch->alarms[kind].reading);
        hdf5_release(alarm);
    }
    hdf5_release(group);
}

void watch_read(Hdf5Node root, Watch *watch)
{
    if (!hdf5_has(root, "watch"))
        return;
    Hdf5Node group = hdf5_open_group(root, "watch");
    watch->energy_allowed = hdf5_get_double(group, "energy_allowed", -DBL_MAX, INFINITY);
    watch->energy_scale = hdf5_get_double(group, "energy_scale", 0, INFINITY);
    for (AlarmKind kind = 0; kind < ALARM_COUNT; kind++) {
        if (!hdf5_has(group, alarm_name(kind)))
            continue;
        Hdf5Node alarm = hdf5_open_group(group, alarm_name(kind));
        watch->alarms[kind] = (Alarm){true, hdf5_get_integer(alarm, "step", 0, INT64_MAX),
                                      hdf5_get_double(alarm, "reading", 0, INFINITY)};
        hdf5_release(alarm);
    }
    hdf5_release(group);
}
