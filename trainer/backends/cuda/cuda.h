#ifndef SUPN_TRAINER_BACKENDS_CUDA_CUDA_H
#define SUPN_TRAINER_BACKENDS_CUDA_CUDA_H

#include "backends/backend.h"

enum { SUPN_CUDA_MOST_DEVICES = 16 };

/* By the device's ordinal. They take no notice of `threads`. */
extern const supn_backend supn_backend_cuda[SUPN_CUDA_MOST_DEVICES];

#endif
