/* The file from which a fit goes on after a kill: a header, a state as this program holds it in
   memory, and a hash of both. Rank 0 replaces it whole.

   One list of transfers both saves a state and loads it, so the two cannot drift apart. */
#ifndef SUPN_TRAINER_CLUSTER_CHECKPOINT_H
#define SUPN_TRAINER_CLUSTER_CHECKPOINT_H

#include "cluster/ranks.h"
#include "fit/identity.h"
#include "text.h"

typedef struct supn_checkpoint {
    const supn_fit_options *options;
    supn_identity identity;
    supn_text bytes;
    bool loading;    /* a state was read, and is not yet taken over */
    size_t position; /* of the next byte to load */
    bool damaged;    /* a load ran past the end, or met a value that cannot be */
    bool writes, warned;
    double opened, begun, due; /* by the clock */
} supn_checkpoint;

/* Reads options->checkpoint if it is to be resumed, and otherwise creates it. The caller closes the
   checkpoint either way. */
supn_status supn_checkpoint_open(const supn_fit_options *options, supn_identity identity,
                                 supn_ranks *ranks, supn_checkpoint *checkpoint, supn_error *error);
void supn_checkpoint_close(supn_checkpoint *checkpoint);

/* These two take NULL for a fit without a checkpoint. */
static inline bool supn_checkpoint_is_loading(const supn_checkpoint *checkpoint) {
    return checkpoint && checkpoint->loading;
}
/* Whether this rank should now save; `urgent` does not wait for the next turn. */
bool supn_checkpoint_begin(supn_checkpoint *checkpoint, bool urgent);

/* Fills the data when loading, and otherwise appends it. */
void supn_checkpoint_transfer(supn_checkpoint *checkpoint, void *data, size_t length);
#define SUPN_TRANSFER(checkpoint, object)                                                          \
    supn_checkpoint_transfer(checkpoint, &(object), sizeof(object))
/* Fails if the state is damaged so far, or if what was loaded is not `plausible`. */
supn_status supn_checkpoint_check(supn_checkpoint *checkpoint, bool plausible, supn_error *error);
/* Ends a load or a save. A save that fails leaves the last one and only warns, so that a full disk
   does not end the fit. */
supn_status supn_checkpoint_end(supn_checkpoint *checkpoint, supn_error *error);

#endif
