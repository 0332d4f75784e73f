/* g(x) = 1 / x: the natural variable of an Arrhenius rate, or a density's specific volume. It is
   the one transform that falls as x rises. */
#include "transform.h"

#include <math.h>

/* The derivatives hold x^2, which must neither overflow nor vanish. */
static const double LEAST_SIZE = 1e-150, MOST_SIZE = 1e150;
/* The derivatives also hold the square of the ratio between the two ends of the range. */
static const double MOST_RATIO = 1e100;

static bool admits(double min, double max) {
    const double near = min > 0 ? min : -max, far = min > 0 ? max : -min;
    return near >= LEAST_SIZE && far <= MOST_SIZE && far <= near * MOST_RATIO;
}

static double reciprocal(double x, double scale) {
    (void)scale;
    return 1 / x;
}

static double distance(double x, double from, double scale) {
    (void)scale;
    return (from - x) / from / x;
}

static double advance(double from, double step, double scale) {
    (void)scale;
    return from / (1 + from * step);
}

static supn_stretch stretch(double x, double scale) {
    (void)scale;
    return (supn_stretch){-x * x, -2 * x, 6 * x * x};
}

const supn_transform_methods supn_transform_reciprocal = {
    .name = "reciprocal",
    .version = 2,
    .spans_decades = true,
    .residual = "1/predicted − 1/true",
    .admits = admits,
    .requirement =
        "one sign throughout, and a size between 1e-150 and 1e150 that spans at most 100 decades",
    .forward = reciprocal,
    .inverse = reciprocal,
    .distance = distance,
    .advance = advance,
    .stretch = stretch,
};
