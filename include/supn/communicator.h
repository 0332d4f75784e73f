/* Several processes, called ranks, that share one job. */
#ifndef SUPN_COMMUNICATOR_H
#define SUPN_COMMUNICATOR_H

#include <stddef.h>
#include <supn/status.h>

/* The caller fills this in. The library needs one collective operation, a sum, which under MPI is
   MPI_Allreduce. */
typedef struct supn_communicator {
    size_t rank, count; /* this process's number, from 0, and the number of processes */
    /* Replaces values[length] with their sums over the ranks, and returns 0 on success. Every rank
       must get the same bits. It is called only in the thread that called the library. */
    int (*sum)(double *values, size_t length, void *context);
    void *context;
} supn_communicator;

/* The two functions below keep the ranks in step around a fit or a sweep. Every rank must make the
   same call. The communicator may be NULL, which stands for a single process. */

/* Each rank passes the status of its own work, such as reading a file, with its message in `error`.
   All then get the status and the message of the lowest rank that failed, or SUPN_OK. */
SUPN_API supn_status supn_communicator_agree(const supn_communicator *communicator,
                                             supn_status status, supn_error *error);
/* Gives every rank the value that rank 0 passed. If the exchange fails, each keeps its own. */
SUPN_API double supn_communicator_broadcast(const supn_communicator *communicator, double value);

#endif
