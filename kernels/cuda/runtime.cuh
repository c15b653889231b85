// What every CUDA driver uses: checked calls, launches and memory. Each host thread has a queue of its own.
#pragma once

#include <cuda_runtime.h>

#include <Random123/philox.h> // it has templates, and so must come before the C headers that include it
#include <math.h>
#include <string.h>

#define LANES 1 // each thread runs the bodies as scalar code

extern "C" {
#include "kernels/base/error.h"
#include "kernels/base/memory.h"
#include "kernels/comm/comm.h"
#include "kernels/deposit/on_device.h"
#include "kernels/fields/on_device.h"
#include "kernels/particles/on_device.h"
#include "kernels/push/on_device.h"
}

#define DECLARE_OPERATION(result, name, ...) result cuda_##name(__VA_ARGS__);
DEVICE_OPERATIONS(DECLARE_OPERATION)
FIELD_OPERATIONS(DECLARE_OPERATION)
PARTICLE_OPERATIONS(DECLARE_OPERATION)
PUSH_OPERATIONS(DECLARE_OPERATION)
DEPOSIT_OPERATIONS(DECLARE_OPERATION)

#define QUEUE cudaStreamPerThread
#define CHECK(call) check(call, #call)

inline void check(cudaError_t status, const char *call)
{
    if (status != cudaSuccess)
        kernel_error(ERROR_ON_DEVICE, "the GPU failed in %s: %s", call, cudaGetErrorString(status));
}

enum { WARP = 32 };

// The most that a block may ask for.
size_t shared_memory_limit();

template <class T> __device__ T *shared_memory()
{
    extern __shared__ __align__(16) unsigned char dynamic_shared[];
    return reinterpret_cast<T *>(dynamic_shared);
}

// An empty grid launches nothing.
template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), dim3 grid, dim3 block, size_t shared_bytes,
            const Arguments &...arguments)
{
    const size_t without_asking = 48 << 10;
    if (grid.x == 0 || grid.y == 0 || grid.z == 0)
        return;
    if (shared_bytes > without_asking)
        CHECK(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                   (int)shared_memory_limit()));
    cudaLaunchConfig_t config = {};
    config.gridDim = grid;
    config.blockDim = block;
    config.dynamicSmemBytes = shared_bytes;
    config.stream = QUEUE;
    CHECK(cudaLaunchKernelEx(&config, kernel, arguments...));
}

enum { PLAIN_THREADS = 128 };

template <class Body> __global__ void node_kernel(int begin, int end, const __grid_constant__ Body body)
{
    int column = begin + (int)(blockIdx.x * PLAIN_THREADS + threadIdx.x);
    if (column < end)
        body((int)blockIdx.z, (int)blockIdx.y, column);
}

// Calls body(slot, row, column) for the columns from `begin` to `end`.
template <class Body> void for_each_node(int slots, int rows, int begin, int end, const Body &body)
{
    launch(node_kernel<Body>, dim3(groups_of(PLAIN_THREADS, end - begin), rows, slots), PLAIN_THREADS, 0,
           begin, end, body);
}

template <class Body> __global__ void index_kernel(unsigned count, const __grid_constant__ Body body)
{
    for (unsigned index = blockIdx.x * PLAIN_THREADS + threadIdx.x; index < count;
         index += gridDim.x * PLAIN_THREADS)
        body(index);
}

// Calls body(index), from at most `most_blocks` blocks.
template <class Body> void for_each_index(unsigned count, const Body &body, int most_blocks = 1 << 20)
{
    launch(index_kernel<Body>, smaller(most_blocks, groups_of(PLAIN_THREADS, (int)count)), PLAIN_THREADS, 0,
           count, body);
}

// Device memory that grows on demand, and forgets its contents when it does.
struct Buffer {
    void *memory;
    size_t bytes;

    template <class T> T *room_for(size_t count)
    {
        if (count * sizeof(T) > bytes) {
            release();
            bytes = (count + count / 8) * sizeof(T);
            memory = cuda_allocate(bytes);
        }
        return static_cast<T *>(memory);
    }

    template <class T> T *holding(const T *items, size_t count)
    {
        cuda_copy(room_for<T>(count), items, count * sizeof(T));
        return static_cast<T *>(memory);
    }

    void release()
    {
        cuda_release(memory);
        *this = Buffer{};
    }
};

// The device's copy of a table that does not change until cuda_forget(). It is made on first use, from
// `contents`, and afterwards found by the table's address.
void *mirror_bytes(const void *table, const void *contents, size_t bytes);

template <class T> T *mirror(const T *table, size_t count)
{
    return static_cast<T *>(mirror_bytes(table, table, count * sizeof(T)));
}

// The same for a table of structures, which `convert` points at their own mirrors.
template <class T> T *mirror_each(const T *table, int count, T (*convert)(const T &))
{
    T *converted = static_cast<T *>(allocate(count, sizeof(T)));
    for (int n = 0; n < count; n++)
        converted[n] = convert(table[n]);
    T *mirrored = static_cast<T *>(mirror_bytes(table, converted, count * sizeof(T)));
    free(converted);
    return mirrored;
}
