#include "backends/device.h"

#include "backends/cuda/cuda.h"
#include "backends/cuda/gpu.h"

#include <stdlib.h>
#include <string.h>

supn_status supn_device_open(const char *name, size_t place, supn_device *device,
                             supn_error *error) {
    *device = (supn_device){.backend = &supn_backend_cpu};
    if (!name || strcmp(name, supn_backend_cpu.name) == 0)
        return SUPN_OK;
    const bool any = strcmp(name, "cuda") == 0;
    size_t ordinal = any ? place : 0;
    while (!any && strcmp(name, supn_backend_cuda[ordinal].name) != 0)
        if (++ordinal == SUPN_CUDA_MOST_DEVICES)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "unknown device '%s'; choose cpu, cuda, or cuda:0 to cuda:%d", name,
                             SUPN_CUDA_MOST_DEVICES - 1);
    device->gpu = malloc(sizeof *device->gpu);
    if (!device->gpu)
        return SUPN_FAIL_MEMORY(error);
    SUPN_TRY(supn_gpu_open(ordinal, any, device->gpu, error));
    device->backend = &supn_backend_cuda[device->gpu->ordinal % SUPN_CUDA_MOST_DEVICES];
    return SUPN_OK;
}

void supn_device_close(supn_device *device) {
    if (device->gpu)
        supn_gpu_close(device->gpu);
    free(device->gpu);
    *device = (supn_device){0};
}
