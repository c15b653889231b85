#include "common/run/boosted_restart.h"

#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/fail.h"
#include "common/base/replace_file.h"
#include "common/base/text.h"
#include "common/deck/frame.h"
#include "common/deck/identity.h"
#include "common/output/run_files.h"
#include "common/output/state_file.h"
#include "kernels/comm/comm.h"

bool is_rewind_point(const State *state)
{
    const Deck *deck = state->deck;
    return deck_is_boosted(deck) && at_whole_step(&state->clock) &&
           state->clock.step + 1 == snapshot_span(deck, deck->run.steps).opens;
}

// The last of the laboratory's steps whose snapshot has begun, in a deck's run.
static int64_t last_begun(const Deck *deck, const Clock *clock)
{
    return last_opened(deck, clock->step + !at_whole_step(clock));
}

bool has_passed_end(const State *state, int64_t lab_steps)
{
    const Deck *deck = state->deck;
    if (!deck_is_boosted(deck) || lab_steps >= deck->run.steps || lab_steps > last_begun(deck, &state->clock))
        return false;
    int64_t every = deck->outputs[0].every;
    return every == 0 || lab_steps % every != 0 || lab_steps <= last_closed(deck, state->clock.step);
}

void require_end_ahead(const State *state, const Deck *deck, const char *name)
{
    if (has_passed_end(state, deck->run.steps))
        fail(STATUS_BAD_INPUT,
             "%s: this boosted run cannot end at step %" PRId64
             ", as the front of its box has passed it. End it "
             "after step %" PRId64
             " or at a dump that is yet to be written, or give the deck with --continue --overwrite",
             name, deck->run.steps, last_begun(state->deck, &state->clock));
}

// The folder of the run that left the state at `input`, as state.h5 or in checkpoints/; or NULL. The caller
// frees it.
static char *folder_of_input(const char *input, const Start *start)
{
    char *path = resolved_path(input), *folder = path, *found = NULL;
    for (int up = 0; up < 2 && !found; up++) {
        folder = dirname(folder);
        char *record = path_in(folder, RUN_RECORD_NAME);
        if (comm_from_root(file_exists(record)) && run_record_holds(record, start->step, start->before))
            found = text_copy(folder);
        free(record);
    }
    free(path);
    return found;
}

static bool is_rewind_point_of(const State *earlier, const RestartPoint *restart, int64_t old_steps)
{
    const State *state = restart->state;
    return is_rewind_point(earlier) && earlier->deck->run.steps == old_steps &&
           earlier->deck->gamma == state->deck->gamma &&
           earlier->clock.step < state->clock.step + !at_whole_step(&state->clock) &&
           settings_hash(earlier->deck) == restart->start.after;
}

// False if the folder has no rewind point of this run.
static bool rewind_run(RestartPoint *restart, const char *folder, int64_t old_steps, bool quiet)
{
    char *path = rewind_path(folder);
    State *state = restart->state, *earlier = comm_from_root(file_exists(path)) ? state_load(path) : NULL;
    bool found = earlier && is_rewind_point_of(earlier, restart, old_steps);
    if (found) {
        if (!quiet)
            fprintf(stderr,
                    "The longer run goes back to step %" PRId64 ", in %s, where its new snapshots begin.\n",
                    earlier->clock.step, path);
        Deck *old_deck = earlier->deck;
        int64_t closed = last_closed(old_deck, state->clock.step);
        if (!restart->same_run)
            restart->origin.first_step = closed < old_steps ? closed + 1 : old_steps;
        earlier->deck = state->deck;
        state->deck = old_deck;
        restart->state = earlier;
        restart->start.step = earlier->clock.step;
        restart->start.contents = 0;
        restart->from_folder = restart->saved = false;
        earlier = state;
    }
    if (earlier)
        state_free(earlier);
    free(path);
    return found;
}

void prepare_boosted_restart(RestartPoint *restart, const Folder *folder, const char *input,
                             int64_t old_steps, bool quiet)
{
    const State *state = restart->state;
    if (!deck_is_boosted(state->deck) || state->clock.step == 0)
        return;
    if (!restart->same_run && !is_standard_stream(input))
        restart->origin.folder = folder_of_input(input, &restart->start);
    const char *source = restart->same_run ? folder->path : restart->origin.folder;
    int64_t begun = last_begun(state->deck, &state->clock);
    if (begun <= old_steps)
        return;
    bool unchanged = restart->start.before == restart->start.after;
    if (!source || !unchanged || !rewind_run(restart, source, old_steps, quiet))
        warning("the output of steps %" PRId64 " to %" PRId64
                " will have gaps: the front of the boosted box has "
                "passed them, and %s. To have it whole, start from the deck again",
                old_steps + 1, begun,
                unchanged ? "this run has no " SPOOL_FOLDER "/" REWIND_NAME " to go back to"
                          : "the other changes hold only from there on");
}
