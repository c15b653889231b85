#include "common/run/signals.h"
#include "kernels/comm/comm.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <time.h>
#include <unistd.h>

static const struct {
    int number;
    const char *name;
} SIGNALS[] = {{SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGUSR1, "SIGUSR1"}};

// timeout(1) and its like send one request twice: to the process, and to its group.
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS, ECHO_MILLISECONDS = 100 };

// Any thread may run the handler.
static atomic_int received;
static atomic_llong first_interrupt; // in milliseconds

static void on_signal(int number)
{
    atomic_compare_exchange_strong(&received, &(int){0}, number);
    if (number != SIGINT)
        return;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = clock.tv_sec * 1000LL + clock.tv_nsec / 1000000, first = 0;
    if (atomic_compare_exchange_strong(&first_interrupt, &first, now)) {
        static const char NOTE[] = "\nfd-run: stopping with a checkpoint. Interrupt again to quit at once.\n";
        int cause = errno;
        if (comm_is_root() && write(STDERR_FILENO, NOTE, sizeof NOTE - 1) < 0)
            errno = cause;
    } else if (now - first > ECHO_MILLISECONDS) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
}

static void change_mask(int how)
{
    sigset_t set;
    sigemptyset(&set);
    for (int s = 0; s < SIGNAL_COUNT; s++)
        sigaddset(&set, SIGNALS[s].number);
    sigprocmask(how, &set, NULL);
}

void signals_hold(void)
{
    change_mask(SIG_BLOCK);
}

void signals_catch(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (int s = 0; s < SIGNAL_COUNT; s++)
        sigaction(SIGNALS[s].number, &action, NULL);
    // A log that nobody reads any more is no reason to lose a run, and other writes report their failures.
    signal(SIGPIPE, SIG_IGN);
    change_mask(SIG_UNBLOCK);
}

const char *signals_received(void)
{
    int number = (int)comm_largest(received);
    for (int s = 0; s < SIGNAL_COUNT; s++)
        if (SIGNALS[s].number == number)
            return SIGNALS[s].name;
    return NULL;
}
