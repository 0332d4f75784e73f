/* Fit a model to a table. Any number of fits may run at once, in different threads. */
#ifndef SUPN_FIT_H
#define SUPN_FIT_H

#include <stdint.h>
#include <supn/communicator.h>
#include <supn/table.h>

typedef enum supn_fit_index_set {
    SUPN_FIT_INDEX_SET_AUTO = 0,
    SUPN_FIT_INDEX_SET_TOTAL = 1,      /* sum m_i <= degree */
    SUPN_FIT_INDEX_SET_HYPERBOLIC = 2, /* prod (m_i + 1) <= degree + 1 */
    SUPN_FIT_INDEX_SET_TENSOR = 3,     /* max m_i <= degree */
    SUPN_FIT_INDEX_SET_ADAPTIVE = 4    /* a lower set, grown where it lowers the error */
} supn_fit_index_set;

typedef enum supn_fit_message {
    SUPN_FIT_NOTE = 0,    /* what the fit chose or left out */
    SUPN_FIT_WARNING = 1, /* what may make the model wrong */
    SUPN_FIT_TRACE = 2    /* a step of the search; sent only if `trace` is set */
} supn_fit_message;

/* Errors here are RMS errors over all outputs, each in units of its standard deviation. */
typedef struct supn_fit_progress {
    size_t iteration;
    double seconds;
    double seconds_left;     /* an estimate; NaN at the start */
    double training_error;   /* of the best model so far */
    double validation_error; /* likewise; NaN when there are no such rows */
} supn_fit_progress;

/* A fit ends by training on all its rows, after which no row can test the model. These are the
 * model as it was with some rows held out, and those rows: their inputs, outputs and any weights.
 * The caller destroys both. They are NULL if the fit fails. */
typedef struct supn_fit_trial {
    supn_model *model;
    supn_table *rows;
} supn_fit_trial;

/* Start from supn_fit_options_init. Pointers are borrowed for the call, and may be NULL. */
typedef struct supn_fit_options {
    size_t size;

    /* Columns, as supn_table_select reads them. By default the last numeric column is the output,
       and the other numeric ones are inputs. */
    const char *inputs, *outputs;
    const char *weights; /* one column of sample or quadrature weights */
    const char *log;     /* fitted in log space; or "none"; by default those that span decades */
    /* Holds the outputs, row for row: all its numeric columns, or those that `outputs` names.
       Elsewhere its columns count on from the first table's. */
    const supn_table *outputs_from;
    /* Four fifths of these rows steer the fit and the rest measure it. By default a seventh of
       the table is held out for each purpose. */
    const supn_table *validation;
    const double *domain; /* [domain_count][2]: each input's min and max */
    size_t domain_count;  /* 0 for the box of the data */

    size_t width; /* 0 to have it chosen */
    int degree;   /* -1 to have it chosen */
    supn_fit_index_set index_set;

    size_t iterations; /* 0 to have it chosen, and to stop when progress does */
    double seconds;    /* a wall-clock budget, or 0 */
    uint64_t seed;
    size_t threads; /* 0 for OpenMP's default, which is all cores */

    const char *command; /* recorded in the model as the way to make it again */
    /* Both are called in the calling thread. `message` gets what was chosen or left out, a line at
       a time. `progress` is called after each iteration; non-zero ends the fit, which still
       succeeds with the best model so far. */
    void (*message)(supn_fit_message kind, const char *line, void *context);
    int (*progress)(const supn_fit_progress *progress, void *context);
    void *context;

    /* Each list begins with the default. An option that does not apply to the family is refused. */
    const char *family; /* "supn", "poly", "mlp" or "kan" */
    const char *
        optimizer; /* "lm", "trust-region", "adam" or "lbfgs"; for "poly", "lm" is a direct solve */
    const char *init;  /* "random"; or for "supn", "constructive" or "constructive-max" */
    size_t depth;      /* hidden layers of "mlp" and "kan"; 0 to have it chosen */
    size_t parameters; /* about how many the sizes left open should give; 0 to go by the rows */

    double tolerance;   /* the held-out error to reach in each output; 0 for none */
    const char *metric; /* that it is judged by: "rms", "max" or "relative" */

    const char *device; /* "cpu", which is the default; "cuda"; or "cuda:N" for GPU number N */

    /* Every rank calls supn_fit with the same table and options, sums over its share of the rows,
       and gets the same model or the same error. `progress` on any rank can end the fit. */
    const supn_communicator *communicator;
    const char *checkpoint; /* a file to save the fit in as it goes; new, unless it is resumed */
    size_t resume;          /* non-zero to go on from that file, if it is there */

    /* "COL=KIND,...", where KIND is none, log, asinh, asinh:SCALE or reciprocal. The other columns'
       transforms are chosen by the fit, or by `log` if that is given. */
    const char *transform;
    size_t trace; /* non-zero to be told what the search tries, keeps and drops, and why */

    /* "OUT=LO:HI,...": the output stays within these, and either end may be left out. An output
     * that is not named keeps its sign, if it has only one in the table. "none" bounds no output.
     */
    const char *bounds;
    /* If not NULL, this receives the evidence behind the recorded errors. */
    supn_fit_trial *trial;
} supn_fit_options;

/* supn_fit_options_init(&options, sizeof options) */
SUPN_API void supn_fit_options_init(supn_fit_options *options, size_t size);
/* The same table, options and machine give the same weights, unless `seconds` or `progress` ends
   the fit. The model records its errors: see supn_model_recorded_error. */
SUPN_API supn_status supn_fit(const supn_table *table, const supn_fit_options *options,
                              supn_model **model, supn_error *error);

/* 1 if the model's fit was given a tolerance and missed it; such a fit still succeeds. */
SUPN_API int supn_fit_missed_tolerance(const supn_model *model);
/* Estimates how many of the table's rows lie at points that the model was trained on. NaN when
   there is no telling: the model records none, or the table is too short for its sample of them. */
SUPN_API supn_status supn_fit_rows_seen(const supn_model *model, const supn_table *table,
                                        double *rows, supn_error *error);

/* OpenBLAS falls back to slow kernels on a CPU that is newer than itself. This switches it to the
   best that the CPU can run, unless OPENBLAS_CORETYPE is set, and gives the name of those in use.
   It affects the whole process: call it before any other thread starts. */
SUPN_API const char *supn_blas_tune(void);

#endif
