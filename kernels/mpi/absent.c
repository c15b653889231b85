// Stands in when there is no MPI. Otherwise transport.c comes before it on the linker's line.
#include "kernels/comm/comm.h"

const Transport *mpi_open(void)
{
    return NULL;
}
