/* A SUPN as it will be evaluated: without what the tolerance can spare, and with each tanh no more
   general than the range of its argument demands. */
#ifndef SUPN_CODEGEN_PLAN_NEURONS_H
#define SUPN_CODEGEN_PLAN_NEURONS_H

#include "plan/plan.h"
#include "plan/tanh.h"

typedef struct neurons {
    series inner;  /* a polynomial for each neuron */
    double *outer; /* [outputs][inner.count] */
    /* The first `mild_count` neurons may use the cheaper `mild`; `general` serves all. */
    size_t mild_count;
    tanh_form mild, general;
    bool may_fuse;
} neurons;

/* Sets part->details to the part's neurons. */
void neurons_plan(const plan *p, part_plan *part);

#endif
