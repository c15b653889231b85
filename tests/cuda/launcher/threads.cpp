// Runs a grid. Blocks take turns in a random order. Each thread of a block has a stack of its own, and runs
// until it must wait, also in a random order: so a missing barrier gives a wrong result.
#include <cuda_runtime.h>

#include <cstdio>
#include <cstring>
#include <numeric>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>
#include <vector>

extern "C" void __asan_poison_memory_region(const void *, size_t);   // NOLINT(bugprone-reserved-identifier)
extern "C" void __asan_unpoison_memory_region(const void *, size_t); // NOLINT(bugprone-reserved-identifier)

dim3 threadIdx, blockIdx, blockDim, gridDim;
alignas(64) unsigned char dynamic_shared[2 * launcher::MOST_SHARED];

namespace launcher
{
using Place = void *[5]; // for __builtin_setjmp, which makes no system call

struct Thread {
    enum { READY, IN_WARP_CALL, AT_BARRIER, DONE } state;
    int line; // where it waits
    unsigned mask;
    uint64_t given;
    bool started;
    dim3 index;
    Place place;
};

static Thread threads[MOST_THREADS], *running;
static uint64_t exchanged[MOST_THREADS];
static Place scheduler;
static const Work *current_kernel;

void broken_rule(const char *what)
{
    fprintf(stderr, "launcher: %s\n", what);
    _exit(98);
}

template <class Items> static void shuffle(Items *items, size_t count)
{
    static const char *const seed = getenv("LAUNCHER_SEED");
    static uint64_t state = seed ? strtoull(seed, nullptr, 10) : 0;
    for (; count > 1; count--) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        std::swap(items[count - 1], items[(state >> 32) * count >> 32]);
    }
}

static __attribute__((noinline)) void jump(Place to)
{
    __builtin_longjmp(to, 1);
}

static __attribute__((noinline)) void switch_stacks(Place from, Place to)
{
    if (!__builtin_setjmp(from))
        jump(to);
}

static void run_kernels()
{
    for (;;) {
        (*current_kernel)();
        running->state = Thread::DONE;
        switch_stacks(running->place, scheduler);
    }
}

static __attribute__((noinline)) void start(Thread *thread)
{
    // The stacks differ in length, or their tops would all compete for the same sets of the cache.
    size_t bytes = (256 << 10) + (thread - threads) % 128 * 576;
    static ucontext_t context;
    getcontext(&context);
    context.uc_stack = {mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 0,
                        bytes};
    makecontext(&context, run_kernels, 0);
    thread->started = true;
    if (!__builtin_setjmp(scheduler))
        setcontext(&context);
}

static void resume(Thread *thread)
{
    running = thread;
    threadIdx = thread->index;
    if (thread->started)
        switch_stacks(scheduler, thread->place);
    else
        start(thread);
}

void barrier(int line)
{
    running->state = Thread::AT_BARRIER;
    running->line = line;
    switch_stacks(running->place, scheduler);
}

unsigned own_lane()
{
    return (running - threads) % WARP_SIZE;
}

const uint64_t *exchange(unsigned mask, uint64_t value, int line)
{
    if (!(mask >> own_lane() & 1))
        broken_rule("a lane is not in its own mask");
    running->state = Thread::IN_WARP_CALL;
    running->line = line;
    running->mask = mask;
    running->given = value;
    switch_stacks(running->place, scheduler);
    return exchanged + (running - threads) - own_lane();
}

// Ends the call that thread `first` waits in.
static void complete_warp_call(int first, int count)
{
    const Thread caller = threads[first];
    for (int lane = 0, t = first / WARP_SIZE * WARP_SIZE; lane < WARP_SIZE; lane++, t++) {
        if (!(caller.mask >> lane & 1))
            continue;
        Thread &thread = threads[t];
        if (t >= count || thread.state != Thread::IN_WARP_CALL || thread.line != caller.line ||
            thread.mask != caller.mask)
            broken_rule("the lanes of a mask do not all make the same call");
        exchanged[t] = thread.given;
        thread.state = Thread::READY;
    }
}

// When no thread can run. Returns false if all are done.
static bool release_threads(int count)
{
    bool in_warp_call = false;
    for (int t = 0; t < count; t++)
        if (threads[t].state == Thread::IN_WARP_CALL) {
            complete_warp_call(t, count);
            in_warp_call = true;
        }
    if (in_warp_call)
        return true;
    bool done = threads[0].state == Thread::DONE;
    for (int t = 0; t < count; t++) {
        if ((threads[t].state == Thread::DONE) != done || (!done && threads[t].line != threads[0].line))
            broken_rule("the threads of a block do not all reach the same barrier");
        threads[t].state = Thread::READY;
    }
    return !done;
}

void run_grid(dim3 grid, dim3 block, size_t shared_bytes, const Work &kernel)
{
    int count = (int)(block.x * block.y * block.z), order[MOST_THREADS];
    std::iota(order, order + count, 0);
    for (unsigned t = 0; t < (unsigned)count; t++)
        threads[t].index = dim3(t % block.x, t / block.x % block.y, t / block.x / block.y);
    std::vector<unsigned> blocks((size_t)grid.x * grid.y * grid.z);
    std::iota(blocks.begin(), blocks.end(), 0);
    shuffle(blocks.data(), blocks.size());
    gridDim = grid;
    blockDim = block;
    current_kernel = &kernel;
    __asan_poison_memory_region(dynamic_shared, sizeof dynamic_shared);
    __asan_unpoison_memory_region(dynamic_shared, shared_bytes);
    for (unsigned b : blocks) {
        blockIdx = dim3(b % grid.x, b / grid.x % grid.y, b / grid.x / grid.y);
        memset(dynamic_shared, 0xff, shared_bytes); // NaN
        do {
            shuffle(order, count);
            for (int t = 0; t < count; t++)
                if (threads[order[t]].state == Thread::READY)
                    resume(&threads[order[t]]);
        } while (release_threads(count));
    }
}
} // namespace launcher
