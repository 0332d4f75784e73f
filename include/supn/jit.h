/* Compile a model for this processor, in memory, and call it. Needs LLVM at run time. */
#ifndef SUPN_JIT_H
#define SUPN_JIT_H

#include <supn/compile.h>

typedef struct supn_jit supn_jit;

/* `options` may be NULL; its name, outputs and target are ignored. The model may be destroyed
   afterwards. */
SUPN_API supn_status supn_jit_create(const supn_model *model, const supn_compile_options *options,
                                     supn_jit **jit, supn_error *error);
/* Its functions go with it. */
SUPN_API void supn_jit_destroy(supn_jit *jit);
/* The compiler's warnings, as supn_code_warnings gives them. Read them under f32. */
SUPN_API const char *supn_jit_warnings(const supn_jit *jit);

/* The function of the generated API with that name after the prefix, such as "eval_batch", or NULL
   if there is none. Cast it to its type: those below, or the same with float under f32. */
typedef void (*supn_function)(void);
SUPN_API supn_function supn_jit_function(const supn_jit *jit, const char *name);

typedef void (*supn_eval_function)(const double *x, double *y);
typedef void (*supn_eval_batch_function)(size_t count, const double *x, double *y);
typedef void (*supn_jacobian_function)(const double *x, double *y, double *dydx);

#endif
