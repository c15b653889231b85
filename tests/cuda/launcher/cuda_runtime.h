// The part of CUDA that fdetd uses, on the CPU, for tests alone. README.md lists the rules that it enforces.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <tuple>

// NOLINTBEGIN(bugprone-reserved-identifier): these are CUDA's names
#define __global__
#define __host__
#define __device__
#define __shared__
#define __grid_constant__
#define __align__(bytes) __attribute__((aligned(bytes)))
#define __launch_bounds__(...)

struct dim3 {
    unsigned x, y, z;
    dim3(unsigned x = 1, unsigned y = 1, unsigned z = 1) : x(x), y(y), z(z)
    {
    }
};

extern dim3 threadIdx, blockIdx, blockDim, gridDim;

enum cudaError_t {
    cudaSuccess,
    cudaErrorInvalidValue,
    cudaErrorMemoryAllocation,
    cudaErrorInvalidConfiguration,
    cudaErrorNoDevice,
    cudaErrorNotReady,
    cudaErrorStreamCaptureUnsupported
};
enum cudaMemcpyKind { cudaMemcpyDefault };
enum cudaStreamCaptureMode { cudaStreamCaptureModeThreadLocal };
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize };
enum cudaStream_t { cudaStreamLegacy, cudaStreamPerThread };

using cudaEvent_t = struct Event *;
using cudaGraph_t = struct Graph *;
using cudaGraphExec_t = struct Graph *;

struct cudaDeviceProp {
    char name[256];
    size_t sharedMemPerBlockOptin;
};

struct cudaFuncAttributes {
};

struct cudaLaunchConfig_t {
    dim3 gridDim, blockDim;
    size_t dynamicSmemBytes;
    cudaStream_t stream;
};

namespace launcher
{
using Work = std::function<void()>;

enum { WARP_SIZE = 32, MOST_THREADS = 1024, MOST_SHARED = 99 << 10 }; // the least of any GPU since sm_80

// For what CUDA leaves undefined. It exits with status 98.
[[noreturn]] void broken_rule(const char *what);

// threads.cpp
void run_grid(dim3 grid, dim3 block, size_t shared_bytes, const Work &kernel);
void barrier(int line);
// Each lane of the mask gives a value, and gets those of the whole warp.
const uint64_t *exchange(unsigned mask, uint64_t value, int line);
unsigned own_lane();

// memory.cpp
bool on_device(const void *memory, size_t bytes);
void spoil_host_pointers(void *arguments, size_t bytes);
void open_memory(bool open);

// queue.cpp
cudaError_t enqueue(cudaStream_t stream, Work work);
cudaError_t enqueue_kernel(const cudaLaunchConfig_t &config, const void *kernel, Work call);
cudaError_t allow_shared(const void *kernel, int bytes);
bool is_capturing();
} // namespace launcher

inline void __syncthreads(int line = __builtin_LINE())
{
    launcher::barrier(line);
}

inline unsigned __ballot_sync(unsigned mask, bool predicate, int line = __builtin_LINE())
{
    const uint64_t *votes = launcher::exchange(mask, predicate, line);
    unsigned ballot = 0;
    for (int lane = 0; lane < launcher::WARP_SIZE; lane++)
        ballot |= (unsigned)(mask >> lane & votes[lane] & 1) << lane;
    return ballot;
}

// The lowest `delta` lanes keep their own.
inline int __shfl_up_sync(unsigned mask, int value, unsigned delta, int line = __builtin_LINE())
{
    const uint64_t *values = launcher::exchange(mask, (unsigned)value, line);
    unsigned lane = launcher::own_lane(), source = lane < delta ? lane : lane - delta;
    if (!(mask >> source & 1))
        launcher::broken_rule("a shuffle reads a lane outside its mask");
    return (int)values[source];
}

inline int __ffs(int bits)
{
    return __builtin_ffs(bits);
}
// NOLINTEND(bugprone-reserved-identifier)

// No other thread runs in between.
inline unsigned atomicAdd(unsigned *address, unsigned value)
{
    unsigned old = *address;
    *address = old + value;
    return old;
}

inline unsigned atomicMin(unsigned *address, unsigned value)
{
    unsigned old = *address;
    *address = std::min(old, value);
    return old;
}

const char *cudaGetErrorString(cudaError_t error);
cudaError_t cudaDriverGetVersion(int *version);
cudaError_t cudaGetDeviceCount(int *count);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device);

cudaError_t cudaMemGetInfo(size_t *free, size_t *total);
cudaError_t cudaMalloc(void **memory, size_t bytes);
cudaError_t cudaFree(void *memory);
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaMemsetAsync(void *memory, int byte, size_t bytes, cudaStream_t stream);

cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode);
cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph);
cudaError_t cudaGraphInstantiate(cudaGraphExec_t *executable, cudaGraph_t graph, unsigned long long flags);
cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream);
cudaError_t cudaGraphDestroy(cudaGraph_t graph);
cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable);

cudaError_t cudaEventCreate(cudaEvent_t *event);
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream);
cudaError_t cudaEventSynchronize(cudaEvent_t event);
cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end);

template <class Kernel> cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, Kernel *)
{
    return cudaSuccess;
}

template <class Kernel> cudaError_t cudaFuncSetAttribute(Kernel *kernel, cudaFuncAttribute, int bytes)
{
    return launcher::allow_shared((const void *)kernel, bytes);
}

// The arguments are copied at once, as CUDA copies them.
template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t *config, void (*kernel)(Parameters...),
                               const Arguments &...arguments)
{
    static_assert(sizeof(std::tuple<Parameters...>) <= 4096, "a kernel's parameters are limited to 4 KiB");
    std::tuple<Parameters...> copies(arguments...);
    launcher::spoil_host_pointers(&copies, sizeof copies);
    return launcher::enqueue_kernel(*config, (const void *)kernel, [=] { std::apply(kernel, copies); });
}
