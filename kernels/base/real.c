#include "kernels/base/real.h"

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

void flush_subnormals(void)
{
#ifdef __SSE2__
#pragma omp parallel
    _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
}
