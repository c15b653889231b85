#include <float.h>
#include <math.h>
#include <stdint.h>
#include <time.h>

#include "common/base/duration.h"
#include "common/base/fail.h"
#include "common/cli/options.h"
#include "common/cli/startup.h"
#include "common/run/ranks.h"
#include "common/run/restart_point.h"
#include "common/run/signals.h"
#include "kernels/base/device.h"
#include "kernels/comm/comm.h"

enum { DEVICE_AUTO, DEVICE_CPU, DEVICE_CUDA };

static RunRequest request = {.folder = ".", .max_steps = INT64_MAX};
static int device = DEVICE_AUTO;
static const char *walltime;
static double since = NAN;
static bool status;

static const Option OPTIONS[] = {
    {'d', "directory", "DIR", "write into DIR (default: the current folder)", .text = &request.folder},
    {'s', "set", "SECTION.KEY=VALUE", "override a value of the deck; may be repeated",
     .list = &request.overrides},
    {'n', "steps", "N", "take at most N steps", .count = &request.max_steps},
    {0, "continue", NULL, "go on from DIR/state.h5 if it is of this run, or else start",
     .flag = &request.carry_on},
    {0, "walltime", "TIME", "stop with a checkpoint within TIME, such as 90min or 01:30:00",
     .text = &walltime},
    {0, "since", "START", "count --walltime from START, in the seconds of date +%s", .number = &since},
    {0, "status", NULL, "print what --continue would find in DIR, and do nothing", .flag = &status},
    {0, "overwrite", NULL, "replace the files of another run in DIR", .flag = &request.overwrite},
    {0, "device", "auto|cpu|cuda", "where to compute (default: auto, a GPU if there is one)",
     .choice = &device},
    {0, "timing", "FILE", "write times and peak memory to FILE, as name<TAB>value", .text = &request.timing},
    {'q', "quiet", NULL, "print neither progress nor times", .flag = &request.quiet},
    {0},
};

static const Command COMMAND = {
    .name = "fd-run",
    .operands = "[DECK|STATE]",
    .max_operands = 1,
    .summary = "Runs a deck, or carries on from a state, to the deck's last step.",
    .details =
        "Writes DIR/state.h5, DIR/scalars.tsv and the openPMD dumps in DIR/diags. With no file, or -,\n"
        "it reads standard input, and also passes its last state to standard output.\n"
        "SIGTERM, SIGINT, SIGUSR1 and --walltime stop it with a checkpoint, and exit status 75.\n"
        "--status prints new, unfinished, finished, overrun (past the deck's end) or other (another run).\n"
        "OMP_NUM_THREADS sets the number of threads, which does not change the result.\n"
        "Under mpirun or srun the ranks split the box along z, with the same result.",
    .examples = "fd-run lwfa.ini -d out -s laser.a0=3 -n 500\n"
                "fd-run out/state.h5 -d out\n"
                "fd-run lwfa.ini -d out --continue --walltime 12h\n"
                "mpirun -n 4 fd-run lwfa.ini -d out",
    .options = OPTIONS,
};

static double read_walltime(const char *text)
{
    double seconds = 0;
    if (!(duration_parse(text, &seconds) || duration_parse_clock(text, &seconds)) || seconds <= 0)
        usage_error(
            &COMMAND,
            "--walltime takes a time above 0, such as 45s, 90min, 12h, 01:30:00 or 1-00:00:00, not '%s'",
            text);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    double spent = !isnan(since) ? fmax((double)now.tv_sec + 1e-9 * (double)now.tv_nsec - since, 0) : 0;
    return fmax(seconds - spent, DBL_MIN); // 0 would be no limit
}

int main(int argc, char **argv)
{
    signals_hold();
    start_tool(argv); // which may start the program anew, and so comes before MPI
    ranks_start(argc, argv);
    request.input = parse_command_line(&COMMAND, argc, argv)[0];
    request.quiet = request.quiet || !comm_is_root();
    if (walltime)
        request.walltime = read_walltime(walltime);
    if (!isnan(since) && (!walltime || since <= 0))
        usage_error(&COMMAND, "--since goes with --walltime, and takes a time above 0");
    if (status) {
        const char *word = run_status(request);
        if (comm_is_root())
            puts(word);
        finish_standard_output();
        return STATUS_DONE;
    }
    if (device != DEVICE_CPU)
        request.device = ranks_agree_on_device(cuda_open(&request.why_no_device), &request.why_no_device);
    if (device == DEVICE_CUDA && !request.device)
        fail(STATUS_RUN_FAILED, "--device cuda: %s", request.why_no_device);
    return (int)run(&request, argc, argv);
}
