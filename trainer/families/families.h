/* The families by name, with what the trainer can do with each. */
#ifndef SUPN_TRAINER_FAMILIES_FAMILIES_H
#define SUPN_TRAINER_FAMILIES_FAMILIES_H

#include "families/trainable.h"

/* The kinds of parts that a search can put together. */
typedef enum supn_kind {
    SUPN_KIND_POLYNOMIAL = 1,
    SUPN_KIND_SUPN = 2,
    SUPN_KIND_GATED = 4,
    SUPN_KIND_SPLINE = 8,
    SUPN_KIND_CONSTRUCTIVE = 16, /* a polynomial is saved as a SUPN (direct/constructive.h) */
    SUPN_KIND_ANY = 15
} supn_kind;

typedef struct supn_family_entry {
    const supn_family *family;
    /* A family is either trained, or interpolated from a grid. In the second case it has no
       trainable, and `predict` evaluates it. */
    const supn_trainable *trainable;
    void (*predict)(const supn_shape *shape, const double *parameters, const supn_samples *samples,
                    double *predictions, size_t stride);

    bool has_width, has_indices;
    size_t depth; /* the default; 0 for a family that has no depth */
    bool linear;  /* in its parameters, so that least squares is one direct solve */
    /* The kinds of parts that a search for this family uses; 0 if it has no search. */
    unsigned kinds;
} supn_family_entry;

/* The entry at a position of the method table, or NULL past the last. */
const supn_family_entry *supn_families_at(size_t position);
/* A NULL name gives the first. */
supn_status supn_families_find(const char *name, const supn_family_entry **entry,
                               supn_error *error);

#endif
