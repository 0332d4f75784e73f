/* Many fits, over families, sizes, seeds and sample counts.

   A sweep is a numbered list of fits and a file of results. supn_sweep_run does the remaining fits
   on this machine's cores. To deal them out in another way, use its three steps: supn_sweep_result
   tells what remains, supn_sweep_measure does one fit, and supn_sweep_record keeps the result. */
#ifndef SUPN_SWEEP_H
#define SUPN_SWEEP_H

#include <supn/fit.h>

/* Start from supn_sweep_options_init. Pointers are borrowed for the call to supn_sweep_create, and
   may be NULL. A list has commas between its items, and a list of numbers may hold ranges: "2-5".
 */
typedef struct supn_sweep_options {
    size_t size;

    /* What to fit: one of these three. */
    const supn_table *table; /* about a fifth of its rows test, and a fifth of the rest validate */
    const char *targets;     /* see supn_sample_target */
    const char *study;       /* "quick" or "full": the SUPN paper's experiments */

    const char *inputs, *outputs, *weights, *log; /* the table's columns, as in supn_fit_options */
    const char *experiments;                      /* of the study; by default all */

    /* For a table or targets. Each family takes the lists that apply to it. */
    const char *families;   /* default "supn" */
    const char *widths;     /* default "3,5,9" */
    const char *degrees;    /* default "2,4,8" */
    const char *depths;     /* default "1,2" */
    const char *index_sets; /* default "total" */
    const char *optimizers; /* default "lm" */
    const char *designs;    /* of a target's training points; by default the paper's */
    const char *counts;     /* of training points; by default the paper's, or all the table's */
    size_t seeds;           /* they run from 0; default 5 */
    size_t iterations;      /* 0 to have them chosen */

    /* A file of JSON lines, which the sweep appends to and locks. Fits found there are done. With
       NULL the results stay in memory. */
    const char *results;

    /* Gets the columns that were chosen and the rows that were left out, as in supn_fit_options. */
    void (*message)(supn_fit_message kind, const char *line, void *context);
    void *context;
} supn_sweep_options;

enum { SUPN_SWEEP_NAME_SIZE = 32 };

/* All that decides a result. What does not apply is "" or 0. */
typedef struct supn_sweep_fit {
    char experiment[SUPN_SWEEP_NAME_SIZE];
    char target[SUPN_SWEEP_NAME_SIZE]; /* for a table, "table-" and a hash of what is fitted */
    char family[SUPN_SWEEP_NAME_SIZE], index_set[SUPN_SWEEP_NAME_SIZE];
    char optimizer[SUPN_SWEEP_NAME_SIZE], design[SUPN_SWEEP_NAME_SIZE];
    size_t width, degree, depth;
    size_t count;      /* of training points; a grid is the largest within it */
    size_t test_count; /* of a target; a quarter as many validate. 0 for the paper's grids */
    size_t iterations;
    uint64_t seed;
} supn_sweep_fit;

/* Plain data, fit to be sent between processes. Errors are the worst output's, on the test rows. */
typedef struct supn_sweep_outcome {
    size_t parameters;
    double rel_l2, rel_linf, rms;
    double training_seconds;       /* of CPU time */
    double evaluation_nanoseconds; /* by supn_model_time, for seed 0; or NaN */
} supn_sweep_outcome;

typedef struct supn_sweep_spread {
    double median, min, max, mean, deviation; /* the sample standard deviation; NaN for one seed */
} supn_sweep_spread;

/* The finished fits among some that differ only in their seed. */
typedef struct supn_sweep_summary {
    const supn_sweep_fit *fit; /* that of seed 0 */
    size_t seeds, parameters;  /* with no seeds, nothing below is set */
    supn_sweep_spread rel_l2, rel_linf, rms, training_seconds;
    double evaluation_nanoseconds;
} supn_sweep_summary;

typedef struct supn_sweep supn_sweep;

SUPN_API void supn_sweep_options_init(supn_sweep_options *options, size_t size);
/* The same options give the same list of fits. */
SUPN_API supn_status supn_sweep_create(const supn_sweep_options *options, supn_sweep **sweep,
                                       supn_error *error);
SUPN_API void supn_sweep_destroy(supn_sweep *sweep);

SUPN_API size_t supn_sweep_fit_count(const supn_sweep *sweep);
SUPN_API const supn_sweep_fit *supn_sweep_fit_at(const supn_sweep *sweep, size_t fit);
/* NULL while the fit remains to be done. */
SUPN_API const supn_sweep_outcome *supn_sweep_result(const supn_sweep *sweep, size_t fit);
/* Does one fit on one thread; any number may run at once. `progress` may be NULL, and is as in
   supn_fit_options: do not record a fit that it has cut short. */
SUPN_API supn_status supn_sweep_measure(const supn_sweep *sweep, size_t fit,
                                        int (*progress)(const supn_fit_progress *, void *),
                                        void *context, supn_sweep_outcome *outcome,
                                        supn_error *error);
/* The result is on disk when this returns. One thread at a time. */
SUPN_API supn_status supn_sweep_record(supn_sweep *sweep, size_t fit,
                                       const supn_sweep_outcome *outcome, supn_error *error);

/* Does the remaining fits, `threads` at a time (0 for all cores). A fit that fails remains, and
   holds up no other; the first failure is returned at the end. `progress`, if not NULL, is called
   often, in the calling thread; non-zero drops the fits under way and ends the run. */
SUPN_API supn_status supn_sweep_run(supn_sweep *sweep, size_t threads,
                                    int (*progress)(size_t done, size_t total, void *context),
                                    void *context, supn_error *error);

/* The same over several ranks, which all call it; only rank 0's sweep should have a results file.
   Each does `threads` fits at a time. */
SUPN_API supn_status supn_sweep_run_ranks(supn_sweep *sweep, const supn_communicator *communicator,
                                          size_t threads,
                                          int (*progress)(size_t done, size_t total, void *context),
                                          void *context, supn_error *error);

/* Summarises the seeds that begin at fit `first`, and gives the fit after them. Start from 0. */
SUPN_API size_t supn_sweep_summarize(const supn_sweep *sweep, size_t first,
                                     supn_sweep_summary *summary);
/* All the summaries, as `supn sweep --json` prints them. The caller frees the text. */
SUPN_API supn_status supn_sweep_json(const supn_sweep *sweep, char **text, supn_error *error);

/* Writes the finished fits' figures as one self-contained HTML file. */
SUPN_API supn_status supn_sweep_report(const supn_sweep *sweep, const char *path,
                                       supn_error *error);

#endif
