/* A user's table, dealt once into the rows that train, validate and test every fit of a sweep. */
#ifndef SUPN_STUDY_SWEEP_SPLIT_H
#define SUPN_STUDY_SWEEP_SPLIT_H

#include "data/lineup.h"
#include "model.h"

#include <supn/sweep.h>

/* The tables hold the inputs, the outputs and any weights, in that order. */
typedef struct supn_split {
    supn_table *training, *validation, *test;
    char name[SUPN_SWEEP_NAME_SIZE]; /* changes with the values, and with the columns' parts */
    supn_lineup lineup;
    size_t input_count;
    double domain[2 * SUPN_MAX_INPUTS]; /* around all three */
} supn_split;

/* Starts from {0}. The caller destroys the split either way. */
supn_status supn_split_create(const supn_sweep_options *options, supn_split *split,
                              supn_error *error);
void supn_split_destroy(supn_split *split);
/* `count` training rows at random. For one seed, a larger count only adds rows. */
supn_status supn_split_draw(const supn_split *split, size_t count, uint64_t seed,
                            supn_table **table, supn_error *error);

#endif
