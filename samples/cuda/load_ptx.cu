// Loads loss.ptx through the driver API, and checks its kernel against the same model on the host.
#include "loss.cuh"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cuda.h>

static void check(CUresult result) {
    if (result == CUDA_SUCCESS) return;
    const char *text = nullptr;
    cuGetErrorString(result, &text);
    fprintf(stderr, "load_ptx: %s\n", text ? text : "unknown driver error");
    exit(1);
}

int main() {
    double x[256], y[256], expected[256];
    size_t count = 256, wrong = 0;
    for (size_t i = 0; i < count; i++) x[i] = 1 + 3.0 * i / count;
    CUdevice device;
    CUcontext context;
    CUmodule module;
    CUfunction kernel;
    CUdeviceptr in, out;
    check(cuInit(0));
    check(cuDeviceGet(&device, 0));
    check(cuDevicePrimaryCtxRetain(&context, device));
    check(cuCtxSetCurrent(context));
    check(cuModuleLoad(&module, "loss.ptx"));
    check(cuModuleGetFunction(&kernel, module, "loss_eval_kernel"));
    check(cuMemAlloc(&in, sizeof x));
    check(cuMemAlloc(&out, sizeof y));
    check(cuMemcpyHtoD(in, x, sizeof x));
    void *arguments[] = {&count, &in, &out};
    check(cuLaunchKernel(kernel, 2, 1, 1, 128, 1, 1, 0, nullptr, arguments, nullptr));
    check(cuMemcpyDtoH(y, out, sizeof y));
    check(cuDevicePrimaryCtxRelease(device)); // frees the module and the arrays too
    loss_eval_batch(count, x, expected);
    for (size_t i = 0; i < count; i++) wrong += !(fabs(y[i] / expected[i] - 1) < 1e-10);
    printf("PTX: %zu of %zu values differ from the host's\n", wrong, count);
    return wrong != 0;
}
