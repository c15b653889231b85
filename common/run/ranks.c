#include "common/run/ranks.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/base/fail.h"
#include "common/base/hash.h"
#include "kernels/comm/comm.h"

static long number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

// MPI is slow to start, and fails on some login nodes. So it is started only where a launcher left its mark.
static bool launched_with_others(void)
{
    const char *choice = getenv("FDETD_MPI");
    if (choice && (strcasecmp(choice, "no") == 0 || strcmp(choice, "0") == 0))
        return false;
    if (getenv("OMPI_COMM_WORLD_SIZE"))
        return number_in("OMPI_COMM_WORLD_SIZE") > 1;
    return number_in("PMI_SIZE") > 1 || (getenv("PMIX_RANK") && number_in("SLURM_STEP_NUM_TASKS") != 1);
}

static bool all_have_this_command(int argc, char **argv)
{
    char *folder = realpath(".", NULL);
    uint64_t hash = hash_bytes(EMPTY_HASH, folder, folder ? strlen(folder) : 0);
    free(folder);
    for (int i = 1; i < argc; i++)
        hash = hash_bytes(hash, argv[i], strlen(argv[i]) + 1);
    return comm_all_have(hash);
}

void ranks_start(int argc, char **argv)
{
    if (!launched_with_others())
        return;
    const Transport *transport = mpi_open();
    if (!transport) {
        if (number_in("OMPI_COMM_WORLD_RANK") + number_in("PMI_RANK") + number_in("PMIX_RANK") == 0)
            warning("this fd-run was built without MPI, so each rank runs alone: to split the box, install "
                    "MPI and run make again");
        return;
    }
    comm_join(transport);
    if (!all_have_this_command(argc, argv))
        comm_leave();                                          // they are separate runs, as in a scan
    if (!comm_is_root() && !freopen("/dev/null", "w", stdout)) // so that --help comes once
        fail(STATUS_RUN_FAILED, "cannot open /dev/null");
    if (!getenv("OMP_NUM_THREADS"))
        omp_set_num_threads(larger(1, omp_get_num_procs() / transport->ranks_on_cores));
}

const Device *ranks_agree_on_device(const Device *device, const char **reason)
{
    if (comm_largest(!device) == 0)
        return device;
    *reason = device ? "another rank has no GPU" : *reason;
    return NULL;
}
