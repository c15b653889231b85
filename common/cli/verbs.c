#include "common/cli/verbs.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/cli/inspection.h"
#include "common/diagnostics/arguments.h"
#include "common/diagnostics/compare.h"
#include "common/diagnostics/info.h"
#include "common/diagnostics/scalars.h"
#include "common/diagnostics/watch.h"
#include "common/diagnostics/watch_report.h"
#include "common/output/compare_series.h"
#include "common/output/openpmd.h"
#include "common/output/spare_files.h"
#include "common/output/state_file.h"

int verb_info(int argc, char **argv)
{
    Inspection inspection = {0};
    const Command command = {
        .name = "fd-diag info",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Describe a state: its step and stage, grid, contents, history and warnings.",
        .examples = "fd-init lwfa.ini | fd-push | fd-diag info",
        .options = (const Option[]){pass_option(&inspection), {0}},
    };
    Simulation *sim = inspection_begin(&inspection, parse_command_line(&command, argc, argv)[0]);
    info_print(inspection.report, sim->state);
    const Watch verdict = watch_verdict(sim);
    alarms_print(inspection.report, sim->state->deck, &verdict);
    inspection_end(&inspection);
    return STATUS_DONE;
}

static void refuse_slice(const State *lab, const char *input, const char *reason)
{
    if (lab->sampled && !lab->sampled->simultaneous)
        fail(STATUS_BAD_INPUT, "%s: this boosted state holds no whole snapshot, and a slice %s",
             is_standard_stream(input) ? "standard input" : input, reason);
}

int verb_scalars(int argc, char **argv)
{
    Inspection inspection = {0};
    bool json = false, at_end = false;
    const char *species = NULL, *select = NULL;
    const Option options[] = {
        {0, "json", NULL, "print one JSON object", .flag = &json},
        {0, "select", "EXPR", "the bunch is the particles that meet it (default: the deck's output.select)",
         .text = &select},
        {0, "final", NULL,
         "of a boosted state, accept only the last snapshot, and give the laboratory's step",
         .flag = &at_end},
        {0, "species", "NAME", "the bunch is of this species (default: the electrons)", .text = &species},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag scalars",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Print energies and the laser's and the bunch's figures, as name<TAB>value lines in SI.",
        .details =
            "They cover the box, without the absorbing layers. A value is null if there is nothing to\n"
            "measure, such as a0 without a laser, or the bunch without a select or --species.",
        .examples = "fd-diag scalars out/state.h5 | grep energy\n"
                    "fd-diag scalars out/state.h5 --select 'uz > 20 && r < 5um' | grep bunch",
        .options = options,
    };
    const char *input = parse_command_line(&command, argc, argv)[0];
    Simulation *sim = inspection_in_laboratory(&inspection, input);
    if (at_end)
        refuse_slice(sim->state, input, "has no final figures");
    ParticleChoice bunch = parse_particle_choice(sim->state->deck, species, select);
    Scalar scalars[MAX_SCALARS];
    int count = scalars_measure(sim, &bunch, scalars);
    if (!at_end)
        scalars[0].value = (double)inspection.sim->state->clock.step; // a boosted state's own
    scalars_print(inspection.report, scalars, count, json);
    inspection_end(&inspection);
    return STATUS_DONE;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return !is_standard_stream(path) && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

int verb_compare(int argc, char **argv)
{
    Inspection inspection = {0};
    double tolerance = NAN;
    const Option options[] = {
        {'t', "tolerance", "T", "allow errors up to T times each quantity's scale", .number = &tolerance},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag compare",
        .operands = "A [B]",
        .min_operands = 1,
        .max_operands = 2,
        .summary = "Say whether two states hold the same physics. Exits 0 if so, and 1 if not.",
        .details =
            "Without a tolerance every bit must agree. History, deck text and output settings do not\n"
            "count. Without B, or with - for either, that state is read from standard input, and is the\n"
            "one that --pass passes on. Two folders of step.mk are compared state by state, up to the first\n"
            "that differ.",
        .examples = "fd-diag compare a.h5 b.h5 --tolerance 1e-9",
        .options = options,
    };
    char **paths = parse_command_line(&command, argc, argv);
    bool a_piped = is_standard_stream(paths[0]), b_piped = is_standard_stream(paths[1]);
    if (tolerance < 0)
        usage_error(&command, "--tolerance must not be negative, but is %g", tolerance);
    if (a_piped && b_piped)
        usage_error(&command, "only one of the two states can come from standard input");
    if (inspection.pass && !a_piped && !b_piped)
        usage_error(&command, "--pass needs one of the two states to come from standard input");

    Verdict verdict = {.exact = isnan(tolerance), .tolerance = tolerance};
    if (is_folder(paths[0]) && is_folder(paths[1]))
        return series_differ(paths[0], paths[1], verdict) ? STATUS_DIFFERENT : STATUS_DONE;
    Simulation *other = simulation_create(state_load(paths[a_piped])),
               *sim = inspection_begin(&inspection, paths[!a_piped]);
    verdict.report = inspection.report;
    compare_states(&verdict, a_piped ? sim : other, (a_piped ? other : sim)->state);
    verdict_conclude(&verdict);
    simulation_free(other);
    inspection_end(&inspection);
    return verdict.different ? STATUS_DIFFERENT : STATUS_DONE;
}

int verb_openpmd(int argc, char **argv)
{
    Inspection inspection = {0};
    const char *folder = "diags";
    const Option options[] = {
        {'d', "directory", "DIR", "write DIR/data<step>.h5 (default: diags)", .text = &folder},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag openpmd",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Write a state as openPMD, with the fields and particles that its deck's [output] names.",
        .examples = "fd-diag openpmd step1.h5 -d dump    # dump/data00000001.h5",
        .options = options,
    };
    const char *input = parse_command_line(&command, argc, argv)[0];
    Simulation *sim = inspection_in_laboratory(&inspection, input);
    refuse_slice(sim->state, input, "is no dump; fd-run writes the snapshots as it goes on");
    char *path = openpmd_path(sim->state, folder);
    const Output dump = {"the dump", path, RUN_DUMP};
    output_spare_input(dump, input);
    output_spare_deck_files(dump, sim->state->deck);
    output_spare_runs(dump, NULL);
    free(path);
    openpmd_write(sim, &sim->state->deck->outputs[0], folder);
    inspection_end(&inspection);
    return STATUS_DONE;
}
