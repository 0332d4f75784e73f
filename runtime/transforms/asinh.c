/* g(x) = asinh(x / scale). It is linear within the scale and logarithmic beyond it, so it serves a
   variable that spans decades but also reaches zero or changes sign. */
#include "transform.h"

#include <math.h>

static bool admits(double min, double max) {
    (void)min, (void)max;
    return true;
}

/* The second form of each function is for a ratio x / scale that a double cannot hold. */

static double forward(double x, double scale) {
    return isfinite(x / scale) ? asinh(x / scale) : copysign(log(fabs(x)) - log(scale) + M_LN2, x);
}

static double inverse(double u, double scale) {
    return isfinite(sinh(u)) ? scale * sinh(u) : copysign(exp(fabs(u) + log(scale) - M_LN2), u);
}

/* With r = hypot(x, scale), g(x) = log((x + r) / scale). For x and `from` of one sign, the change
   in x + r has the factor x - from, which is exact where the two are close. */
static double distance(double x, double from, double scale) {
    const double a = fabs(x), b = fabs(from), r_a = hypot(a, scale), r_b = hypot(b, scale);
    const double excess =
        (a - b) / r_b * (1 + (a / r_b + b / r_b) / (r_a / r_b + 1)) / (b / r_b + 1);
    if (signbit(x) == signbit(from) && fabs(excess) < 0.5)
        return copysign(1, from) * log1p(excess);
    return forward(x, scale) - forward(from, scale);
}

/* A short step uses sinh(u + step) = sinh(u) cosh(step) + cosh(u) sinh(step). */
static double advance(double from, double step, double scale) {
    return fabs(step) < 0.5 ? from * cosh(step) + hypot(from, scale) * sinh(step)
                            : inverse(forward(from, scale) + step, scale);
}

static supn_stretch stretch(double x, double scale) {
    const double r = hypot(x, scale);
    return (supn_stretch){r, x / r, 1};
}

const supn_transform_methods supn_transform_asinh = {
    .name = "asinh",
    .version = 2,
    .has_scale = true,
    .spans_decades = true,
    .residual = "asinh(predicted/s) − asinh(true/s)",
    .admits = admits,
    .requirement = "a finite value",
    .forward = forward,
    .inverse = inverse,
    .distance = distance,
    .advance = advance,
    .stretch = stretch,
};
