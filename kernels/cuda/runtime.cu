// Opens the GPU, and keeps its memory, its graphs and its clock.
#include "kernels/cuda/runtime.cuh"

#include <map>
#include <stdio.h>
#include <string>

static size_t largest_shared;
static cudaEvent_t marks[DEVICE_MARKS];

static std::map<std::pair<const void *, size_t>, void *> mirrors;
static int mirrors_dropped; // how often. A recording holds their addresses.

struct Graph {
    std::string arguments; // the bytes of the last
    int mirrors_dropped;
    cudaGraphExec_t recording; // NULL until the second run with those
};

size_t shared_memory_limit()
{
    return largest_shared;
}

size_t cuda_free_bytes()
{
    size_t free = 0, total = 0;
    CHECK(cudaMemGetInfo(&free, &total));
    return free;
}

void *cuda_allocate(size_t bytes)
{
    void *memory = nullptr;
    if (bytes == 0)
        return memory;
    char action[64];
    snprintf(action, sizeof action, "allocating %.3g MiB more", (double)bytes / (1 << 20));
    check(cudaMalloc(&memory, bytes), action);
    return memory;
}

void cuda_release(void *memory)
{
    if (!memory)
        return;
    CHECK(cudaStreamSynchronize(QUEUE));
    CHECK(cudaFree(memory));
}

void cuda_copy(void *to, const void *from, size_t bytes)
{
    if (bytes == 0)
        return;
    CHECK(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, QUEUE));
    CHECK(cudaStreamSynchronize(QUEUE));
}

void *mirror_bytes(const void *table, const void *contents, size_t bytes)
{
    void *&copy = mirrors[{table, bytes}];
    if (!copy) {
        copy = cuda_allocate(bytes);
        cuda_copy(copy, contents, bytes);
    }
    return copy;
}

void cuda_free_graph(Graph *graph)
{
    if (graph && graph->recording) {
        CHECK(cudaStreamSynchronize(QUEUE));
        CHECK(cudaGraphExecDestroy(graph->recording));
    }
    delete graph;
}

// A capture may not allocate, so the first run with new arguments is a plain one that makes the mirrors.
void cuda_launch_graph(Graph **kept, Routine *routine, void *arguments, size_t bytes)
{
    const std::string given(static_cast<const char *>(arguments), bytes);
    Graph *graph = *kept;
    if (!graph || graph->arguments != given || graph->mirrors_dropped != mirrors_dropped) {
        cuda_free_graph(graph);
        *kept = new Graph{given, mirrors_dropped, nullptr};
        return routine(arguments);
    }
    if (!graph->recording) {
        cudaGraph_t captured = nullptr;
        CHECK(cudaStreamBeginCapture(QUEUE, cudaStreamCaptureModeThreadLocal)); // the writer goes on copying
        routine(arguments);
        CHECK(cudaStreamEndCapture(QUEUE, &captured));
        CHECK(cudaGraphInstantiate(&graph->recording, captured, 0));
        CHECK(cudaGraphDestroy(captured));
    }
    CHECK(cudaGraphLaunch(graph->recording, QUEUE));
}

void cuda_forget()
{
    for (auto &[table, copy] : mirrors)
        cuda_release(copy);
    mirrors.clear();
    mirrors_dropped++;
}

void cuda_mark(int mark)
{
    CHECK(cudaEventRecord(marks[mark], QUEUE));
}

double cuda_seconds_to_mark(int mark)
{
    float milliseconds = 0;
    CHECK(cudaEventSynchronize(marks[mark]));
    CHECK(cudaEventElapsedTime(&milliseconds, marks[mark - 1], marks[mark]));
    return 1e-3 * milliseconds;
}

static __global__ void probe_kernel()
{
}

// NULL if this rank's GPU can run our kernels.
static const char *obstacle(cudaDeviceProp *properties)
{
    int driver = 0, count = 0;
    cudaFuncAttributes attributes;
    if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0)
        return "no CUDA driver is installed";
    cudaError_t status = cudaGetDeviceCount(&count);
    if (status == cudaSuccess)
        status = cudaSetDevice(comm_rank_on_node() % count);
    if (status == cudaSuccess)
        status = cudaGetDeviceProperties(properties, comm_rank_on_node() % count);
    if (status == cudaSuccess) // fails on a GPU that is older than the build's
        status = cudaFuncGetAttributes(&attributes, probe_kernel);
    return status == cudaSuccess ? nullptr : cudaGetErrorString(status);
}

const Device *cuda_open(const char **reason)
{
    cudaDeviceProp properties = {};
    *reason = obstacle(&properties);
    if (*reason)
        return nullptr;
    largest_shared = properties.sharedMemPerBlockOptin;
    for (cudaEvent_t &mark : marks)
        CHECK(cudaEventCreate(&mark));
#define OPERATION(result, name, ...) cuda_##name,
    static const FieldOperations fields = {FIELD_OPERATIONS(OPERATION)};
    static const ParticleOperations particles = {PARTICLE_OPERATIONS(OPERATION)};
    static const PushOperations push = {PUSH_OPERATIONS(OPERATION)};
    static const DepositOperations deposit = {DEPOSIT_OPERATIONS(OPERATION)};
    static Device device = {DEVICE_OPERATIONS(OPERATION)(&fields), &particles, &push, &deposit};
    snprintf(device.name, sizeof device.name, "%s", properties.name);
    return &device;
}
