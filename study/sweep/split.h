/* A user's table, dealt once into the rows that train, validate and test every fit of a sweep. */
#ifndef SUPN_STUDY_SWEEP_SPLIT_H
#define SUPN_STUDY_SWEEP_SPLIT_H

#include "data/lineup.h"
#include "model.h"

#include <supn/sweep.h>

/* The tables hold the inputs, the outputs and any weights, in that order. */
typedef struct supn_split {
    supn_table *training, *validation, *test;
    char name[SUPN_SWEEP_NAME_SIZE]; /* a hash of the values and of the columns' roles */
    supn_lineup lineup;
    size_t input_count;
    double domain[2 * SUPN_MAX_INPUTS]; /* the box that holds the rows of all three tables */
} supn_split;

/* The split must start as {0}. The caller destroys it, even after a failure. */
supn_status supn_split_create(const supn_sweep_options *options, supn_split *split,
                              supn_error *error);
void supn_split_destroy(supn_split *split);
/* Draws `count` training rows at random. With the same seed, a larger count gives the same rows and
   some more. */
supn_status supn_split_draw(const supn_split *split, size_t count, uint64_t seed,
                            supn_table **table, supn_error *error);

#endif
