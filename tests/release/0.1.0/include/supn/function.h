/* Fit a model to a function that can be called, choosing where to call it. */
#ifndef SUPN_FUNCTION_H
#define SUPN_FUNCTION_H

#include <supn/fit.h>

/* Start from supn_function_options_init. Pointers are borrowed for the call. */
typedef struct supn_function_options {
    size_t size;

    /* x[inputs] -> y[outputs], in the calling thread. Non-zero, or a y that is not finite, fails
       the fit. */
    int (*function)(const double *x, double *y, void *context);
    void *context;
    size_t inputs, outputs;
    const double *domain; /* [inputs][2]: each input's min and max */
    double tolerance;     /* for each output, by fit->metric */

    const char *const *names; /* [inputs + outputs], or NULL for "column1", "column2", ... */
    const int *log;           /* [inputs + outputs]: non-zero for log space; or NULL for none */
    size_t most_calls;        /* 20,000 by default */
    /* For each round's fit, or NULL. Its columns, tables, logs, box, tolerance and checkpoint are
     * ignored. */
    const supn_fit_options *fit;
} supn_function_options;

SUPN_API void supn_function_options_init(supn_function_options *options, size_t size);
/* Fits, tests the model at new points all over the box, and while it misses the tolerance adds
   those points and more around the worst of them. The recorded errors are the last test's. Running
   out of calls still succeeds: see supn_fit_missed_tolerance. */
SUPN_API supn_status supn_fit_function(const supn_function_options *options, supn_model **model,
                                       supn_error *error);

#endif
