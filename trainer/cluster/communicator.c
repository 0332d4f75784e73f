/* The exchanges between ranks that the public API offers. */
#include "cluster/ranks.h"

supn_status supn_communicator_agree(const supn_communicator *communicator, supn_status status,
                                    supn_error *error) {
    supn_ranks ranks;
    return supn_ranks_agree(supn_ranks_start(communicator, &ranks), status, error);
}

double supn_communicator_broadcast(const supn_communicator *communicator, double value) {
    supn_ranks ranks;
    return supn_ranks_first(supn_ranks_start(communicator, &ranks), value);
}
