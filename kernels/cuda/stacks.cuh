// A stack in device memory for each thread that evaluates expressions. A deck can make them deep, so such
// kernels have few blocks.
#pragma once

#include "kernels/cuda/runtime.cuh"

enum { EVALUATING_BLOCKS = 128 };

struct Stacks {
    double *memory;
    int depth;

    __device__ double *own() const
    {
        return memory + (size_t)(blockIdx.x * PLAIN_THREADS + threadIdx.x) * depth;
    }
};

// They last until the next call.
inline Stacks stacks_of_depth(int depth)
{
    static Buffer buffer;
    return {buffer.room_for<double>((size_t)EVALUATING_BLOCKS * PLAIN_THREADS * depth), depth};
}

inline Program mirror_program(Program program)
{
    program.code = mirror(program.code, program.length);
    return program;
}
