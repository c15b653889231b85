#include "common/init/fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "common/init/cost.h"
#include "kernels/base/device.h"
#include "kernels/comm/comm.h"

typedef struct {
    double bytes;
    const char *source;
} Limit;

static void lower_limit(Limit *limit, double bytes, const char *source)
{
    if (bytes > 0 && bytes < limit->bytes)
        *limit = (Limit){bytes, source};
}

static double resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur : 0;
}

// Zero without one, when the file is absent or says "max".
static double container_limit(void)
{
    char line[32];
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "re");
    if (!file)
        return 0;
    double bytes = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
    fclose(file);
    return bytes;
}

// For one rank.
static Limit memory_limit(void)
{
    Limit limit = {(double)SIZE_MAX, "an address reaches"};
    double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    lower_limit(&limit, machine / comm_ranks_on_node(), "this machine has");
    lower_limit(&limit, container_limit() / comm_ranks_on_node(), "this container has");
    lower_limit(&limit, resource_limit(RLIMIT_AS), "ulimit -v allows");
    lower_limit(&limit, resource_limit(RLIMIT_DATA), "ulimit -d allows");
    return limit;
}

static const char *for_whom(void)
{
    return comm_is_split() ? " in each rank" : "";
}

// Both return a message to free, or NULL if it fits.
static char *host_shortage(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma, int64_t first_step,
                           int64_t steps)
{
    double needed = memory_needed(deck, grid, plasma, first_step, steps);
    const Limit limit = memory_limit();
    if (needed <= limit.bytes)
        return NULL;
    return text_format(
        "%s: needs about %s of memory%s for %d x %d cells and %.3g particles, but %s %s; lower "
        "grid.nz, grid.nr, grid.modes or the particles per cell",
        deck->name, size_text(needed).text, for_whom(), grid->nz, grid->nr, plasma->most_particles,
        limit.source, size_text(limit.bytes).text);
}

static char *device_shortage(const Deck *deck, const Grid *grid, const PlasmaSurvey *plasma,
                             const Device *device, bool *room_for_snapshot)
{
    DeviceMemory needed = device_memory_needed(deck, grid, plasma);
    double free = (double)device->free_bytes(), share = needed.run / comm_size();
    *room_for_snapshot = needed.run + needed.snapshot <= free;
    if (share <= free)
        return NULL;
    return text_format(
        "%s: needs about %s on the GPU%s for %d x %d cells and %.3g particles, but the %s has %s free; "
        "lower grid.nz, grid.nr, grid.modes or the particles per cell, or use --device cpu",
        deck->name, size_text(share).text, for_whom(), grid->nz, grid->nr, plasma->most_particles,
        device->name, size_text(free).text);
}

bool require_memory(const Deck *deck, int64_t first_step, int64_t steps, const Device *device,
                    double particles)
{
    Grid grid = grid_create(deck);
    PlasmaSurvey plasma = survey_plasma(deck, &grid, first_step, first_step + steps);
    char *message = host_shortage(deck, &grid, &plasma, first_step, steps);
    bool room_for_snapshot = false;
    plasma.most_particles = fmax(plasma.sum_of_peaks, particles); // a species never gives device memory back
    if (device && !message)
        message = device_shortage(deck, &grid, &plasma, device, &room_for_snapshot);
    if (message)
        fail(STATUS_RUN_FAILED, "%s", message);
    grid_free(&grid);
    return room_for_snapshot;
}

void warn_of_memory(const Deck *deck)
{
    Grid grid = grid_create(deck);
    const PlasmaSurvey plasma = survey_plasma(deck, &grid, 0, final_step(deck));
    char *message = host_shortage(deck, &grid, &plasma, 0, final_step(deck));
    if (message)
        warning("%s", message);
    free(message);
    grid_free(&grid);
}
