#include "common/laboratory/replay.h"

#include "common/step/particles.h"
#include "kernels/deposit/substeps.h"

// Three attributes in a row, such as P_X, P_Y and P_Z.
static void copy_vectors(Tiles *to, Attribute into, const Tiles *from, Attribute of)
{
    for (int t = 0; t < to->along * to->across; t++)
        for (int d = 0; d < 3 && to->tiles[t].count > 0; d++)
            memcpy(to->tiles[t].attribute[into + d], from->tiles[t].attribute[of + d],
                   to->tiles[t].count * sizeof(real));
}

Replay replay_create(Simulation *sim, int species, const Tiles *kept)
{
    Replay replay = {sim,
                     species,
                     sim->state->species[species].substeps,
                     kept,
                     .running = tiles_like(kept),
                     .moves = tiles_like(kept)};
    for (int c = 0; c < gathered_count(&sim->solver->particles); c++) {
        const FieldArray *gathered = &sim->solver->finest[c];
        replay.fields[c] =
            gathered->device ? field_create(gathered->slots, gathered->rows, gathered->columns) : *gathered;
        if (gathered->device)
            field_copy(&replay.fields[c], gathered);
    }
    AttributeSet present = species_attributes(sim->state->deck, species);
    tiles_copy(&replay.running, kept, present);
    tiles_copy(&replay.moves, kept, present);
    copy_vectors(&replay.running, P_X, kept, P_OLD_X);
    copy_vectors(&replay.running, P_UX, kept, P_OLD_UX);
    return replay;
}

void replay_free(Replay *replay)
{
    for (int c = 0; c < gathered_count(&replay->sim->solver->particles); c++)
        if (replay->sim->solver->finest[c].device)
            field_free(&replay->fields[c]);
    tiles_free(&replay->running);
    tiles_free(&replay->moves);
}

// The last ends in the very bits of the push, so that no time is left out between two steps, or taken twice.
Sieve replay_substep(Replay *replay, Sieve sieve, int n)
{
    bool last = n == replay->count - 1;
    copy_vectors(&replay->moves, P_OLD_X, &replay->running, P_X);
    copy_vectors(&replay->moves, P_OLD_UX, &replay->running, P_UX);
    if (!last) {
        SpeciesView view = view_to_push(replay->sim, replay->species);
        view.tiles = &replay->running;
        push_substep(&replay->sim->solver->particles, replay->fields, &view, n, replay->count);
        sieve.after.at_origin = sieve.before.at_origin + (double)(n + 1) / replay->count;
    }
    copy_vectors(&replay->moves, P_X, last ? replay->kept : &replay->running, P_X);
    copy_vectors(&replay->moves, P_UX, last ? replay->kept : &replay->running, P_UX);
    sieve.before.at_origin += (double)n / replay->count;
    return sieve;
}
