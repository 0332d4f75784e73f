#include "search/budget.h"

#include "clock.h"

#include <math.h>

static const double DEFAULT_SECONDS = 36, OPERATIONS_PER_SECOND = 6.5e9;

void supn_budget_start(supn_budget *budget, const supn_request *options, supn_ranks *ranks,
                       double began, double effort) {
    *budget =
        (supn_budget){.options = options,
                      .ranks = ranks,
                      .began = began,
                      .total = options->seconds > 0 ? options->seconds : effort * DEFAULT_SECONDS,
                      .progress = {.training_error = NAN, .validation_error = NAN}};
    supn_budget_allow(budget, 1);
}

static double elapsed(const supn_budget *budget) {
    return supn_ranks_first(budget->ranks, supn_clock() - budget->began);
}

double supn_budget_spent(const supn_budget *budget) {
    const bool timed = budget->options->seconds > 0;
    return (timed ? elapsed(budget) : budget->counted) / budget->total;
}

/* Seconds on the clock for each one counted. */
static double pace(const supn_budget *budget) {
    return (elapsed(budget) + 0.1) / (budget->counted + 0.1);
}

double supn_budget_left(const supn_budget *budget, double share) {
    const double left = fmax(share - supn_budget_spent(budget), 0) * budget->total;
    return budget->options->seconds > 0 ? left / fmin(pace(budget), 8) : left;
}

void supn_budget_allow(supn_budget *budget, double share) {
    budget->deadline = budget->options->seconds > 0 ? share * budget->total : INFINITY;
}

bool supn_budget_over(supn_budget *budget, bool reporter) {
    const supn_request *options = budget->options;
    const double seconds = elapsed(budget);
    if (reporter && options->reporter.progress) {
        budget->progress.seconds = seconds;
        budget->progress.seconds_left = fmax(budget->total - seconds, 0);
        if (options->reporter.progress(&budget->progress, options->reporter.context))
            budget->interrupted = true;
    }
    if (supn_ranks_any(budget->ranks, budget->interrupted))
        budget->interrupted = true;
    return budget->interrupted || seconds >= budget->deadline;
}

double supn_budget_operations(double count) {
    return count / OPERATIONS_PER_SECOND;
}

/* The normal matrix by the cheaper route, some five passes, and two factorisations. */
double supn_budget_iteration(double rows, double inputs, double outputs, double width,
                             double terms) {
    const double size = width * (terms + outputs), features = width * (terms + 1);
    const double sums = fmin(exp2(inputs) * terms, terms * (terms + 1) / 2);
    const double moments = width * width * (sums / 2 + terms + 20) + 12 * sums;
    const double normal = fmin(features * (features / 2 + 12), moments);
    const double passes = 12 * size + 150 * width + 40 * terms + 200;
    return supn_budget_operations(rows * (normal + passes) + size * size * (size / 3 + 60) + 3e5);
}
