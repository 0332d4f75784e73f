/* Measure models on the same test rows, and report which to ship. */
#ifndef SUPN_COMPARE_H
#define SUPN_COMPARE_H

#include <supn/fit.h>

typedef struct supn_comparison supn_comparison;

/* Start from supn_compare_options_init. Pointers are borrowed for the call, and may be NULL. */
typedef struct supn_compare_options {
    size_t size;
    const char *const *names;       /* one for each model; by default "model 1", ... */
    const supn_table *outputs_from; /* holds the true outputs, row for row */
    /* If the first model is supn_fit's result for this table and these options, they select the
       rows that gave its recorded errors. */
    const supn_fit_options *fit;
    const char *metric; /* ranks the models: "rms" (default), "max", "relative", "rel_l2", ... */

    /* Non-zero adds a polynomial, an MLP and a KAN of about the first model's size. */
    int baselines;
    const supn_table *train; /* their rows; by default the file in that model's provenance */
    const supn_table *train_outputs_from;
    const char *weights;        /* the name of a column of that table; by default that model's */
    size_t iterations, threads; /* of their fits, as in supn_fit_options */

    const char *command; /* recorded as the way to make the comparison again */
    void (*message)(supn_fit_message kind, const char *line, void *context);
    void *context;

    const char *device; /* that the baselines train on, as in supn_fit_options */
} supn_compare_options;

SUPN_API void supn_compare_options_init(supn_compare_options *options, size_t size);
/* The first model sets the columns and their transforms. The others must give its outputs from
   among its inputs. The models must outlive the comparison; the tables need not. */
SUPN_API supn_status supn_compare(const supn_model *const *models, size_t count,
                                  const supn_table *table, const supn_compare_options *options,
                                  supn_comparison **comparison, supn_error *error);
SUPN_API void supn_comparison_destroy(supn_comparison *comparison);

/* The models in the order given, then the baselines. */
SUPN_API size_t supn_comparison_count(const supn_comparison *comparison);
SUPN_API const supn_model *supn_comparison_model(const supn_comparison *comparison, size_t model);
SUPN_API const char *supn_comparison_name(const supn_comparison *comparison, size_t model);
/* That of all the model's parts, or "mixed". */
SUPN_API const char *supn_comparison_family(const supn_comparison *comparison, size_t model);
/* As the model records it, and as supn_model_time gives it. Either is NaN if unknown. */
SUPN_API double supn_comparison_training_seconds(const supn_comparison *comparison, size_t model);
SUPN_API double supn_comparison_nanoseconds(const supn_comparison *comparison, size_t model);

/* The name of a metric, or NULL past the last. */
SUPN_API const char *supn_compare_metric(size_t position);
/* NaN for an unknown metric. Outputs are in the first model's order. */
SUPN_API double supn_comparison_error(const supn_comparison *comparison, size_t model,
                                      size_t output, const char *metric);
/* 1 if there are other models, and none has a lower error. */
SUPN_API int supn_comparison_is_best(const supn_comparison *comparison, size_t model, size_t output,
                                     const char *metric);
/* The model whose worst output has the least error. */
SUPN_API size_t supn_comparison_best(const supn_comparison *comparison);
SUPN_API const char *supn_comparison_verdict(const supn_comparison *comparison);
/* What was measured on, such as "500 test rows of t.csv". */
SUPN_API const char *supn_comparison_source(const supn_comparison *comparison);
/* Every figure as JSON text, which the caller frees. */
SUPN_API supn_status supn_comparison_json(const supn_comparison *comparison, char **text,
                                          supn_error *error);
/* One self-contained HTML file, written whole or not at all. */
SUPN_API supn_status supn_comparison_report(const supn_comparison *comparison, const char *path,
                                            supn_error *error);

/* Estimates Sobol's indices first[Q][D] and total[Q][D] from `samples` * (D + 2) evaluations, for
   independent inputs that are uniform on the box. Inputs and outputs are taken after their
   transforms. A constant output has indices of 0. */
SUPN_API supn_status supn_model_sobol(const supn_model *model, size_t samples, double *first,
                                      double *total, supn_error *error);

#endif
