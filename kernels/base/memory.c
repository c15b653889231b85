#include "kernels/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "kernels/base/error.h"
#include "kernels/base/real.h"

enum { HUGE_PAGE = 2 << 20 };

void out_of_memory(size_t count, size_t size)
{
    kernel_error(ERROR_NO_MEMORY, "out of memory, asking for %.3g MiB more",
                 (double)count * (double)size / (1 << 20));
}

void *allocate_untouched(size_t count, size_t size)
{
    size_t bytes = 0;
    void *items = NULL;
    if (__builtin_mul_overflow(count, size, &bytes) ||
        posix_memalign(&items, bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1))
        out_of_memory(count, size);
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE)
        madvise(items, bytes, MADV_HUGEPAGE); // radial stencils touch a new small page on every row
#endif
    return items;
}

void *allocate(size_t count, size_t size)
{
    void *items = allocate_untouched(count, size);
    return memset(items, 0, count * size);
}

void *reallocate(void *items, size_t count, size_t size)
{
    void *moved = reallocarray(items, count ? count : 1, size);
    if (!moved)
        out_of_memory(count, size);
    return moved;
}
