/* A search's part of a checkpoint. Each call saves or loads, as checkpoint.h describes. */
#ifndef SUPN_TRAINER_SEARCH_SNAPSHOT_H
#define SUPN_TRAINER_SEARCH_SNAPSHOT_H

#include "search/search.h"

#include <string.h>

/* One that has no parameters yet too. A load needs it as {0}; the caller destroys it either way. */
supn_status supn_snapshot_candidate(const supn_search *search, supn_candidate *candidate,
                                    supn_error *error);
/* The pool, the standings, the history and the budget spent, of a search that is prepared. */
supn_status supn_snapshot_search(supn_search *search, supn_error *error);

static inline void supn_checkpoint_transfer(supn_checkpoint *checkpoint, void *data,
                                            size_t length) {
    for (size_t at = 0; at < length; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (char *)data + at, length - at < 8 ? length - at : 8);
        supn_checkpoint_word(checkpoint, &word);
        memcpy((char *)data + at, &word, length - at < 8 ? length - at : 8);
    }
}
#define SUPN_TRANSFER(checkpoint, object)                                                          \
    supn_checkpoint_transfer(checkpoint, &(object), sizeof(object))

#endif
