#include "common/verbs/verbs.h"

#include <math.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/cli/options.h"
#include "common/compare/compare.h"
#include "common/diagnostics/info.h"
#include "common/diagnostics/scalars.h"
#include "common/openpmd/openpmd.h"
#include "common/statefile/state_file.h"

int verb_info(int argc, char **argv)
{
    const Command command = {
        .name = "fd-diag info",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Describe a state: its step and stage, grid, contents and history.",
        .examples = "fd-init lwfa.ini | fd-push | fd-diag info",
    };
    State *state = state_load(parse_command_line(&command, argc, argv)[0]);
    info_print(stdout, state);
    state_free(state);
    return STATUS_DONE;
}

int verb_scalars(int argc, char **argv)
{
    bool json = false;
    const Command command = {
        .name = "fd-diag scalars",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Print energies, a0, particle counts and more, as name<TAB>value lines in SI.",
        .details =
            "They cover the box, without the absorbing layers. A value is null if there is nothing to\n"
            "measure, such as a0 without a laser.",
        .examples = "fd-diag scalars out/state.h5 | grep energy",
        .options = (const Option[]){{0, "json", NULL, "print one JSON object", .flag = &json}, {0}},
    };
    State *state = state_load(parse_command_line(&command, argc, argv)[0]);
    Scalar scalars[MAX_SCALARS];
    int count = scalars_measure(state, scalars);
    scalars_print(stdout, scalars, count, json);
    state_free(state);
    return STATUS_DONE;
}

int verb_compare(int argc, char **argv)
{
    double tolerance = NAN;
    const Command command = {
        .name = "fd-diag compare",
        .operands = "A [B]",
        .min_operands = 1,
        .max_operands = 2,
        .summary = "Say whether two states hold the same physics. Exits 0 if so, and 1 if not.",
        .details = "Without a tolerance every bit must agree. History, deck text and output settings do not\n"
                   "count. Without B, or with - for either, that state is read from standard input.",
        .examples = "fd-diag compare a.h5 b.h5 --tolerance 1e-9",
        .options =
            (const Option[]){{'t', "tolerance", "T", "allow errors up to T times each quantity's scale",
                              .number = &tolerance},
                             {0}},
    };
    char **paths = parse_command_line(&command, argc, argv);
    if (tolerance < 0)
        usage_error(&command, "--tolerance must not be negative, but is %g", tolerance);
    if (is_standard_stream(paths[0]) && is_standard_stream(paths[1]))
        usage_error(&command, "only one of the two states can come from standard input");

    State *a = state_load(paths[0]), *b = state_load(paths[1]);
    Verdict verdict = {.report = stdout, .exact = isnan(tolerance), .tolerance = tolerance};
    compare_states(&verdict, a, b);
    verdict_conclude(&verdict);
    state_free(a);
    state_free(b);
    return verdict.different ? STATUS_DIFFERENT : STATUS_DONE;
}

int verb_openpmd(int argc, char **argv)
{
    const char *folder = "diags";
    const Command command = {
        .name = "fd-diag openpmd",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Write a state as openPMD, with the fields and particles that its deck's [output] names.",
        .examples = "fd-diag openpmd step1.h5 -d dump    # dump/data00000001.h5",
        .options =
            (const Option[]){
                {'d', "directory", "DIR", "write DIR/data<step>.h5 (default: diags)", .text = &folder}, {0}},
    };
    State *state = state_load(parse_command_line(&command, argc, argv)[0]);
    openpmd_write(state, folder);
    state_free(state);
    return STATUS_DONE;
}
