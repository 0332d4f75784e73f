/* A gated SUPN, q_0 + sum_n q_n tanh p_n, as it will be evaluated: without what the tolerance can
   spare, and with a tanh no more general than the ranges of the p_n demand. */
#ifndef SUPN_CODEGEN_PLAN_GATES_H
#define SUPN_CODEGEN_PLAN_GATES_H

#include "plan/plan.h"
#include "plan/tanh.h"

typedef struct gates {
    size_t width;
    /* For each output its factors q_1, ..., q_width and then q_0; after those, the p_n. */
    series polynomials;
    tanh_form form;
} gates;

/* The position of the first p_n among the polynomials. */
static inline size_t gates_first_argument(const gates *g) {
    return g->polynomials.count - g->width;
}

/* Sets part->details to the part's gates. */
void gates_plan(const plan *p, part_plan *part);

#endif
