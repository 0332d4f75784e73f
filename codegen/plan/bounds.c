#include "plan/bounds.h"

#include "emit/writer.h"
#include "plan/samples.h"
#include "transforms/transforms.h"

#include <float.h>
#include <math.h>

/* The least number of the precision that is not below x. It is not subnormal, since a program that
   flushes those would take it for 0. */
static double rounded_up(const plan *p, double x) {
    const double least = p->single ? FLT_MIN : DBL_MIN;
    if (fabs(x) < least)
        return x > 0 ? least : 0;
    if (!p->single)
        return x;
    if (x > FLT_MAX)
        return INFINITY;
    const float nearest = (float)fmax(x, -FLT_MAX);
    return nearest < x ? nextafterf(nearest, INFINITY) : nearest;
}

void bounds_set_aside(plan *p) {
    supn_model *unbounded = ARENA_NEW(p->arena, 1, supn_model);
    *unbounded = *p->model;
    unbounded->outputs = ARENA_NEW(p->arena, unbounded->output_count, supn_output);
    p->bounds = ARENA_NEW(p->arena, unbounded->output_count, interval);
    for (size_t q = 0; q < unbounded->output_count; q++) {
        supn_output *output = &unbounded->outputs[q];
        *output = p->model->outputs[q];
        /* Subtracting from 0 keeps an upper bound of 0 from becoming -0. */
        const interval within = {output->has_lower ? rounded_up(p, output->lower) : -INFINITY,
                                 output->has_upper ? 0 - rounded_up(p, -output->upper) : INFINITY};
        if (within.low > within.high || within.low == INFINITY || within.high == -INFINITY)
            arena_fail(p->arena, SUPN_ERROR_INPUT,
                       "%s has no normal number within the bounds of the output %s; widen them%s",
                       p->single ? "f32" : "f64", text_quoted(p->arena, output->name),
                       p->single ? ", or use f64" : "");
        p->bounds[q] = within;
        output->has_lower = output->has_upper = false;
    }
    p->model = unbounded;
}

void bounds_narrow_ranges(plan *p) {
    for (size_t q = 0; q < p->model->output_count; q++) {
        const interval whole = transform_output_values(&p->model->outputs[q], p->ranges[q]);
        const double low = fmax(whole.low, p->bounds[q].low);
        const double high = fmin(whole.high, p->bounds[q].high);
        /* An output that is at a bound in every sample has no range left to measure, so it keeps
           the whole one. */
        if (low >= high || (low == whole.low && high == whole.high))
            continue;
        const double a = samples_transformed(p, q, low), b = samples_transformed(p, q, high);
        p->ranges[q] = (interval){fmin(a, b), fmax(a, b)};
    }
}
