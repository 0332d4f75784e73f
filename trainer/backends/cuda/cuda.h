#ifndef SUPN_TRAINER_BACKENDS_CUDA_CUDA_H
#define SUPN_TRAINER_BACKENDS_CUDA_CUDA_H

#include "backends/backend.h"

enum { SUPN_CUDA_MOST_DEVICES = 16 };

/* A back end for each device, indexed by the device's ordinal. They ignore `threads`. */
extern const supn_backend supn_backend_cuda[SUPN_CUDA_MOST_DEVICES];

#endif
