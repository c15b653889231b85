#include "common/run/progress.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/base/fail.h"

#define ERASE_LINE "\r\033[K"

enum { BAR_WIDTH = 30, NARROWEST_BAR = 8, TEXT_LENGTH = 160, PLAIN_LINES = 10 };

// In seconds.
static const double BAR_INTERVAL = 0.2, SHORTEST_LINE_INTERVAL = 5, LONGEST_LINE_INTERVAL = 600;

static FailureHandler *handler_before;

static void erase_bar_before_message(Status status, const char *message)
{
    if (handler_before)
        handler_before(status, message);
    fputs(ERASE_LINE, stderr);
}

Progress progress_begin(int64_t first_step, int64_t last_step, bool quiet)
{
    const char *kind = getenv("TERM");
    bool terminal = !quiet && isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    if (terminal)
        handler_before = fail_set_handler(erase_bar_before_message);
    double now = omp_get_wtime();
    return (Progress){.first = first_step,
                      .last = last_step,
                      .quiet = quiet,
                      .terminal = terminal,
                      .begun = now,
                      .shown = now,
                      .shown_step = first_step};
}

static void draw_bar(double done, const char *text)
{
    struct winsize window = {0};
    int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
    int room = columns - 1; // a line that wraps could not be erased
    int width = (int)fmin(BAR_WIDTH, room - (int)strlen(text) - (int)strlen("[] "));
    if (width < NARROWEST_BAR) {
        fprintf(stderr, ERASE_LINE "%.*s", room, text);
        return;
    }
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', (size_t)(done * width));
    fprintf(stderr, ERASE_LINE "[%-*s] %s", width, bar, text);
}

static bool is_due(const Progress *progress, int64_t step, double waited)
{
    if (progress->terminal)
        return waited >= BAR_INTERVAL;
    bool far_enough = (step - progress->shown_step) * PLAIN_LINES >= progress->last - progress->first;
    bool first_line = progress->shown_step == progress->first;
    return waited >= (far_enough || first_line ? SHORTEST_LINE_INTERVAL : LONGEST_LINE_INTERVAL);
}

void progress_update(Progress *progress, int64_t step)
{
    double now = omp_get_wtime(), waited = now - progress->shown;
    if (progress->quiet || !is_due(progress, step, waited))
        return;
    // A running mean over about the last quarter of the time so far.
    double weight = fmin(1, 4 * waited / (now - progress->begun));
    progress->step_seconds +=
        weight * (waited / (double)(step - progress->shown_step) - progress->step_seconds);
    progress->shown = now;
    progress->shown_step = step;

    double done = (double)(step - progress->first) / (double)(progress->last - progress->first);
    int64_t left = llround(progress->step_seconds * (double)(progress->last - step));
    char text[TEXT_LENGTH];
    snprintf(text, sizeof text, "%3d%%  step %" PRId64 " of %" PRId64 ", %" PRId64 ":%02d:%02d left",
             (int)(100 * done), step, progress->last, left / 3600, (int)(left / 60 % 60), (int)(left % 60));
    if (progress->terminal)
        draw_bar(done, text);
    else
        fprintf(stderr, "%s\n", text);
}

void progress_erase(const Progress *progress)
{
    if (progress->terminal)
        fputs(ERASE_LINE, stderr);
}

void progress_end(Progress *progress)
{
    progress_erase(progress);
    if (progress->terminal)
        fail_set_handler(handler_before);
}
