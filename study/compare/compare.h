/* What a comparison holds. The first model sets the D inputs and Q outputs, and their order. */
#ifndef SUPN_STUDY_COMPARE_H
#define SUPN_STUDY_COMPARE_H

#include "errors.h"
#include "model.h"
#include "text.h"

#include <supn/compare.h>

/* The rows that have no missing value. The columns are the inputs, the outputs and any weights,
   named as in the first model. `lines` gives each row's line in the user's file. */
typedef struct supn_compared_rows {
    supn_table *table;
    size_t count, *lines;
} supn_compared_rows;

/* One of the models that are compared, with its results. */
typedef struct supn_entry {
    char *name;
    const supn_model *model;
    supn_model *baseline;        /* the same model, if the comparison owns it */
    size_t *inputs;              /* the column of each of the model's inputs */
    size_t *outputs;             /* [Q]: the model's output for each column */
    double *predicted;           /* [Q][rows] */
    supn_errors *errors;         /* [Q] */
    double seconds, nanoseconds; /* to train it, and to evaluate one point; NaN if unknown */
    double seen;                 /* about how many of the rows it was trained on, or NaN */
    size_t outside;              /* rows beyond the box */
} supn_entry;

struct supn_comparison {
    const supn_model *first;
    supn_compared_rows rows;
    supn_entry *entries;
    size_t count, best;
    supn_metric metric; /* that ranks them */
    supn_text source, verdict;
    json_t *command, *notes, *warnings; /* a string or NULL, and two arrays of strings */
    supn_compare_options options;       /* valid during supn_compare only */
};

/* Keeps a note or a warning for the report, and passes it to the caller's `message`. */
supn_status supn_compare_say(supn_comparison *comparison, supn_fit_message kind, supn_error *error,
                             const char *format, ...) SUPN_PRINTF(4, 5);
/* Gathers the rows that have a value in each of the first model's columns. For `training` they keep
   their weights. The caller destroys `rows`, even after a failure. */
supn_status supn_compare_gather(supn_comparison *comparison, const supn_table *table,
                                const supn_table *outputs_from, bool training,
                                supn_compared_rows *rows, supn_error *error);
/* Gathers in the same way the rows that a fit with these options holds out to measure its
   errors. */
supn_status supn_compare_gather_held_out(const supn_table *table, const supn_fit_options *fit,
                                         supn_compared_rows *rows, supn_error *error);
void supn_compare_rows_destroy(supn_compared_rows *rows);
/* Appends at most SUPN_BASELINE_COUNT entries, each with its name and model. */
enum { SUPN_BASELINE_COUNT = 3 };
supn_status supn_compare_fit_baselines(supn_comparison *comparison, supn_error *error);

/* The entry's error in its worst output, by the ranking metric. NaN counts as infinite. */
double supn_compare_worst(const supn_comparison *comparison, size_t entry);
/* Whether no other entry has a lower error. */
bool supn_compare_is_best(const supn_comparison *comparison, size_t entry, size_t output,
                          supn_metric metric);
/* The family of the model's parts, or "mixed". */
const char *supn_compare_family(const supn_model *model);

#endif
