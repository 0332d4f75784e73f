/* The spread of a result over seeds. */
#include "order.h"
#include "sweep/plan.h"

#include <math.h>

static supn_sweep_spread spread(size_t count, double *values) {
    double mean = 0, squares = 0;
    supn_order_values(values, count); /* a NaN is the worst of results */
    for (size_t i = 0; i < count; i++)
        mean += values[i] / count;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return (supn_sweep_spread){.median = (values[(count - 1) / 2] + values[count / 2]) / 2,
                               .min = values[0],
                               .max = values[count - 1],
                               .mean = mean,
                               .deviation = count > 1 ? sqrt(squares / (count - 1)) : NAN};
}

size_t supn_sweep_summarize(const supn_sweep *sweep, size_t first, supn_sweep_summary *summary) {
    double l2[SUPN_SWEEP_MOST_SEEDS], linf[SUPN_SWEEP_MOST_SEEDS], rms[SUPN_SWEEP_MOST_SEEDS],
        seconds[SUPN_SWEEP_MOST_SEEDS];
    size_t fit = first, count = 0;
    *summary =
        (supn_sweep_summary){.fit = supn_sweep_fit_at(sweep, first), .evaluation_nanoseconds = NAN};
    do {
        const supn_sweep_outcome *outcome = supn_sweep_result(sweep, fit);
        if (!outcome)
            continue;
        l2[count] = outcome->rel_l2;
        linf[count] = outcome->rel_linf;
        rms[count] = outcome->rms;
        seconds[count++] = outcome->training_seconds;
        summary->parameters = outcome->parameters;
        summary->evaluation_nanoseconds =
            fmin(summary->evaluation_nanoseconds, outcome->evaluation_nanoseconds);
    } while (++fit < supn_sweep_fit_count(sweep) && supn_sweep_fit_at(sweep, fit)->seed != 0);
    summary->seeds = count;
    if (count) {
        summary->rel_l2 = spread(count, l2);
        summary->rel_linf = spread(count, linf);
        summary->rms = spread(count, rms);
        summary->training_seconds = spread(count, seconds);
    }
    return fit;
}
