// Takes the steps of a deck on the CPU and on the GPU, and compares them after every stage.
//
//     compare_stages TOLERANCE DECK [SECTION.KEY=VALUE...]
//
// Each side goes on from its own results. After the last step their scalars are compared too.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/diagnostics/compare.h"
#include "common/diagnostics/scalars.h"
#include "common/init/initial_state.h"
#include "common/output/input.h"
#include "common/step/step.h"
#include "kernels/base/device.h"

static Simulation *start(char **words, int count)
{
    Input input = input_open(words[0], "a deck");
    Deck *deck = input_deck(&input, words + 1, count - 1);
    setup_check(deck);
    return simulation_create(initial_state(deck));
}

// Both are measured on the same state.
static void compare_scalars(Verdict *verdict, Simulation *on_host, Simulation *on_device)
{
    Scalar expected[MAX_SCALARS], found[MAX_SCALARS];
    const ParticleChoice bunch = {-1, on_host->state->deck->outputs[0].select};
    scalars_measure(on_device, &bunch, found);
    for (int n = scalars_measure(on_host, &bunch, expected) - 1; n >= 0; n--) {
        double a = expected[n].value, b = found[n].value;
        double scale =
            strcmp(found[n].name, "gauss_residual") == 0 ? 1 : fabs(a); // a ratio of rounding errors
        if (!(fabs(a - b) <= verdict->tolerance * scale) && !(isnan(a) && isnan(b)))
            verdict_add_difference(verdict, "%s: %.17g against %.17g", found[n].name, a, b);
    }
}

int main(int argc, char **argv)
{
    const char *reason = NULL;
    const Device *device = cuda_open(&reason);
    if (argc < 3 || !device)
        fail(STATUS_RUN_FAILED, "%s", device ? "give a tolerance and a deck" : reason);
    Verdict verdict = {.report = stdout, .tolerance = strtod(argv[1], NULL)};
    Simulation *cpu = start(argv + 2, argc - 2), *fetched = start(argv + 2, argc - 2);
    State *twin = state_create_twin(fetched->state, device);
    state_copy(twin, fetched->state);
    Simulation *gpu = simulation_create(twin);
    while (cpu->state->clock.step < cpu->state->deck->run.steps && !verdict.different) {
        run_stage(cpu);
        run_stage(gpu);
        simulation_copy(fetched, twin);
        compare_states(&verdict, cpu, fetched->state);
    }
    if (!verdict.different)
        compare_scalars(&verdict, fetched, gpu);
    printf("step %d, after %s: ", (int)cpu->state->clock.step, last_stage_name(&cpu->state->clock));
    verdict_conclude(&verdict);
    simulation_free(gpu);
    simulation_free(fetched);
    simulation_free(cpu);
    return verdict.different ? STATUS_DIFFERENT : STATUS_DONE;
}
