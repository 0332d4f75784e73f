/* Weighing the time that code takes against the bytes that it holds. */
#ifndef SUPN_CODEGEN_PLAN_PRICES_H
#define SUPN_CODEGEN_PLAN_PRICES_H

#include "plan/plan.h"

/* Times are for each point, in the multiply-adds of a batch. */
typedef struct expense {
    double batch, one_point, bytes;
} expense;

static inline size_t prices_real_bytes(const plan *p) {
    return p->single ? sizeof(float) : sizeof(double);
}

/* The bytes of the values in the table that the model was fitted to, in the code's precision.
   Infinite if the model records no table, or if pieces were asked for whatever their size. */
double prices_table_bytes(const plan *p);
/* Of evaluating a part as it is planned. */
expense prices_of_part(const plan *p, const part_plan *part);
/* One figure by which to compare ways of evaluating. It is linear in the expense. */
double prices_total(const plan *p, expense e);

#endif
