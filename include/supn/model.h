/* Load, save and evaluate models. A model is a function from D inputs to Q outputs, fitted on a
   box: a range for each input. It never changes, so threads may share it. <supn/inspect.h> tells
   more about a model. */
#ifndef SUPN_MODEL_H
#define SUPN_MODEL_H

#include <stddef.h>
#include <supn/status.h>

typedef struct supn_model supn_model;

/* The most inputs and outputs that a model can have, and the highest degree in one input. */
enum { SUPN_MAX_INPUTS = 256, SUPN_MAX_OUTPUTS = 4096, SUPN_MAX_DEGREE = 10000 };

/* What a model returns outside its box. An input that is NaN always gives outputs that are NaN. */
typedef enum supn_outside {
    SUPN_OUTSIDE_CLAMP = 0, /* the value at the nearest point of the box */
    SUPN_OUTSIDE_NAN = 1,
    SUPN_OUTSIDE_LINEAR = 2 /* the tangent plane at that point, in the user's units */
} supn_outside;

/* The path "-" is standard input. */
SUPN_API supn_status supn_model_load(const char *path, supn_model **model, supn_error *error);
/* Reads a model from text[length], the contents of a model file. Messages call the text
   `origin`. */
SUPN_API supn_status supn_model_parse(const char *text, size_t length, const char *origin,
                                      supn_model **model, supn_error *error);
/* Replaces the file whole, or leaves it as it was. The path "-" is standard output. */
SUPN_API supn_status supn_model_save(const supn_model *model, const char *path, supn_error *error);
/* The text of the model's file, which supn_model_parse reads. The caller frees it with free(). */
SUPN_API supn_status supn_model_print(const supn_model *model, char **text, supn_error *error);
SUPN_API void supn_model_destroy(supn_model *model);

SUPN_API size_t supn_model_input_count(const supn_model *model);
SUPN_API size_t supn_model_output_count(const supn_model *model);
SUPN_API size_t supn_model_parameter_count(const supn_model *model);
SUPN_API const char *supn_model_input_name(const supn_model *model, size_t input);
SUPN_API const char *supn_model_output_name(const supn_model *model, size_t output);
SUPN_API void supn_model_input_range(const supn_model *model, size_t input, double *min,
                                     double *max);
/* The error that the fit measured for an output, by the metric "rms", "max", "relative", "rel_l2"
   or "rel_linf". It is NaN if the model records none. */
SUPN_API double supn_model_recorded_error(const supn_model *model, size_t output,
                                          const char *metric);
/* 1 when x[D] lies in the box, faces included. */
SUPN_API int supn_model_contains(const supn_model *model, const double *x);

/* An evaluator computes a model's values without compiling it, so it needs no LLVM. It holds work
   space, so each thread needs its own. The model must outlive it. */
typedef struct supn_evaluator supn_evaluator;

/* `derivatives` is the highest order that will be asked for: 0, 1 or 2. */
SUPN_API supn_status supn_evaluator_create(const supn_model *model, int derivatives,
                                           supn_outside outside, supn_evaluator **evaluator,
                                           supn_error *error);
/* Evaluates the model at the point x[D], giving its outputs y[Q], its Jacobian dydx[Q][D] and its
   Hessians d2ydx2[Q][D][D], all in the user's units. Either array of derivatives may be NULL, and
   must be if its order is higher than the evaluator was created for. */
SUPN_API void supn_evaluator_run(supn_evaluator *evaluator, const double *x, double *y,
                                 double *dydx, double *d2ydx2);
/* The same for `count` points, which follow one another in each array: x[count][D], y[count][Q],
   dydx[count][Q][D] and d2ydx2[count][Q][D][D]. */
SUPN_API void supn_evaluator_run_batch(supn_evaluator *evaluator, size_t count, const double *x,
                                       double *y, double *dydx, double *d2ydx2);
SUPN_API void supn_evaluator_destroy(supn_evaluator *evaluator);

#endif
