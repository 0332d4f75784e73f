// Cools cells by T' = -loss(T), calling the surrogate from a kernel, and checks the exact solution.
#include "loss.cuh"

#include <chrono>
#include <cmath>
#include <cstdio>

constexpr int cells = 4096, steps = 200;

template <bool exact> __host__ __device__ double loss(double t) {
    if (exact) return sqrt(t) + 4 * exp(-2 / t) / sqrt(t); // free-free emission and one line
    double y;
    loss_eval(&t, &y);
    return y;
}

template <bool exact> __host__ __device__ double cool(int cell) {
    double t = 2 + 1.9 * cell / cells, dt = 0.25 / steps;
    for (int i = 0; i < steps; i++) t -= dt * loss<exact>(t - dt / 2 * loss<exact>(t));
    return t;
}

__global__ void cool_cells(double *t) {
    int cell = blockIdx.x * blockDim.x + threadIdx.x;
    t[cell] = cool<false>(cell);
}

template <class Work> void timed(const char *name, Work work) {
    auto start = std::chrono::steady_clock::now();
    work();
    std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    printf("%s: %.1f ms\n", name, time.count());
}

int main() {
    static double exact[cells], t[cells];
    timed("exact, host", [] { for (int i = 0; i < cells; i++) exact[i] = cool<true>(i); });
    timed("surrogate, host", [] { for (int i = 0; i < cells; i++) t[i] = cool<false>(i); });
    int gpus = 0;
    if (cudaGetDeviceCount(&gpus) == cudaSuccess && gpus) {
        double *device;
        if (cudaMalloc(&device, sizeof t) == cudaSuccess) {
            timed("surrogate, GPU", [=] {
                cool_cells<<<cells / 128, 128>>>(device);
                cudaMemcpy(t, device, sizeof t, cudaMemcpyDeviceToHost);
            });
            cudaFree(device);
        }
        if (cudaError_t error = cudaGetLastError()) return puts(cudaGetErrorString(error)), 1;
    } else {
        puts("no GPU: the kernel was not run");
    }
    double worst = 0;
    for (int i = 0; i < cells; i++) {
        double error = fabs(t[i] / exact[i] - 1);
        if (std::isnan(error) || error > worst) worst = error;
    }
    printf("solution error %.1e (bound 1e-5)\n", worst);
    return !(worst < 1e-5);
}
