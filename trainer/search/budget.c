#include "search/budget.h"

#include "clock.h"
#include "search/tuning.h"

#include <math.h>

static bool is_timed(const supn_budget *budget) {
    return budget->request->seconds > 0;
}

void supn_budget_start(supn_budget *budget, const supn_request *request) {
    *budget = (supn_budget){.request = request,
                            .began = request->began,
                            .total = request->seconds > 0 ? request->seconds
                                                          : request->effort * DEFAULT_SECONDS,
                            .progress = {.training_error = NAN, .validation_error = NAN}};
    supn_budget_allow(budget, 1);
}

static double elapsed(const supn_budget *budget) {
    return supn_ranks_first(budget->request->ranks, supn_clock() - budget->began);
}

double supn_budget_spent(const supn_budget *budget) {
    return (is_timed(budget) ? elapsed(budget) : budget->counted) / budget->total;
}

/* Seconds on the clock for each one counted. */
static double pace(const supn_budget *budget) {
    return (elapsed(budget) + PACE_PRIOR_SECONDS) / (budget->counted + PACE_PRIOR_SECONDS);
}

double supn_budget_left(const supn_budget *budget, double fraction) {
    const double left = fmax(fraction - supn_budget_spent(budget), 0) * budget->total;
    return is_timed(budget) ? left / fmin(pace(budget), SLOWEST_PACE) : left;
}

void supn_budget_allow(supn_budget *budget, double fraction) {
    budget->deadline = is_timed(budget) ? fraction * budget->total : INFINITY;
}

bool supn_budget_over(supn_budget *budget, bool reporter) {
    const supn_reporter *caller = &budget->request->reporter;
    const double seconds = elapsed(budget);
    if (reporter && caller->progress) {
        budget->progress.seconds = seconds;
        budget->progress.seconds_left = fmax(budget->total - seconds, 0);
        if (caller->progress(&budget->progress, caller->context))
            budget->interrupted = true;
    }
    if (supn_ranks_any(budget->request->ranks, budget->interrupted))
        budget->interrupted = true;
    return budget->interrupted || seconds >= budget->deadline;
}

double supn_budget_operations(double count) {
    return count / OPERATIONS_PER_SECOND;
}
