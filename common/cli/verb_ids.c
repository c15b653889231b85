// The verb that chooses particles for tracking.
#include <inttypes.h>
#include <stdlib.h>

#include "common/base/fail.h"
#include "common/cli/inspection.h"
#include "common/cli/verbs.h"
#include "common/diagnostics/arguments.h"
#include "kernels/base/memory.h"
#include "kernels/base/random.h"

typedef struct {
    double lot; // the lowest are taken
    uint64_t id;
} Candidate;

typedef struct {
    Candidate *items;
    size_t count;
} Candidates;

// A particle's chance goes as its weight, so that the sample is one of real particles.
static void add_candidate(const SeenParticle *particle, void *context)
{
    Candidates *all = context;
    all->items[all->count++] = (Candidate){
        -log(random_uniform(0, RANDOM_SAMPLE, particle->id).value[0]) / particle->weight, particle->id};
}

static int by_lot(const void *first, const void *second)
{
    double a = ((const Candidate *)first)->lot, b = ((const Candidate *)second)->lot;
    return (a > b) - (a < b);
}

int verb_ids(int argc, char **argv)
{
    Inspection inspection = {0};
    const char *species = NULL, *select = NULL;
    int64_t most = INT64_MAX;
    const Option options[] = {
        {0, "species", "NAME", "choose from this species (default: the electrons)", .text = &species},
        {0, "select", "EXPR", "choose the particles that meet it (default: the deck's output.select)",
         .text = &select},
        {'n', "count", "N", "take a sample of N, by weight and always the same (default: all)",
         .count = &most},
        pass_option(&inspection),
        {0},
    };
    const Command command = {
        .name = "fd-diag ids",
        .operands = "[STATE]",
        .max_operands = 1,
        .summary = "Print the ids of chosen particles, one to a line, for output.track.",
        .examples = "fd-diag ids out/state.h5 --select 'uz > 50' -n 20 > ids.txt\n"
                    "fd-run lwfa.ini -d rerun -s output.track=ids.txt\n"
                    "fd-diag plot rerun/orbits.tsv -x zeta -y x,gamma",
        .options = options,
    };
    State *state = inspection_in_laboratory(&inspection, parse_command_line(&command, argc, argv)[0])->state;
    ParticleChoice choice = parse_particle_choice(state->deck, species, select);
    Candidates all = {allocate_untouched(global_particle_count(state), sizeof(Candidate)), 0};
    particles_visit(state, &choice, add_candidate, &all);
    if (all.count == 0)
        warning("no particle in the box is chosen");
    qsort(all.items, all.count, sizeof(Candidate), by_lot);
    for (size_t n = 0; n < all.count && n < (size_t)most; n++)
        fprintf(inspection.report, "%" PRIu64 "\n", all.items[n].id);
    free(all.items);
    inspection_end(&inspection);
    return STATUS_DONE;
}
