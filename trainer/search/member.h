/* One trained polynomial or network: what a candidate is on one fold. */
#ifndef SUPN_TRAINER_SEARCH_MEMBER_H
#define SUPN_TRAINER_SEARCH_MEMBER_H

#include "families/trainable.h"

/* Before its first stage it has only the trainable, the random stream, and its inputs and outputs.
 */
typedef struct supn_member {
    const supn_trainable *trainable;
    supn_shape shape;
    supn_random random;
    double *parameters; /* [P] */
    double *ridge;      /* [P]: the prior that it was trained under; in the same allocation */
    double damping;     /* that its last descent ended with */
    double training;    /* RMS error */
    double weight;      /* after the refit, in the mean of its candidate's members */
    size_t filler;      /* terms that a polynomial's index set lacks to be a lower set */
    bool exact;         /* a polynomial that reproduces its rows to rounding, with rows to spare */
} supn_member;

size_t supn_member_size(const supn_member *member);
/* The multiply-adds of one prediction, roughly, for the budget's count. */
double supn_member_work(const supn_member *member);

/* `result` becomes like the member, but with a copy of that shape and zeroed arrays. The caller
 * destroys it either way. */
supn_status supn_member_reshape(const supn_member *member, const supn_shape *shape,
                                supn_member *result, supn_error *error);
supn_status supn_member_copy(const supn_member *member, supn_member *copy, supn_error *error);
/* Destroys the member, and moves `successor` into its place. */
void supn_member_replace(supn_member *member, supn_member *successor);
void supn_member_destroy(supn_member *member);

#endif
