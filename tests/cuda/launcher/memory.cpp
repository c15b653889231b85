// Device memory: one range of addresses, which the host cannot touch except while queued work runs.
// No address is used twice, so the address sanitizer sees each overrun, and each use after a free.
#include <cuda_runtime.h>

#include <cstring>
#include <map>
#include <mutex>
#include <sanitizer/asan_interface.h>
#include <sys/mman.h>

namespace launcher
{
static const size_t RANGE = (size_t)64 << 30, PAGE = 4096;
static char *const base =
    (char *)mmap(nullptr, RANGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
static size_t handed_out = PAGE, in_use;
static std::map<const char *, size_t> allocations;
static std::recursive_mutex device;

static size_t capacity()
{
    const char *mib = getenv("LAUNCHER_MIB");
    return (size_t)((mib ? strtod(mib, nullptr) : 16384) * (1 << 20));
}

// The runtime's own share, which a real one takes as kernels are first used.
static size_t hidden()
{
    const char *mib = getenv("LAUNCHER_HIDDEN_MIB");
    return (size_t)((mib ? strtod(mib, nullptr) : 0) * (1 << 20));
}

// One host thread at a time has it open.
void open_memory(bool open)
{
    if (open)
        device.lock();
    mprotect(base, handed_out, open ? PROT_READ | PROT_WRITE : PROT_NONE);
    if (!open)
        device.unlock();
}

static bool in_range(const void *memory)
{
    return (uintptr_t)memory - (uintptr_t)base < RANGE;
}

bool on_device(const void *memory, size_t bytes)
{
    if (!in_range(memory))
        return false;
    std::lock_guard lock(device);
    auto after = allocations.upper_bound((const char *)memory);
    if (after == allocations.begin() ||
        (const char *)memory + bytes > std::prev(after)->first + std::prev(after)->second)
        broken_rule("a range of device memory is not inside one allocation");
    return true;
}

// A kernel that follows a pointer to the host then crashes. Padding may look like such a pointer, and is not
// read.
void spoil_host_pointers(void *arguments, size_t bytes)
{
    for (size_t n = 0; n < bytes / sizeof(char *); n++) {
        char *word = nullptr, *place = (char *)arguments + n * sizeof word;
        memcpy(&word, place, sizeof word);
        bool like_address = (uintptr_t)word >> 44 != 0 && (uintptr_t)word >> 47 == 0 && !in_range(word);
        if (like_address && msync(word - (uintptr_t)word % PAGE, 1, MS_ASYNC) == 0)
            place[sizeof word - 1] = 0x40;
    }
}
} // namespace launcher

using namespace launcher;

cudaError_t cudaMemGetInfo(size_t *free, size_t *total)
{
    std::lock_guard lock(device);
    *total = capacity();
    *free = *total - in_use;
    return cudaSuccess;
}

cudaError_t cudaMalloc(void **memory, size_t bytes)
{
    std::lock_guard lock(device);
    size_t span = (bytes / PAGE + 2) * PAGE;
    if (is_capturing())
        return cudaErrorStreamCaptureUnsupported;
    if (hidden() + in_use + bytes > capacity() || handed_out + span > RANGE)
        return cudaErrorMemoryAllocation;
    char *fresh = base + handed_out;
    handed_out += span;
    in_use += allocations[fresh] = bytes;
    open_memory(true);
    memset(fresh, 0xff, bytes); // NaN
    open_memory(false);
    ASAN_POISON_MEMORY_REGION(fresh + bytes, span - bytes);
    *memory = fresh;
    return cudaSuccess;
}

// CUDA may wait for the queue here, but does not promise to.
cudaError_t cudaFree(void *memory)
{
    std::lock_guard lock(device);
    auto found = allocations.find((const char *)memory);
    if (is_capturing())
        return cudaErrorStreamCaptureUnsupported;
    if (found == allocations.end())
        return cudaErrorInvalidValue;
    ASAN_POISON_MEMORY_REGION(memory, found->second);
    madvise(memory, found->second, MADV_DONTNEED);
    in_use -= found->second;
    allocations.erase(found);
    return cudaSuccess;
}

// The host's side is read or written only when the queue runs.
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind, cudaStream_t stream)
{
    bool to_device = on_device(to, bytes), from_device = on_device(from, bytes);
    if (!to_device && !from_device)
        broken_rule("a copy has no side on the device");
    return enqueue(stream, [=] { memcpy(to, from, bytes); });
}

cudaError_t cudaMemsetAsync(void *memory, int byte, size_t bytes, cudaStream_t stream)
{
    return on_device(memory, bytes) ? enqueue(stream, [=] { memset(memory, byte, bytes); })
                                    : cudaErrorInvalidValue;
}
