#include "common/cli/options.h"
#include "common/cli/verb_plot.h"
#include "common/cli/verbs.h"

int main(int argc, char **argv)
{
    const Verb verbs[] = {
        {"info", "describe a state: its step and stage, grid, contents and history", verb_info},
        {"scalars", "print energies, and the figures of the laser and the bunch", verb_scalars},
        {"lineout", "print fields along a line", verb_lineout},
        {"spectrum", "print the particles' energy spectrum, or the laser's spectrum", verb_spectrum},
        {"ids", "print the ids of chosen particles, to track them in a rerun", verb_ids},
        {"plot", "draw maps, phase space, spectra, histories and orbits", verb_plot},
        {"openpmd", "write fields and particles as openPMD", verb_openpmd},
        {"compare", "say whether two states, or two series, hold the same physics", verb_compare},
        {"summary", "print the table of a scan's points and their figures", verb_summary},
        {"converge", "estimate the errors of figures from refined runs", verb_converge},
        {0},
    };
    const Command tool = {
        .name = "fd-diag",
        .operands = "VERB [STATE]",
        .summary = "Look inside a state, after any stage.",
        .details = "Without STATE, or with -, the state is read from standard input. It is never changed.\n"
                   "Between two tools, add --pass: the report goes to standard error, and the state goes on.",
        .examples = "fd-diag scalars out/state.h5 | grep energy\n"
                    "fd-diag plot out/state.h5 --laser -o bubble.png\n"
                    "fd-init lwfa.ini | fd-push | fd-diag info --pass | fd-deposit > mid.h5",
    };
    return run_verb(&tool, verbs, argc, argv);
}
