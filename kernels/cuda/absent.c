// Stands in when there is no nvcc. Otherwise runtime.cu comes before it on the linker's line.
#include "kernels/base/device.h"

const Device *cuda_open(const char **reason)
{
    *reason = "this fd-run was built without CUDA, which needs nvcc 12 or later";
    return NULL;
}
