// Streams, graphs and events. Work runs as late as CUDA allows: only when the host waits for it.
#include <cuda_runtime.h>

#include <chrono>
#include <cstdio>
#include <deque>
#include <map>
#include <vector>

struct Graph {
    std::vector<launcher::Work> nodes;
};

struct Event {
    bool reached;
    std::chrono::steady_clock::time_point time;
};

namespace launcher
{
static thread_local std::vector<Work> queue;
static thread_local Graph *capture;
static std::map<const void *, size_t> shared_allowed;

bool is_capturing()
{
    return capture;
}

cudaError_t enqueue(cudaStream_t stream, Work work)
{
    if (stream != cudaStreamPerThread)
        broken_rule("only the thread's own stream is emulated");
    (capture ? capture->nodes : queue).push_back(std::move(work));
    return cudaSuccess;
}

cudaError_t allow_shared(const void *kernel, int bytes)
{
    if (bytes > MOST_SHARED)
        return cudaErrorInvalidValue;
    shared_allowed[kernel] = bytes;
    return cudaSuccess;
}

cudaError_t enqueue_kernel(const cudaLaunchConfig_t &config, const void *kernel, Work call)
{
    dim3 grid = config.gridDim, block = config.blockDim;
    unsigned threads = block.x * block.y * block.z;
    if (threads == 0 || threads > MOST_THREADS || block.z > 64 || grid.x == 0 || grid.y == 0 || grid.z == 0 ||
        grid.x >> 31 || grid.y > 65535 || grid.z > 65535)
        return cudaErrorInvalidConfiguration;
    auto allowed = shared_allowed.find(kernel);
    size_t shared = config.dynamicSmemBytes;
    if (shared > (allowed == shared_allowed.end() ? 48 << 10 : allowed->second))
        return cudaErrorInvalidValue;
    return enqueue(config.stream, [=, call = std::move(call)] { run_grid(grid, block, shared, call); });
}
} // namespace launcher

using namespace launcher;

const char *cudaGetErrorString(cudaError_t error)
{
    static const char *const TEXTS[] = {"no error",
                                        "invalid argument",
                                        "out of memory",
                                        "invalid configuration",
                                        "no device is visible",
                                        "not ready",
                                        "not allowed during a capture"};
    return TEXTS[error];
}

cudaError_t cudaDriverGetVersion(int *version)
{
    *version = 12000;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count)
{
    const char *visible = getenv("CUDA_VISIBLE_DEVICES");
    *count = !visible || *visible;
    return *count ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaSetDevice(int device)
{
    return device == 0 ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device)
{
    *properties = {"test launcher", MOST_SHARED};
    return cudaSetDevice(device);
}

cudaError_t cudaStreamSynchronize(cudaStream_t)
{
    if (capture)
        return cudaErrorStreamCaptureUnsupported;
    open_memory(true);
    for (const Work &work : queue)
        work();
    open_memory(false);
    queue.clear();
    return cudaSuccess;
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode)
{
    if (capture || stream == cudaStreamLegacy)
        return cudaErrorStreamCaptureUnsupported;
    capture = new Graph;
    return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t, cudaGraph_t *graph)
{
    *graph = capture;
    capture = nullptr;
    return *graph ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t cudaGraphInstantiate(cudaGraphExec_t *executable, cudaGraph_t graph, unsigned long long)
{
    *executable = new Graph(*graph);
    return cudaSuccess;
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream)
{
    if (capture)
        return cudaErrorStreamCaptureUnsupported;
    return enqueue(stream, [executable] {
        for (const Work &node : executable->nodes)
            node();
    });
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph)
{
    delete graph;
    return cudaSuccess;
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable)
{
    return cudaGraphDestroy(executable);
}

cudaError_t cudaEventCreate(cudaEvent_t *event)
{
    static std::deque<Event> events;
    *event = &events.emplace_back();
    return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream)
{
    event->reached = false;
    return enqueue(stream, [event] { *event = {true, std::chrono::steady_clock::now()}; });
}

cudaError_t cudaEventSynchronize(cudaEvent_t event)
{
    return event->reached ? cudaSuccess : cudaStreamSynchronize(cudaStreamPerThread);
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end)
{
    *milliseconds = std::chrono::duration<float, std::milli>(end->time - start->time).count();
    return start->reached && end->reached ? cudaSuccess : cudaErrorNotReady;
}
