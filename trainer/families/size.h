/* What the user has fixed of a model's size. */
#ifndef SUPN_TRAINER_FAMILIES_SIZE_H
#define SUPN_TRAINER_FAMILIES_SIZE_H

#include <supn/fit.h>

/* The fields have the meanings that supn_fit_options gives them. */
typedef struct supn_size {
    size_t width, depth;
    int degree;
    supn_fit_index_set index_set;
    size_t parameters;
} supn_size;

#endif
