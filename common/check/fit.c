#include "common/check/fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/base/fail.h"
#include "common/base/text.h"
#include "common/check/cost.h"
#include "kernels/device.h"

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

static Limit memory_limit(void)
{
    Limit limit = {(double)SIZE_MAX, "an address reaches"};
    lower_limit(&limit, (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), "this machine has");
    lower_limit(&limit, container_limit(), "this container has");
    lower_limit(&limit, resource_limit(RLIMIT_AS), "ulimit -v allows");
    lower_limit(&limit, resource_limit(RLIMIT_DATA), "ulimit -d allows");
    return limit;
}

// A message to free, or NULL if it fits.
static char *shortage(const Deck *deck, int64_t first_step, int64_t steps)
{
    Grid grid = grid_create(deck);
    const PlasmaSurvey plasma = survey_plasma(deck, &grid, first_step, first_step + steps);
    double needed = memory_needed(deck, &grid, &plasma, first_step, steps);
    const Limit limit = memory_limit();
    char *message = NULL;
    if (needed > limit.bytes)
        message =
            text_format("%s: needs about %s of memory for %d x %d cells and %.3g particles, but %s %s; lower "
                        "grid.nz, grid.nr, grid.modes or the particles per cell",
                        deck->name, size_text(needed).text, grid.nz, grid.nr, plasma.most_particles,
                        limit.source, size_text(limit.bytes).text);
    grid_free(&grid);
    return message;
}

void require_memory(const Deck *deck, int64_t first_step, int64_t steps)
{
    char *message = shortage(deck, first_step, steps);
    if (message)
        fail(STATUS_RUN_FAILED, "%s", message);
}

void warn_of_memory(const Deck *deck)
{
    char *message = shortage(deck, 0, deck->run.steps);
    if (message)
        warning("%s", message);
    free(message);
}

bool require_device_memory(const Device *device, const Deck *deck, int64_t first_step, int64_t steps,
                           double particles)
{
    Grid grid = grid_create(deck);
    PlasmaSurvey plasma = survey_plasma(deck, &grid, first_step, first_step + steps);
    plasma.most_particles = fmax(plasma.sum_of_peaks, particles); // a species never gives device memory back
    DeviceMemory needed = device_memory_needed(deck, &grid, &plasma);
    double free = (double)device->free_bytes();
    if (needed.run > free)
        fail(STATUS_RUN_FAILED,
             "%s: needs about %s on the GPU for %d x %d cells and %.3g particles, but the %s has %s free; "
             "lower "
             "grid.nz, grid.nr, grid.modes or the particles per cell, or use --device cpu",
             deck->name, size_text(needed.run).text, grid.nz, grid.nr, plasma.most_particles, device->name,
             size_text(free).text);
    grid_free(&grid);
    return needed.run + needed.snapshot <= free;
}
