#include "common/cli/version.h"

#include <string.h>

#include "common/base/version.h"
#include "kernels/base/real.h"

// This file is compiled along with the kernels, so in a portable build it tells which library was loaded.
#if defined(__AVX512F__)
#define VECTORS "AVX-512"
#elif defined(__AVX2__)
#define VECTORS "AVX2"
#elif defined(__AVX__)
#define VECTORS "AVX"
#elif defined(__SSE2__)
#define VECTORS "SSE2"
#elif defined(__ARM_NEON)
#define VECTORS "NEON"
#else
#define VECTORS "generic"
#endif

void print_version(FILE *stream, const Command *command)
{
    fprintf(stream, "%.*s (fdetd) %s\n", (int)strcspn(command->name, " "), command->name, FDETD_VERSION);
    fprintf(stream, "%s precision, %s vectors\n",
            _Generic((real)0, float
                     : "single", default
                     : "double"),
            VECTORS);
}
