/* What a search may spend, in seconds of wall time.

   With options->seconds that is the clock. Without, it is counted from operations, at the pace of
   an ordinary core, so that the same table, seed and threads always give the same model. */
#ifndef SUPN_TRAINER_SEARCH_BUDGET_H
#define SUPN_TRAINER_SEARCH_BUDGET_H

#include "cluster/ranks.h"
#include "model.h"

#include "search/request.h"
#include <stdatomic.h>

typedef struct supn_budget {
    const supn_request *options;
    supn_ranks *ranks; /* or NULL; they all go by rank 0's clock, and stop together */
    double began, total;
    double counted;             /* seconds so far, by the count */
    double deadline;            /* on the clock, from `began`; infinite without such a limit */
    supn_fit_progress progress; /* as last known */
    atomic_bool interrupted;
} supn_budget;

/* Without options->seconds, the total is `effort` times the default. */
void supn_budget_start(supn_budget *budget, const supn_request *options, supn_ranks *ranks,
                       double began, double effort);
/* The share of the total that is gone. */
double supn_budget_spent(const supn_budget *budget);
/* The counted seconds that fit in what is left of that share of the total. */
double supn_budget_left(const supn_budget *budget, double share);
/* Under a time limit, work stops when the clock reaches that share. */
void supn_budget_allow(supn_budget *budget, double share);
/* Whether to stop now. In the thread that called the fit, `reporter` also shows the progress. */
bool supn_budget_over(supn_budget *budget, bool reporter);

/* Counted seconds of one core: for so many multiply-adds in BLAS, and for one iteration. */
double supn_budget_operations(double count);
double supn_budget_iteration(double rows, double inputs, double outputs, double width,
                             double terms);

#endif
