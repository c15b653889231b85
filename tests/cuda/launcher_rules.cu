// Small programs that keep or break one rule of CUDA each, to test the launcher itself.
//
//     launcher_rules NAME      prints the numbers that the program computes
#include "kernels/cuda/runtime.cuh"

#include <cstdio>
#include <string>

enum { THREADS = 2 * WARP };

static unsigned *results;

static void run(void (*kernel)(unsigned *), unsigned *memory = results,
                size_t shared = THREADS * sizeof(unsigned))
{
    launch(kernel, 1, THREADS, shared, memory);
}

static void reverse(unsigned *out)
{
    shared_memory<unsigned>()[threadIdx.x] = threadIdx.x;
    __syncthreads();
    out[threadIdx.x] = shared_memory<unsigned>()[THREADS - 1 - threadIdx.x];
}

static void note_order(unsigned *out)
{
    static unsigned turn;
    out[turn++] = threadIdx.x;
}

static void shuffle(unsigned *out)
{
    out[threadIdx.x] = __shfl_up_sync(~0U, (int)threadIdx.x, 2);
}

static void vote(unsigned *out)
{
    out[threadIdx.x] = __ballot_sync(~0U, threadIdx.x == 1 || threadIdx.x == WARP + 4);
}

static void take_least(unsigned *out)
{
    atomicMin(out, 100 - threadIdx.x);
}

static void split_barrier(unsigned *)
{
    if (threadIdx.x < WARP)
        __syncthreads();
}

static void split_vote(unsigned *out)
{
    if (threadIdx.x % 2)
        *out = __ballot_sync(~0U, true);
}

static void run_rule(const std::string &name)
{
    const std::pair<const char *, void (*)(unsigned *)> kernels[] = {
        {"barrier", reverse},        {"order", note_order},
        {"shuffle", shuffle},        {"ballot", vote},
        {"atomic", take_least},      {"split-barrier", split_barrier},
        {"split-ballot", split_vote}};
    for (auto [own_name, kernel] : kernels)
        if (name == own_name)
            run(kernel);
    if (name == "host-reads-device")
        printf("%u\n", *results);
    if (name == "device-reads-host")
        run(reverse, new unsigned[THREADS]);
    if (name == "global-overrun")
        run(reverse, results + 1);
    if (name == "shared-overrun")
        run(reverse, results, (THREADS - 2) * sizeof(unsigned));
    if (name == "too-much-shared")
        run(reverse, results, launcher::MOST_SHARED + 1);
    if (name == "too-many-threads")
        launch(reverse, 1, 1025, 0, results);
    if (name == "free-while-queued") {
        run(reverse);
        CHECK(cudaFree(results));
        CHECK(cudaStreamSynchronize(QUEUE));
    }
    if (name == "allocate-in-capture") {
        CHECK(cudaStreamBeginCapture(QUEUE, cudaStreamCaptureModeThreadLocal));
        CHECK(cudaMalloc((void **)&results, 1));
    }
}

size_t shared_memory_limit()
{
    return launcher::MOST_SHARED;
}

int main(int, char **argv)
{
    unsigned fetched[THREADS] = {};
    CHECK(cudaMalloc((void **)&results, sizeof fetched));
    run_rule(argv[1]);
    CHECK(cudaMemcpyAsync(fetched, results, sizeof fetched, cudaMemcpyDefault, QUEUE));
    if (argv[1] != std::string("no-wait"))
        CHECK(cudaStreamSynchronize(QUEUE));
    for (unsigned value : fetched)
        printf("%d ", (int)value);
    return 0;
}
