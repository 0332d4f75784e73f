/* The error that a caller of f32 code sees. The caller means a point in doubles and passes it in
   floats, so the results are held against the reference at the point that was meant. */
#ifndef SUPN_CODEGEN_SINGLE_H
#define SUPN_CODEGEN_SINGLE_H

#include "ir/ir.h"
#include "plan/plan.h"

/* The largest error found in output q, over its range, after its transform. The compiled outputs at
   the plan's samples are y[samples][Q]. Warns of an error that is large, or that exceeds the
   tolerance, and names its cause. */
double single_judge_output(const plan *p, const double *y, size_t q);
/* The largest error found in the module's derivatives of order 1 or 2, over the largest of them or
   the output's range if that is more, with inputs scaled to [-1, 1] and after any log. Warns of a
   large error, and fails if a derivative overflows. */
double single_judge_derivatives(const plan *p, const ir_module *module, int order);
/* Warns of inputs and outputs so small that a processor which flushes subnormals spoils them. */
void single_judge_subnormals(const plan *p);

#endif
