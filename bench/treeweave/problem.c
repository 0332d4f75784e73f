#include "problem.h"

#include "order.h"
#include "random.h"

#include <math.h>
#include <string.h>

void problem_prepare(const char *target, problem *p) {
    p->target = supn_target_find(target);
    supn_random random = {1};
    for (size_t k = 0; k < POINTS; k++)
        p->x[0][k] = k < 2 ? problem_domain[k]
                           : supn_random_uniform(&random, problem_domain[0], problem_domain[1]);
    memcpy(p->x[1], p->x[0], sizeof p->x[0]);
    supn_order_values(p->x[1], POINTS);
    double least = INFINITY, most = -INFINITY;
    for (size_t k = 0; k < POINTS; k++) {
        for (size_t order = 0; order < 2; order++)
            p->expected[order][k] = p->target->evaluate(&p->x[order][k]);
        least = fmin(least, p->expected[0][k]);
        most = fmax(most, p->expected[0][k]);
    }
    p->range = most - least;
}

void trial_run(void *context) {
    const trial *t = context;
    t->of->run(t->of, t->on->x[t->sorted], t->on->y);
}

double trial_error(trial *t) {
    problem *p = t->on;
    for (size_t k = 0; k < POINTS; k++)
        p->y[k] = NAN;
    trial_run(t);
    double worst = 0;
    for (size_t k = 0; k < POINTS; k++)
        worst = isnan(p->y[k]) ? INFINITY : fmax(worst, fabs(p->y[k] - p->expected[t->sorted][k]));
    return worst / p->range;
}
