/* How fast a model is once it is compiled. */
#ifndef SUPN_TIMING_H
#define SUPN_TIMING_H

#include <supn/compile.h>

/* Compiles the model for this processor and times eval_batch on 4096 points of its box: the best
   of several runs, in nanoseconds of the calling thread's CPU time a point. `options` may be NULL.
   Without LLVM it succeeds, and gives NaN. */
SUPN_API supn_status supn_model_time(const supn_model *model, const supn_compile_options *options,
                                     double *nanoseconds, supn_error *error);

#endif
