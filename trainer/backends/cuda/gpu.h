/* One GPU in use: NVIDIA's libraries, a context, the kernels, and the memory taken from it.

   The first failure is kept, and after it every call does nothing. So a run of calls needs one
   check, supn_gpu_status, at its end. Device addresses are typed as pointers, for arithmetic. */
#ifndef SUPN_TRAINER_BACKENDS_CUDA_GPU_H
#define SUPN_TRAINER_BACKENDS_CUDA_GPU_H

#include "backends/cuda/api.h"
#include "kernels/engine.h"
#include "status.h"

/* cublasFillMode_t and cublasOperation_t. The libraries are column-major: they see a row-major
   array as its transpose, and so its lower triangle as the upper one. */
enum { SUPN_GPU_UPPER = 1, SUPN_GPU_PLAIN = 0, SUPN_GPU_TRANSPOSED = 1 };

typedef struct supn_gpu {
#define SUPN_GPU_POINTER(name, parameters)                                                         \
    int(*name) parameters; /* NOLINT(bugprone-macro-parentheses) */
    SUPN_CUDA_DRIVER(SUPN_GPU_POINTER)
    SUPN_CUDA_BLAS(SUPN_GPU_POINTER)
    SUPN_CUDA_SOLVER(SUPN_GPU_POINTER)
    void *libraries[3];
    int ordinal, device;
    void *context, *module, *blas, *solver;
    void *kernels[SUPN_KERNEL_COUNT];
    struct supn_gpu_allocation *allocations;
    supn_status status;
    supn_error error;
} supn_gpu;

/* Opens the device of that ordinal, or with `wrap` of that ordinal modulo the number of devices.
   The caller closes it either way, which also frees its memory. */
supn_status supn_gpu_open(size_t ordinal, bool wrap, supn_gpu *gpu, supn_error *error);
void supn_gpu_close(supn_gpu *gpu);

#define SUPN_GPU_CALL(gpu, name, ...)                                                              \
    ((gpu)->status == SUPN_OK ? supn_gpu_check(gpu, #name, (gpu)->name(__VA_ARGS__)) : (void)0)
void supn_gpu_check(supn_gpu *gpu, const char *name, int code);
supn_status supn_gpu_status(const supn_gpu *gpu, supn_error *error);

/* Gives NULL after a failure. */
void *supn_gpu_allocate(supn_gpu *gpu, size_t bytes);
/* The device's copy of a constant host array. It is made at the first call for that array. */
const void *supn_gpu_mirror(supn_gpu *gpu, const void *host_array, size_t bytes);
void supn_gpu_upload(supn_gpu *gpu, size_t doubles, const double *host, double *device);
void supn_gpu_download(supn_gpu *gpu, size_t doubles, const double *device, double *host);

/* An engine that borrows the GPU. */
supn_engine supn_gpu_engine(supn_gpu *gpu, size_t lanes);

#endif
