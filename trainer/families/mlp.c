/* Training an MLP: a chain (layered.h) whose features are the inputs, and from then on tanh. */
#include "families/layered.h"

#include <math.h>

static void expand_identity(const supn_engine *engine, size_t inputs, const double *x, double *phi,
                            double *slope, double *bend) {
    engine->copy(engine, inputs * engine->lanes, x, phi);
    SUPN_RUN(engine, fill, inputs, 1, slope);
    supn_engine_clear(engine, inputs, bend);
}

static void expand_tanh(const supn_engine *engine, size_t inputs, const double *x, double *phi,
                        double *slope, double *bend) {
    SUPN_RUN(engine, tanh_features, inputs, x, phi, slope, bend);
}

static supn_link locate(const supn_layer *layer, size_t row, size_t column) {
    const size_t inputs = layer->inputs;
    return (supn_link){column < inputs ? row * inputs + column : layer->outputs * inputs + row,
                       SUPN_NO_GAIN};
}

static void describe(supn_layer *layer, bool first, bool last) {
    layer->features = 1;
    layer->biased = !last;
    layer->parameter_count = layer->outputs * (layer->inputs + layer->biased);
    layer->expand = first ? expand_identity : expand_tanh;
    layer->link = locate;
}

static supn_status plan_create(const supn_shape *shape, size_t normal_rows, supn_plan *plan,
                               supn_error *error) {
    return supn_layered_plan(shape, normal_rows, describe, plan, error);
}

static double *fill(supn_random *random, size_t count, double bound, double *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = supn_random_uniform(random, -bound, bound);
    return values + count;
}

/* After Nguyen and Widrow, the first layer's transitions are spread over the box, and are steeper
   the more of them there are to share it. Later layers keep the variance. */
static void start(const supn_shape *shape, supn_random *random, double *parameters) {
    const size_t inputs = shape->inputs, width = shape->width;
    const double steepness = 0.7 * pow(width, 1.0 / inputs);
    double *biases = fill(random, width * inputs, 1, parameters);
    for (size_t n = 0; n < width; n++) {
        double *weights = parameters + n * inputs, square = 0;
        for (size_t i = 0; i < inputs; i++)
            square += weights[i] * weights[i];
        for (size_t i = 0; i < inputs; i++)
            weights[i] *= steepness / copysign(sqrt(square), weights[0]);
        biases[n] = steepness * (2 * (n + supn_random_uniform(random, 0, 1)) / width - 1);
    }
    double *next = biases + width;
    for (size_t l = 1; l < shape->depth; l++)
        next = fill(random, width * (width + 1), sqrt(3.0 / width), next);
    fill(random, shape->outputs * width, 0.2 / sqrt(width), next);
}

static void start_kaiming(const supn_shape *shape, supn_random *random, double *parameters) {
    for (size_t l = 0; l <= shape->depth; l++) {
        const size_t fan_in = supn_shape_fan_in(shape, l), columns = fan_in + (l < shape->depth);
        parameters =
            fill(random, supn_shape_fan_out(shape, l) * columns, 1 / sqrt(fan_in), parameters);
    }
}

/* A SUPN's metric, layer by layer: steps in a sharp neuron count relative to its size, and steps in
   the outer weights count little. */
static void metric(const supn_shape *shape, const double *parameters, double sharp,
                   double *weights) {
    const double outer = 0.01;
    const size_t width = shape->width;
    for (size_t l = 0; l < shape->depth; l++) {
        const size_t fan_in = supn_shape_fan_in(shape, l), biases = width * fan_in;
        for (size_t n = 0; n < width; n++) {
            double size = parameters[biases + n];
            for (size_t i = n * fan_in; i < (n + 1) * fan_in; i++)
                size = hypot(size, parameters[i]);
            weights[biases + n] = 1 / (1 + size * size / (sharp * sharp));
            for (size_t i = n * fan_in; i < (n + 1) * fan_in; i++)
                weights[i] = weights[biases + n];
        }
        parameters += biases + width;
        weights += biases + width;
    }
    for (size_t i = 0; i < shape->outputs * width; i++)
        weights[i] = outer;
}

const supn_trainable supn_trainable_mlp = {.family = &supn_family_mlp,
                                           .start = start,
                                           .start_kaiming = start_kaiming,
                                           .metric = metric,
                                           .plan_create = plan_create,
                                           SUPN_LAYERED_METHODS};
