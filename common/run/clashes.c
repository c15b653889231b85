#include "common/run/clashes.h"

#include <stdlib.h>
#include <unistd.h>

#include "common/base/replace_file.h"
#include "common/deck/files.h"
#include "common/output/spare_files.h"

// `allowed` is the kind of file that the input may be to the folder.
static void require_outside(const char *folder, const char *input, RunFile allowed)
{
    RunFile kind = run_file_in(folder, input);
    if (kind != NO_RUN_FILE && kind != allowed)
        fail(STATUS_BAD_INPUT,
             "a run in %s would replace its own input, %s: move that file, or choose another folder with -d",
             folder, input);
}

static void check_folder(const RunRequest *request, const Deck *deck, bool is_state)
{
    require_outside(request->folder, is_standard_stream(request->input) ? "/dev/stdin" : request->input,
                    is_state ? RUN_STATE : NO_RUN_FILE);
    if (is_state) // which goes on without the deck's files
        return;
    const char **paths = deck_file_paths(deck);
    for (const char **path = paths; *path; path++)
        require_outside(request->folder, *path, NO_RUN_FILE);
    free((void *)paths);
}

static void check_timing(const RunRequest *request, const Deck *deck, bool piped)
{
    const Output timing = {"--timing", request->timing, NO_RUN_FILE};
    output_spare_input(timing, request->input);
    output_spare_deck_files(timing, deck);
    output_spare_runs(timing, request->folder);
    if (piped && !isatty(STDOUT_FILENO) &&
        (is_standard_output(request->timing) || is_same_file(request->timing, "/dev/stdout")))
        fail(STATUS_BAD_INPUT, "--timing %s is standard output, where the state goes: name another file",
             request->timing);
}

void refuse_clashes(const RunRequest *request, const Deck *deck, bool is_state, bool piped)
{
    check_folder(request, deck, is_state);
    if (request->timing)
        check_timing(request, deck, piped);
}
