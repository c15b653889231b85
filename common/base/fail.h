// Messages and exit statuses. An error ends the tool where it is found.
#pragma once

typedef enum {
    STATUS_DONE = 0,
    STATUS_DIFFERENT = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_RUN_FAILED = 3,
    STATUS_STOPPED = 75,
} Status;

// Prints "TOOL: message" on standard error and exits, as do all other ranks.
// Never call it inside a parallel region.
_Noreturn void fail(Status status, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Prints "TOOL: warning: message" on standard error.
void warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Tests catch failures with a handler that jumps out. NULL restores printing and exiting.
// If a handler returns, the failure takes its course. The one that was set before is returned.
typedef void FailureHandler(Status status, const char *message);
FailureHandler *fail_set_handler(FailureHandler *handler);
