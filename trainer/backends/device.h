/* From the name of a device to its back end. */
#ifndef SUPN_TRAINER_BACKENDS_DEVICE_H
#define SUPN_TRAINER_BACKENDS_DEVICE_H

#include "backends/backend.h"

typedef struct supn_device {
    const supn_backend *backend;
    /* Holds the GPU's context from one problem to the next, since it is slow to make. */
    struct supn_gpu *gpu;
} supn_device;

/* The name is NULL or "cpu", "cuda:N", or "cuda" for GPU number `place` modulo how many there are.
   Fails if the device cannot be used. The caller closes it either way. */
supn_status supn_device_open(const char *name, size_t place, supn_device *device,
                             supn_error *error);
void supn_device_close(supn_device *device);

#endif
