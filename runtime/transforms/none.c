/* The identity, g(x) = x. */
#include "transform.h"

static bool admits(double min, double max) {
    (void)min, (void)max;
    return true;
}

static double identity(double x, double scale) {
    (void)scale;
    return x;
}

static double distance(double x, double from, double scale) {
    (void)scale;
    return x - from;
}

static double advance(double from, double step, double scale) {
    (void)scale;
    return from + step;
}

static supn_stretch stretch(double x, double scale) {
    (void)x, (void)scale;
    return (supn_stretch){1, 0, 0};
}

const supn_transform_methods supn_transform_none = {
    .name = "none",
    .version = 1,
    .residual = "predicted − true",
    .admits = admits,
    .requirement = "a finite value",
    .forward = identity,
    .inverse = identity,
    .distance = distance,
    .advance = advance,
    .stretch = stretch,
};
