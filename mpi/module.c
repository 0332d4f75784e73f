#include "module.h"

#include <mpi.h>
#include <supn/status.h>

enum { MOST_AT_ONCE = 1 << 26 }; /* MPI counts in int */

/* The standard only advises that all ranks get the same bits, and the libraries in use comply. */
static int sum(double *values, size_t length, void *context) {
    (void)context;
    for (size_t first = 0; first < length; first += MOST_AT_ONCE) {
        const int count = length - first < MOST_AT_ONCE ? (int)(length - first) : MOST_AT_ONCE;
        if (MPI_Allreduce(MPI_IN_PLACE, values + first, count, MPI_DOUBLE, MPI_SUM,
                          MPI_COMM_WORLD) != MPI_SUCCESS)
            return 1;
    }
    return 0;
}

/* Once MPI has started, its default handler ends the whole job on any error of its own. */
static bool start(supn_mpi_world *world) {
    int threading, rank, count, local_count;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        return false;
    MPI_Comm machine;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &local_count);
    MPI_Comm_free(&machine);
    *world = (supn_mpi_world){{.rank = (size_t)rank, .count = (size_t)count, .sum = sum},
                              (size_t)local_count};
    return true;
}

static void finish(void) {
    MPI_Finalize();
}

SUPN_API const supn_mpi_module supn_mpi_module_1 = {start, finish};
