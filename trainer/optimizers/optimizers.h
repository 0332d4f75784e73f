/* The optimizers by name, with how long each runs unless it is told. */
#ifndef SUPN_TRAINER_OPTIMIZERS_OPTIMIZERS_H
#define SUPN_TRAINER_OPTIMIZERS_OPTIMIZERS_H

#include "optimizers/optimizer.h"

typedef struct supn_optimizer_entry {
    const supn_optimizer *optimizer;
    size_t iterations; /* at most; costly normal equations lower it (sizing.h) */
    size_t patience;   /* as in descent/descent.h */
    bool kaiming;      /* whether it takes the family's Kaiming start, if there is one */
} supn_optimizer_entry;

/* The entry at a position of the method table, or NULL past the last. */
const supn_optimizer_entry *supn_optimizers_at(size_t position);
/* A NULL name gives the default. */
supn_status supn_optimizers_find(const char *name, const supn_optimizer_entry **entry,
                                 supn_error *error);

#endif
