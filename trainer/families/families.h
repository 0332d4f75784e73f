/* The families by name, with the fields of a shape that each one reads. */
#ifndef SUPN_TRAINER_FAMILIES_FAMILIES_H
#define SUPN_TRAINER_FAMILIES_FAMILIES_H

#include "families/trainable.h"

typedef struct supn_family_entry {
    const supn_trainable *trainable;
    bool has_width, has_indices;
    size_t depth;      /* unless one is given; 0 for a family that has none */
    bool linear;       /* in its parameters, so that least squares is one direct solve */
    bool searched;     /* the search can find its size */
    bool constructive; /* it can start from a polynomial (direct/constructive.h) */
} supn_family_entry;

/* The entry at a position of the table, or NULL past the last. */
const supn_family_entry *supn_families_at(size_t position);
/* A NULL name gives the default. */
supn_status supn_families_find(const char *name, const supn_family_entry **entry,
                               supn_error *error);

#endif
