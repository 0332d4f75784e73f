/* Training a KAN: a chain (layered.h) whose features are SiLU and the B-splines. An edge
   b SiLU(x) + s sum_m c_m B_m(x) is the weights b and s c_m. */
#include "bspline.h"
#include "families/layered.h"

#include <math.h>

enum { FEATURES = 1 + SUPN_KAN_SPLINES };

static double centre_of(size_t spline) {
    return SUPN_KAN_FIRST_KNOT + SUPN_KAN_SPACING * (spline + 2);
}

static void expand(const supn_engine *engine, size_t inputs, const double *x, double *phi,
                   double *slope, double *bend) {
    SUPN_RUN(engine, silu, inputs, FEATURES, x, phi, slope, bend);
    for (size_t m = 0; m < SUPN_KAN_SPLINES; m++) {
        const size_t at = (1 + m) * engine->lanes;
        SUPN_RUN(engine, spline, inputs, FEATURES, centre_of(m), 1 / SUPN_KAN_SPACING, x, phi + at,
                 slope + at, bend + at);
    }
}

static supn_link locate(const supn_layer *layer, size_t row, size_t column) {
    const size_t edge = (row * layer->inputs + column / FEATURES) * SUPN_KAN_EDGE;
    const size_t feature = column % FEATURES;
    return feature ? (supn_link){edge + 1 + feature, edge + 1} : (supn_link){edge, SUPN_NO_GAIN};
}

static void describe(supn_layer *layer, bool first, bool last) {
    (void)first;
    (void)last;
    layer->features = FEATURES;
    layer->parameter_count = layer->outputs * layer->inputs * SUPN_KAN_EDGE;
    layer->expand = expand;
    layer->link = locate;
}

static supn_status plan_create(const supn_shape *shape, size_t normal_rows, supn_plan *plan,
                               supn_error *error) {
    return supn_layered_plan(shape, normal_rows, describe, plan, error);
}

/* As pykan starts, except that the splines into hidden nodes begin as random straight lines. That
   spreads those nodes over the next layer's knots, most of which would otherwise see no row. */
static void start(const supn_shape *shape, supn_random *random, double *parameters) {
    for (size_t l = 0; l <= shape->depth; l++) {
        const size_t inputs = supn_shape_fan_in(shape, l);
        const size_t outputs = supn_shape_fan_out(shape, l);
        const double scale = 1 / sqrt(inputs);
        for (size_t edge = 0; edge < inputs * outputs; edge++) {
            *parameters++ = supn_random_uniform(random, -scale, scale);
            *parameters++ = scale;
            const double tilt = l < shape->depth ? supn_random_uniform(random, -2, 2) : 0;
            for (size_t m = 0; m < SUPN_KAN_SPLINES; m++)
                *parameters++ = tilt * centre_of(m) + supn_random_uniform(random, -0.05, 0.05);
        }
    }
}

const supn_trainable supn_trainable_kan = {
    .family = &supn_family_kan, .start = start, .plan_create = plan_create, SUPN_LAYERED_METHODS};
