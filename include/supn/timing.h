/* How fast a model is once it is compiled. */
#ifndef SUPN_TIMING_H
#define SUPN_TIMING_H

#include <supn/compile.h>

/* Compiles the model for this processor, and times its eval_batch on 4096 points of its box. The
   result is the calling thread's CPU time for one point, in the fastest of several runs. `options`
   may be NULL. Without LLVM the call succeeds, and gives NaN. */
SUPN_API supn_status supn_model_time(const supn_model *model, const supn_compile_options *options,
                                     double *nanoseconds, supn_error *error);

#endif
