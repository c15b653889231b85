#include "common/base/fail.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "kernels/base/error.h"
#include "kernels/comm/comm.h"

enum { MESSAGE_LENGTH = 8192 };

static FailureHandler *failure_handler;
static bool failed;

// The leak sanitizer asks at exit, in a build that has it. What a failing tool still holds is no leak.
int __lsan_is_turned_off(void) // NOLINT(bugprone-reserved-identifier)
{
    return failed;
}

FailureHandler *fail_set_handler(FailureHandler *handler)
{
    FailureHandler *before = failure_handler;
    failure_handler = handler;
    return before;
}

static _Noreturn void end_with(Status status, const char *message)
{
    if (comm_is_root())
        fprintf(stderr, "%s: %s\n", program_invocation_short_name, message);
    failed = true;
    char host[HOST_NAME_MAX + 1] = "", relayed[MESSAGE_LENGTH];
    gethostname(host, HOST_NAME_MAX);
    snprintf(relayed, sizeof relayed, "%.8000s (rank %d, on %s)", message, comm_rank(), host);
    exit(comm_abandon((int)status, relayed));
}

void fail(Status status, const char *format, ...)
{
    char message[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (failure_handler)
        failure_handler(status, message);
    end_with(status, message);
}

void warning(const char *format, ...)
{
    char message[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (comm_is_root())
        fprintf(stderr, "%s: warning: %s\n", program_invocation_short_name, message);
}

static void on_kernel_error(int cause, const char *message)
{
    if (cause != ERROR_NO_MEMORY)
        fail(cause == ERROR_ON_DEVICE ? STATUS_RUN_FAILED : (Status)cause, "%s", message);
        // The first thread to get here exits, and the others wait for it.
#pragma omp critical(out_of_memory)
    end_with(STATUS_RUN_FAILED, message);
}

// Before main(), so that no program that can fail() has to remember it.
__attribute__((constructor)) static void handle_kernel_errors(void)
{
    set_kernel_error_handler(on_kernel_error);
}
