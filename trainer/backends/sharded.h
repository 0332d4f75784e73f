/* A back end around any other: each rank sums over its own run of the rows, and the ranks add up
   their sums. Every rank then holds the whole matrix, and factors it for itself. */
#ifndef SUPN_TRAINER_BACKENDS_SHARDED_H
#define SUPN_TRAINER_BACKENDS_SHARDED_H

#include "backends/backend.h"

/* Its state is made by supn_sharded_create, so it has no `create`. */
extern const supn_backend supn_backend_sharded;

/* As a back end's `create`, for a problem with all the rows and with `ranks`. */
supn_status supn_sharded_create(const supn_backend *inner, const supn_problem *problem,
                                size_t threads, bool normal, void **state, supn_error *error);

#endif
