/* What a comparison holds. D, Q, and the order of the columns are the first model's. */
#ifndef SUPN_STUDY_COMPARE_H
#define SUPN_STUDY_COMPARE_H

#include "data/metrics.h"
#include "text.h"

#include <supn/compare.h>

/* Complete rows, under the first model's names: the inputs, the outputs, and any weights. */
typedef struct supn_compared_rows {
    supn_table *table;
    size_t count, *lines;
} supn_compared_rows;

typedef struct supn_entry {
    char *name;
    const supn_model *model;
    supn_model *baseline;              /* the same model, if the comparison owns it */
    size_t *inputs;                    /* the column of each of the model's inputs */
    size_t *outputs;                   /* [Q]: the model's output for each column */
    double *predicted;                 /* [Q][rows] */
    supn_errors *errors;               /* [Q] */
    double seconds, nanoseconds, seen; /* NaN where unknown */
    size_t outside;                    /* rows beyond the box */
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

/* Keeps the line for the report, and passes it to the caller. */
supn_status supn_compare_say(supn_comparison *comparison, supn_fit_message kind, supn_error *error,
                             const char *format, ...) SUPN_PRINTF(4, 5);
/* The rows that have a value in each of the first model's columns, and for `training` their
   weights. The caller destroys them either way. */
supn_status supn_compare_gather(supn_comparison *comparison, const supn_table *table,
                                const supn_table *outputs_from, bool training,
                                supn_compared_rows *rows, supn_error *error);
/* Likewise, the rows that gave the recorded errors of a fit to the table. */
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
