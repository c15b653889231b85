// cmocka, with a way to catch fail(). Include it in place of cmocka.h:
//     EXPECT_FAILURE(STATUS_BAD_INPUT, "part of the message", call(arguments));
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>
#undef fail // cmocka's macro has the name of our function
#undef fail_msg
#define fail_msg(...)                                                                                        \
    do {                                                                                                     \
        print_error(__VA_ARGS__);                                                                            \
        print_error("\n");                                                                                   \
        _fail(__FILE__, __LINE__);                                                                           \
    } while (0)

#include "common/base/fail.h"

// Only a variable that the caught statement itself changes is lost in the jump, but gcc warns of loop
// counters.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wclobbered"
#endif

// fail() is meant to end the program, so what a failing call has allocated is not a leak.
#if defined(__SANITIZE_ADDRESS__)
#define HAS_LEAK_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_LEAK_SANITIZER
#endif
#endif
#ifdef HAS_LEAK_SANITIZER
#include <sanitizer/lsan_interface.h>
#define IGNORE_LEAKS(ignore) ((ignore) ? __lsan_disable() : __lsan_enable())
#else
#define IGNORE_LEAKS(ignore) ((void)0)
#endif

static struct {
    jmp_buf jump;
    Status status; // STATUS_DONE if nothing failed
    char message[4096];
} caught_failure;

static inline void catch_failure(Status status, const char *message)
{
    caught_failure.status = status;
    snprintf(caught_failure.message, sizeof caught_failure.message, "%s", message);
    longjmp(caught_failure.jump, 1);
}

// Runs a statement, and leaves its outcome in caught_failure.
#define CATCH_FAILURE(...)                                                                                   \
    do {                                                                                                     \
        caught_failure.status = STATUS_DONE;                                                                 \
        caught_failure.message[0] = '\0';                                                                    \
        fail_set_handler(catch_failure);                                                                     \
        IGNORE_LEAKS(1);                                                                                     \
        if (setjmp(caught_failure.jump) == 0) {                                                              \
            __VA_ARGS__;                                                                                     \
        }                                                                                                    \
        IGNORE_LEAKS(0);                                                                                     \
        fail_set_handler(NULL);                                                                              \
    } while (0)

#define EXPECT_FAILURE(expected_status, fragment, ...)                                                       \
    do {                                                                                                     \
        CATCH_FAILURE(__VA_ARGS__);                                                                          \
        if (caught_failure.status != (expected_status) || !strstr(caught_failure.message, fragment))         \
            fail_msg("expected status %d and \"%s\", but got status %d and \"%s\"", expected_status,         \
                     fragment, caught_failure.status, caught_failure.message);                               \
    } while (0)
