/* Rows to fit, and other rows that tell how good the model is. */
#ifndef SUPN_CORPUS_TRIAL_H
#define SUPN_CORPUS_TRIAL_H

#include "cases.h"

#include <stdint.h>
#include <supn/table.h>

/* Both tables have the inputs first, and then one output. */
typedef struct corpus_trial {
    size_t inputs;
    supn_table *rows, *truth;
} corpus_trial;

/* The caller destroys the trial after either of these, even if it fails. */

/* The truth is the function, without noise, at random points of its whole range. The seed draws
 * those, and whatever is random about the rows. */
supn_status corpus_trial_generate(const corpus_case *source, uint64_t seed, corpus_trial *trial,
                                  supn_error *error);
/* Splits a table, whose columns are chosen as a fit chooses them. The truth is every fifth inner
 * level of each input that is stepped through seven or more; or without one, a fifth of the rows.
 */
supn_status corpus_trial_hold_out(const supn_table *table, uint64_t seed, corpus_trial *trial,
                                  supn_error *error);
void corpus_trial_destroy(corpus_trial *trial);

#endif
