/* The figures are fitted to timings of compiled objects, and bench_cost sets them beside new ones.
 * Only their ratios matter, so they need not be those of the user's machine. */
#include "search/cost.h"

#include "search/tuning.h"

#include <math.h>

static const supn_cost FRAME = {1.5, 0.2, 100}, INPUT = {0.6, 0.4, 32}, OUTPUT = {0.4, 0.3, 16};
static const supn_cost TRANSFORM = {3.5, 0.8, 60};

static const supn_cost POLYNOMIAL = {3, 0.2, 0}, NETWORK = {7, 0.3, 100};
static const supn_cost TERM = {0.25, 0.06, 0}, WEIGHT = {0.08, 0.04, 8}, NEURON = {0.7, 0.7, 0};

/* A spline pays for each input, more for each degree, and more again if the knots are uneven. */
static const supn_cost AXIS = {1, 0.4, 0}, DEGREE = {0.4, 0.15, 0};
static const supn_cost UNEVEN_AXIS = {1, 0.5, 32}, UNEVEN_DEGREE = {0.4, 0.3, 0};
static const supn_cost UNEVEN_KNOT = {0, 0, 12}, UNEVEN_KNOT_DEGREE = {0, 0, 8};
static const supn_cost READ = {0.2, 0.15, 0}, COEFFICIENT = {0, 0, 4};

supn_cost supn_cost_of_member(const supn_member *member) {
    const supn_shape *shape = &member->shape;
    supn_cost cost = shape->width ? NETWORK : POLYNOMIAL;
    cost = supn_cost_add(cost, shape->indices.count + member->filler, TERM);
    cost = supn_cost_add(cost, supn_member_size(member) + member->filler * shape->outputs, WEIGHT);
    return supn_cost_add(cost, shape->width, NEURON);
}

supn_cost supn_cost_of_axes(const supn_axis_outline *axes, size_t inputs, size_t outputs) {
    supn_cost cost = {0};
    double reads = outputs, coefficients = outputs;
    for (const supn_axis_outline *axis = axes; axis < axes + inputs; axis++) {
        reads *= axis->degree + 1;
        coefficients *= axis->splines;
        if (axis->degree > 0)
            cost = supn_cost_add(supn_cost_add(cost, 1, AXIS), axis->degree, DEGREE);
        if (axis->even)
            continue;
        cost = supn_cost_add(supn_cost_add(cost, 1, UNEVEN_AXIS), axis->degree, UNEVEN_DEGREE);
        cost = supn_cost_add(cost, axis->splines,
                             supn_cost_add(UNEVEN_KNOT, axis->degree, UNEVEN_KNOT_DEGREE));
    }
    return supn_cost_add(supn_cost_add(cost, reads, READ), coefficients, COEFFICIENT);
}

supn_cost supn_cost_of_spline(const supn_shape *shape, size_t outputs) {
    supn_axis_outline axes[SUPN_SPLINE_MAX_INPUTS];
    for (size_t i = 0; i < shape->inputs; i++)
        axes[i] = supn_axis_outline_of(&shape->knots[i]);
    return supn_cost_of_axes(axes, shape->inputs, outputs);
}

supn_cost supn_cost_of_frame(const supn_model *model, size_t first, size_t count) {
    double transforms = 0;
    for (size_t i = 0; i < model->input_count; i++)
        transforms += model->inputs[i].transform != SUPN_TRANSFORM_NONE;
    for (size_t q = first; q < first + count; q++)
        transforms += model->outputs[q].transform != SUPN_TRANSFORM_NONE;
    const supn_cost cost = supn_cost_add(FRAME, model->input_count, INPUT);
    return supn_cost_add(supn_cost_add(cost, count, OUTPUT), transforms, TRANSFORM);
}

double supn_cost_price(const supn_model *model, size_t first, size_t count, supn_cost parts) {
    const supn_cost cost = supn_cost_add(parts, 1, supn_cost_of_frame(model, first, count));
    return sqrt(cost.point * cost.batch) * pow(cost.bytes, SIZE_EXPONENT);
}
