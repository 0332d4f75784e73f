/* Several processes, called ranks, that share one job. With MPI, `sum` is MPI_Allreduce. */
#ifndef SUPN_COMMUNICATOR_H
#define SUPN_COMMUNICATOR_H

#include <stddef.h>

typedef struct supn_communicator {
    size_t rank, count; /* this process, from 0, and how many there are */
    /* Replaces values[length] with their sums over the ranks, the same bits on each, and gives 0.
       Only the thread that was handed the communicator calls it. */
    int (*sum)(double *values, size_t length, void *context);
    void *context;
} supn_communicator;

#endif
