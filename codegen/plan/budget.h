/* A part's budget is the error that the tolerance lets it add. Shortcuts spend it. */
#ifndef SUPN_CODEGEN_PLAN_BUDGET_H
#define SUPN_CODEGEN_PLAN_BUDGET_H

#include "plan/plan.h"

/* Dropping neurons or gates, and then terms, may use this much of the budget; tanh gets the rest.
 */
#define BUDGET_NEURON_FRACTION 0.35
#define BUDGET_TERM_FRACTION 0.7

/* Spends error x |sensitivity[j * stride]| on each output j if that keeps every one within
   `fraction` of its budget, and says whether it did. */
bool budget_spend(part_plan *part, double fraction, double error, const double *sensitivity,
                  size_t stride);
/* The largest error that budget_spend would accept with all that is left. */
double budget_left(const part_plan *part, const double *sensitivity);
/* The positions of the values, from the smallest up; equal ones keep their order. */
const size_t *budget_rank(arena *a, double *values, size_t count);
/* Drops the smallest terms of the series, as far as `fraction` of the budget pays for them.
   gain[outputs][s->count] bounds how each output moves with each polynomial. */
series budget_drop_terms(const plan *p, part_plan *part, double fraction, const series *s,
                         const double *gain);
/* Notes what the tolerance has left of a part's terms and of its width, if it took anything.
   `units` says what the width counts. */
void budget_note_remains(const plan *p, const part_plan *part, const char *units, size_t width,
                         size_t terms);

#endif
