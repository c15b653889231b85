// A GPU: its memory and its clock, and a table of operations for each numerical folder, which that folder's
// on_device.h declares. kernels/cuda/ fills them in, and only fd-run links that.
//
// An operation with the name of a host function does the same on arrays or tiles that the device holds, and
// the host function begins with ON_DEVICE. So the stages and the scalars are written once, for both.
// Operations only queue their work, unless they return a result or copy.
#pragma once

#include <string.h>

#include "kernels/base/real.h"

// Work that follows from its arguments alone, and changes nothing on the host; and a recording of it.
typedef void Routine(void *arguments);
typedef struct Graph Graph;

enum { DEVICE_MARKS = 8 };

// clang-format off
#define DEVICE_OPERATIONS(X) \
    X(size_t, free_bytes, void) \
    X(void *, allocate, size_t bytes) \
    X(void, release, void *memory) \
    X(void, copy, void *to, const void *from, size_t bytes) \
    /* Runs a routine, from `graph` if the bytes of its arguments are as last time. A graph begins as NULL. */ \
    X(void, launch_graph, Graph **graph, Routine *routine, void *arguments, size_t bytes) \
    X(void, free_graph, Graph *graph) \
    /* Drops the device's copies of the solver's tables. */ \
    X(void, forget, void) \
    /* Notes the time at this point of the queue; and the time from the mark before. */ \
    X(void, mark, int mark) \
    X(double, seconds_to_mark, int mark)
// clang-format on

#define OPERATION_MEMBER(result, name, ...) result (*name)(__VA_ARGS__); // NOLINT(bugprone-macro-parentheses)

struct Device {
    DEVICE_OPERATIONS(OPERATION_MEMBER)
    const struct FieldOperations *fields;
    const struct ParticleOperations *particles;
    const struct PushOperations *push;
    const struct DepositOperations *deposit;
    char name[256];
};

// Hands the rest of a function to the device, if there is one that holds `owner`.
#define ON_DEVICE(owner, operation, ...)                                                                     \
    if ((owner)->device)                                                                                     \
    return (owner)->device->operation(__VA_ARGS__)

// `device` holds one side or both, or is NULL.
static inline void copy_anywhere(const Device *device, void *to, const void *from, size_t bytes)
{
    if (device)
        device->copy(to, from, bytes);
    else
        memcpy(to, from, bytes);
}

// The ranks of a node take the GPUs that CUDA shows in turn. Without one that works it returns NULL, and says
// why.
const Device *cuda_open(const char **reason);
