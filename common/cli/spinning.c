#include "common/cli/spinning.h"

#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

typedef struct {
    cpu_set_t sets[16]; // of 1024 processors each
    bool known;
} Cores;

static Cores cores_at_launch;

static void read_cores(Cores *cores)
{
    cores->known = sched_getaffinity(0, sizeof cores->sets, cores->sets) == 0;
}

static bool move_to(const Cores *cores)
{
    return cores->known && sched_setaffinity(0, sizeof cores->sets, cores->sets) == 0;
}

// With OMP_PROC_BIND, OMP_PLACES or GOMP_CPU_AFFINITY, the runtime binds this thread to one place as it is
// loaded, and a new program would have only that place for all its threads. This runs before any library.
static void note_cores_at_launch(void)
{
    read_cores(&cores_at_launch);
}
__attribute__((section(".preinit_array"),
               used)) static void (*const BEFORE_LIBRARIES)(void) = note_cores_at_launch;

// If any of this fails, the run is only slower.
void limit_spinning(char **argv)
{
    const char *program = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (!program || getenv("OMP_WAIT_POLICY") || getenv("GOMP_SPINCOUNT") ||
        setenv("GOMP_SPINCOUNT", "4000", 0) != 0)
        return;
    Cores bound = {0};
    read_cores(&bound);
    if (move_to(&cores_at_launch)) {
        execv(program, argv);
        move_to(&bound);
    }
}
