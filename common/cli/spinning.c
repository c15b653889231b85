#include "common/cli/spinning.h"

#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

void limit_spinning(char **argv)
{
    const char *program = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (program && !getenv("OMP_WAIT_POLICY") && !getenv("GOMP_SPINCOUNT") &&
        setenv("GOMP_SPINCOUNT", "4000", 0) == 0)
        execv(program, argv); // if this fails, the run is only slower
}
