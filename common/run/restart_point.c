#include "common/run/restart_point.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/replace_file.h"
#include "common/base/shared_input.h"
#include "common/deck/frame.h"
#include "common/deck/resume.h"
#include "common/init/boost_choice.h"
#include "common/init/fit.h"
#include "common/init/initial_state.h"
#include "common/init/warnings.h"
#include "common/output/state_file.h"
#include "common/run/boosted_restart.h"
#include "common/run/checkpoint_fallback.h"
#include "common/run/clashes.h"
#include "common/run/identity.h"
#include "kernels/comm/comm.h"

#define CHOICES "choose another folder with -d, or pass --overwrite to replace it"

// What the command line names.
typedef struct {
    const char *name;
    bool is_state, piped;
    bool is_folder_state; // it is DIR/state.h5
    State *state;         // NULL for a deck, or while it is put aside
    Deck *deck;           // with the overrides
    Start start;
    int64_t last_step; // at which its run ends
    int64_t old_steps; // run.steps of the state that it goes on from
    bool room_for_snapshot;
} Given;

int64_t steps_to_take(const Deck *deck, const Clock *clock, int64_t max_steps)
{
    int64_t left = final_step(deck) - clock->step;
    int64_t least = at_whole_step(clock) ? 0 : 1;
    if (left < least)
        left = least;
    return left < max_steps ? left : max_steps;
}

static void read_given(const RunRequest *request, const Folder *folder, Given *given)
{
    require_shared_file(request->input);
    if (comm_from_root(is_same_file(request->input, folder->state_path))) {
        folder_claim(folder); // first, or another run could move on while this one reads
        *given = (Given){.name = request->input, .is_state = true, .is_folder_state = true};
        given->state = checkpoint_load(folder, request->input);
        return;
    }
    Input input = input_open(request->input, "a deck or a state file");
    *given = (Given){.name = input.name,
                     .is_state = input.is_hdf5,
                     .piped = input.piped,
                     .is_folder_state = input_is_file(&input, folder->state_path)};
    if (given->is_state)
        given->state = state_read(&input);
    else
        given->deck = input_deck(&input, request->overrides.items, request->overrides.count);
}

static void check_given(const RunRequest *request, Given *given)
{
    State *state = given->state;
    if (given->is_state)
        given->deck = deck_resume(state->deck, request->overrides.items, request->overrides.count);
    const Deck *deck = given->deck;
    if (given->is_state)
        require_end_ahead(state, deck, given->name);
    if (comm_is_root())
        refuse_clashes(request, deck, given->is_state, given->piped);
    const Clock *clock = state ? &state->clock : &(Clock){0};
    int64_t step = clock->step;
    require_same_contents(given->name,
                          hash_bytes(settings_hash(deck) + (uint64_t)step, deck->text, strlen(deck->text)));
    int64_t steps = steps_to_take(deck, clock, request->max_steps);
    given->room_for_snapshot = require_memory(deck, step, steps, steps > 0 ? request->device : NULL,
                                              state ? (double)global_particle_count(state) : 0);
    setup_check(deck);
    given->last_step = step + steps_to_take(deck, clock, INT64_MAX);
    given->start = (Start){.step = step,
                           .before = settings_hash(state ? state->deck : deck),
                           .after = settings_hash(deck),
                           .contents = state && !given->is_folder_state ? contents_hash(state) : 0};
}

// With --continue, a run that is made longer loses the output that only marked its old end.
static RestartPoint enter_at(const RunRequest *request, Given *given, State *state, RestartPoint restart)
{
    const Deck *deck = given->deck;
    int64_t step = state->clock.step;
    given->old_steps = state->deck->run.steps;
    if (request->carry_on && restart.same_run && step < given->last_step && !deck_is_boosted(deck)) {
        const Recorders before = recorders_of(state->deck, RECORDER_KINDS),
                        after = recorders_of(deck, RECORDER_KINDS);
        restart.not_due = ~(recorders_due(&before, step, false) | recorders_due(&after, step, false));
    }
    restart.saved =
        restart.from_folder && restart.start.before == restart.start.after &&
        (request->carry_on ? state->deck->run.steps == deck->run.steps : request->overrides.count == 0);
    if (state->deck != deck)
        state_change_deck(state, given->deck);
    restart.state = state;
    restart.room_for_snapshot = given->room_for_snapshot;
    return restart;
}

static RestartPoint enter_at_given(const RunRequest *request, Given *given, bool same_run)
{
    if (!given->is_state || request->overrides.count > 0)
        warn_of_settings(given->deck);
    if (!given->is_state)
        warn_of_boost(given->deck);
    if (!given->state)
        given->state = given->is_state ? state_load(given->name) : initial_state(given->deck);
    return enter_at(
        request, given, given->state,
        (RestartPoint){.start = given->start, .same_run = same_run, .from_folder = given->is_folder_state});
}

static RestartPoint enter_at_checkpoint(const RunRequest *request, Given *given, State *state, bool newest)
{
    if (given->state)
        state_free(given->state);
    Start start = {state->clock.step, given->start.after, given->start.after, 0};
    return enter_at(request, given, state,
                    (RestartPoint){.start = start, .same_run = true, .from_folder = newest});
}

// The folder holds no run that the command could go on with.
static RestartPoint enter_anew(const RunRequest *request, const Folder *folder, Given *given)
{
    bool has_state = folder_has_state(folder);
    if (request->overwrite || !(folder_has_series(folder) || (has_state && !given->is_folder_state)))
        return enter_at_given(request, given, false);
    if (given->is_state || request->carry_on)
        fail(STATUS_BAD_INPUT, "the folder %s holds a different run than %s: " CHOICES, folder->path,
             given->name);
    if (has_state)
        fail(STATUS_BAD_INPUT,
             "the folder %s holds an earlier run: resume it with --continue or 'fd-run %s -d %s', " CHOICES,
             folder->path, folder->state_path, folder->path);
    fail(STATUS_BAD_INPUT, "the folder %s holds an earlier run, with no state to resume: " CHOICES,
         folder->path);
}

// A folder that was copied may have lost its record. Its own state is then taken on trust.
static bool leads_to(const Folder *folder, const Given *given, int64_t step)
{
    return folder_has_run_record(folder) ? run_record_follows(folder->run_record_path, &given->start, step)
                                         : step >= given->start.step && folder_has_state(folder);
}

static bool is_checkpoint_of(const Folder *folder, const Given *given, const State *state)
{
    return settings_hash(state->deck) == given->start.after && leads_to(folder, given, state->clock.step);
}

// With boost = auto a longer run might choose another gamma, but it goes on at that of its checkpoint. So it
// does from the time of a hand-over.
static void adopt_frame(Given *given, const State *state)
{
    if (given->is_state || settings_hash(state->deck) != given->start.after)
        return;
    deck_set_start(given->deck, run_start(state->deck));
    deck_set_frame(given->deck, state->deck->gamma);
    given->last_step = final_step(given->deck);
}

static bool is_past_end(const Given *given, const State *state)
{
    return state->clock.step + (!at_whole_step(&state->clock)) > given->last_step ||
           has_passed_end(state, given->deck->run.steps);
}

// The run has gone past its new end, so it goes back to the last checkpoint before that.
static RestartPoint enter_shorter(const RunRequest *request, const Folder *folder, Given *given,
                                  int64_t reached)
{
    const Deck *deck = given->deck;
    if (!request->overwrite)
        fail(STATUS_BAD_INPUT,
             "the run in %s has reached step %" PRId64 "%s, past its new end at step %" PRId64
             ": choose another folder with -d, or pass --overwrite to drop the later steps",
             folder->path, reached, deck_is_boosted(deck) ? " at the front of its boosted box" : "",
             deck_is_boosted(deck) ? deck->run.steps : given->last_step);
    int64_t latest =
        deck_is_boosted(deck) ? snapshot_span(deck, deck->run.steps).opens - 1 : given->last_step;
    int64_t step = comm_from_root(series_newest(&folder->checkpoints, latest));
    if (step > given->start.step) {
        char *path = series_path(&folder->checkpoints, step);
        State *state = state_load(path);
        free(path);
        if (is_checkpoint_of(folder, given, state) && !is_past_end(given, state))
            return enter_at_checkpoint(request, given, state, false);
        state_free(state);
    }
    return enter_at_given(request, given, true);
}

static RestartPoint enter_to_continue(const RunRequest *request, const Folder *folder, Given *given)
{
    if (!leads_to(folder, given, given->start.step))
        return enter_anew(request, folder, given);
    if (!folder_has_state(folder)) {
        if (comm_from_root(series_newest(&folder->checkpoints, INT64_MAX)) != NO_STEP && !request->overwrite)
            fail_without_state(folder);
        return leads_to(folder, given, INT64_MAX) ? enter_at_given(request, given, true)
                                                  : enter_anew(request, folder, given);
    }
    if (given->state && !given->piped) { // two states may not fit in memory
        state_free(given->state);
        given->state = NULL;
    }
    State *state = checkpoint_load(folder, folder->state_path);
    if (is_checkpoint_of(folder, given, state))
        adopt_frame(given, state);
    bool ours = is_checkpoint_of(folder, given, state);
    if (ours && !is_past_end(given, state))
        return enter_at_checkpoint(request, given, state, true);
    int64_t reached =
        deck_is_boosted(state->deck) ? last_opened(state->deck, state->clock.step) : state->clock.step;
    state_free(state);
    return ours ? enter_shorter(request, folder, given, reached) : enter_anew(request, folder, given);
}

const char *run_status(RunRequest request)
{
    static Folder folder;
    static Given given;
    folder = folder_at(request.folder);
    request.max_steps = 0;
    read_given(&request, &folder, &given);
    check_given(&request, &given);
    if (given.state)
        state_free(given.state);
    bool ours = given.is_folder_state || leads_to(&folder, &given, given.start.step);
    if (!folder_has_state(&folder))
        return !folder_has_series(&folder)                    ? "new"
               : ours && leads_to(&folder, &given, INT64_MAX) ? "unfinished"
                                                              : "other";
    if (!ours)
        return "other";
    State *state = checkpoint_load(&folder, folder.state_path);
    adopt_frame(&given, state);
    // A few more of the laboratory's steps may end in the same boosted one.
    bool is_short = state->clock.step < given.last_step ||
                    (deck_is_boosted(state->deck) && state->deck->run.steps < given.deck->run.steps);
    const char *status = has_passed_end(state, given.deck->run.steps) ? "overrun"
                         : is_short                                   ? "unfinished"
                         : is_past_end(&given, state)                 ? "overrun"
                                                                      : "finished";
    ours = given.is_folder_state || is_checkpoint_of(&folder, &given, state);
    state_free(state);
    return ours ? status : "other";
}

static RestartPoint enter(const RunRequest *request, const Folder *folder, Given *given)
{
    if (request->carry_on && !given->is_folder_state)
        return enter_to_continue(request, folder, given);
    bool same_run = given->is_state &&
                    (folder_has_run_record(folder)
                         ? run_record_holds(folder->run_record_path, given->start.step, given->start.before)
                         : given->is_folder_state);
    return same_run ? enter_at_given(request, given, true) : enter_anew(request, folder, given);
}

RestartPoint find_restart_point(const RunRequest *request, const Folder *folder, bool *piped)
{
    Given given;
    read_given(request, folder, &given);
    check_given(request, &given);
    *piped = given.piped;
    folder_claim(folder);
    RestartPoint restart = enter(request, folder, &given);
    prepare_boosted_restart(&restart, folder, given.piped ? NULL : request->input, given.old_steps,
                            request->quiet);
    return restart;
}
