#include "common/run/timing.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "common/base/replace_file.h"
#include "kernels/base/memory.h"

Timing timing_begin(const State *state)
{
    return (Timing){.cells = (double)state->grid.nz * state->grid.nr, .on_device = state->grid.device};
}

void timing_count_step(Timing *timing, const State *state)
{
    timing->steps++;
    timing->particle_steps += (double)global_particle_count(state);
}

void timing_add_balancing(Timing *timing, double seconds)
{
    timing->stage_seconds[STAGE_FIELDS] += seconds;
}

static double per_step(const Timing *timing, double total)
{
    return timing->steps > 0 ? total / (double)timing->steps : 0;
}

static double seconds_in_stages(const Timing *timing)
{
    double seconds = 0;
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        seconds += timing->stage_seconds[stage];
    return seconds;
}

// getrusage() is only the fallback, as it counts the peak of the program that started this one too.
static double peak_mib(void)
{
    static const char LABEL[] = "VmHWM:";
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    double kib = (double)usage.ru_maxrss;
    FILE *status = fopen("/proc/self/status", "re");
    if (status) {
        for (char line[256]; fgets(line, sizeof line, status);)
            if (strncmp(line, LABEL, strlen(LABEL)) == 0)
                kib = strtod(line + strlen(LABEL), NULL);
        fclose(status);
    }
    return kib / 1024;
}

void timing_end(Timing *timing, const State *state)
{
    timing->fewest_columns = (int)-comm_largest(-state->grid.columns);
    timing->most_columns = (int)comm_largest(state->grid.columns);
    timing->peak_mib = comm_largest(peak_mib());
    timing->traffic = (Traffic){comm_largest(timing->traffic.bytes), comm_largest(timing->traffic.waits)};
}

static void print_row(FILE *stream, const Timing *timing, const char *name, double seconds)
{
    fprintf(stream, "%-10s %10.3f %12.3f", name, seconds, 1e3 * per_step(timing, seconds));
    if (timing->particle_steps > 0)
        fprintf(stream, " %25.2f", 1e9 * seconds / timing->particle_steps);
    fputc('\n', stream);
}

void timing_print(FILE *stream, const Timing *timing)
{
    fprintf(stream, "%-10s %10s %12s%s\n", "stage", "seconds", "ms per step",
            timing->particle_steps > 0 ? "  ns per particle per step" : "");
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        print_row(stream, timing, stage_name(stage), timing->stage_seconds[stage]);
    print_row(stream, timing, "all stages", seconds_in_stages(timing));
    print_row(stream, timing, "output", timing->output_seconds);
    int threads = omp_get_max_threads();
    fprintf(stream, "%" PRId64 " step%s on ", timing->steps, timing->steps == 1 ? "" : "s");
    if (comm_is_split())
        fprintf(stream, "%d ranks, each with ", comm_size());
    if (timing->on_device)
        fputs(comm_is_split() ? "a GPU" : "the GPU", stream);
    else
        fprintf(stream, "%d thread%s", threads, threads == 1 ? "" : "s");
    fprintf(stream, ": %.0f cells, %.0f particles on average, %.0f MiB at most%s\n", timing->cells,
            per_step(timing, timing->particle_steps), timing->peak_mib,
            comm_is_split()     ? " in a rank"
            : timing->on_device ? " on the host"
                                : "");
    if (comm_is_split())
        fprintf(stream, "The ranks end with %d to %d columns. Changes of the split: %d\n",
                timing->fewest_columns, timing->most_columns, timing->resplits);
}

void timing_write(const char *path, const Timing *timing)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        out_of_memory(BUFSIZ, 1);
    fprintf(stream, "steps\t%" PRId64 "\nthreads\t%d\n", timing->steps, omp_get_max_threads());
    fprintf(stream, "particles\t%.0f\ncells\t%.0f\n", per_step(timing, timing->particle_steps),
            timing->cells);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        fprintf(stream, "%s_seconds\t%.6g\n", stage_name(stage), timing->stage_seconds[stage]);
    fprintf(stream, "output_seconds\t%.6g\n", timing->output_seconds);
    fprintf(stream, "seconds_per_step\t%.6g\n", per_step(timing, seconds_in_stages(timing)));
    fprintf(stream, "peak_mib\t%.1f\n", timing->peak_mib);
    fprintf(stream, "gpus\t%d\n", timing->on_device * comm_size());
    fprintf(stream, "ranks\t%d\nresplits\t%d\n", comm_size(), timing->resplits);
    fprintf(stream, "fewest_columns\t%d\nmost_columns\t%d\n", timing->fewest_columns, timing->most_columns);
    fprintf(stream, "sent_bytes_per_step\t%.0f\nexchanges_per_step\t%.1f\n",
            per_step(timing, timing->traffic.bytes), per_step(timing, timing->traffic.waits));
    fclose(stream);
    replace_file(path, text, size);
    free(text);
}
