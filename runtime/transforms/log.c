/* The natural logarithm, for a positive variable that spans decades. */
#include "transform.h"

#include <math.h>

static bool admits(double min, double max) {
    (void)max;
    return min > 0;
}

static double forward(double x, double scale) {
    (void)scale;
    return log(x);
}

static double inverse(double u, double scale) {
    (void)scale;
    return exp(u);
}

static double distance(double x, double from, double scale) {
    (void)scale;
    const double excess = (x - from) / from;
    return isfinite(excess) && excess > -0.5 ? log1p(excess) : log(x) - log(from);
}

/* The step is taken in two halves, since exp(step) may overflow where the result does not. */
static double advance(double from, double step, double scale) {
    (void)scale;
    return from * exp(step / 2) * exp(step / 2);
}

static supn_stretch stretch(double x, double scale) {
    (void)scale;
    return (supn_stretch){x, 1, 1};
}

const supn_transform_methods supn_transform_log = {
    .name = "log",
    .version = 1,
    .spans_decades = true,
    .residual = "ln(predicted / true)",
    .admits = admits,
    .requirement = "a positive range, above zero",
    .forward = forward,
    .inverse = inverse,
    .distance = distance,
    .advance = advance,
    .stretch = stretch,
};
