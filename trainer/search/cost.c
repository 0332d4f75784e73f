/* The figures are fitted to timings of compiled objects, and bench_cost sets them beside new ones.
 * Only their ratios matter, so they need not be those of the user's machine. */
#include "search/cost.h"

#include "search/tuning.h"

#include <math.h>

static const supn_cost FRAME = {0.5, 0, 220}, INPUT = {3.3, 0.85, 50}, OUTPUT = {1.1, 0.1, 50};
static const supn_cost TRANSFORM = {8, 1.4, 140};

static const supn_cost POLYNOMIAL = {1.2, 0.1, 0}, NETWORK = {0.5, 0.1, 130}, GATED = {5, 0.5, 0};
static const supn_cost TERM = {0.03, 0, 3}, WEIGHT = {0.115, 0.063, 8}, NEURON = {1.6, 0.87, 0};

/* A spline pays for each input and its degree, and for each line of coefficients that a point reads
 * along the last input. A coefficient takes 2 to 8 bytes, by the compiler's tolerance. */
static const supn_cost AXIS = {1.3, 0.3, 50}, DEGREE = {1.2, 0.25, 0};
static const supn_cost LINE = {0.5, 0.7, 0}, COEFFICIENT = {0, 0, 3};
/* Uneven knots need a search, and numbers for each cell. With one input those are the cell's own
 * polynomial, so its degree costs no further time. */
static const supn_cost SEARCH = {0.5, 0.2, 40}, UNEVEN_DEGREE = {1.7, 1.5, 0};
static const supn_cost CELL = {0, 0, 8}, CELL_DEGREE = {0, 0, 8};

supn_cost supn_cost_of_member(const supn_member *member) {
    const supn_shape *shape = &member->shape;
    supn_cost cost = shape->width ? NETWORK : POLYNOMIAL;
    cost = supn_cost_add(cost, member->trainable->plant ? shape->outputs : 0, GATED);
    cost = supn_cost_add(cost, shape->indices.count + member->filler, TERM);
    cost = supn_cost_add(cost, supn_member_size(member) + member->filler * shape->outputs, WEIGHT);
    return supn_cost_add(cost, shape->width, NEURON);
}

supn_cost supn_cost_of_axes(const supn_axis_outline *axes, size_t inputs, size_t outputs) {
    supn_cost cost = {0};
    double lines = outputs, coefficients = outputs, last_span = 1;
    size_t varying = 0;
    for (size_t i = 0; i < inputs; i++)
        varying += axes[i].degree > 0;
    for (const supn_axis_outline *axis = axes; axis < axes + inputs; axis++) {
        if (axis->degree == 0)
            continue;
        lines *= last_span;
        last_span = axis->degree + 1;
        coefficients *= axis->splines;
        cost = supn_cost_add(supn_cost_add(cost, 1, AXIS), axis->degree, DEGREE);
        if (axis->even)
            continue;
        cost = supn_cost_add(cost, 1, SEARCH);
        cost = supn_cost_add(cost, varying > 1 ? axis->degree : 0, UNEVEN_DEGREE);
        cost = supn_cost_add(cost, axis->splines, supn_cost_add(CELL, axis->degree, CELL_DEGREE));
    }
    return supn_cost_add(supn_cost_add(cost, lines, LINE), coefficients, COEFFICIENT);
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

double supn_cost_of_lookup(const supn_model *model, size_t outputs) {
    supn_axis_outline axes[SUPN_SPLINE_MAX_INPUTS];
    for (size_t i = 0; i < model->input_count; i++)
        axes[i] = (supn_axis_outline){.degree = 3, .even = true};
    return supn_cost_of_frame(model, 0, 0).point + outputs * OUTPUT.point +
           supn_cost_of_axes(axes, model->input_count, outputs).point;
}

double supn_cost_price(supn_cost cost, double lookup) {
    return sqrt(cost.point * cost.batch) * pow(cost.bytes, SIZE_EXPONENT) *
           pow(fmax(cost.point / lookup, 1), SLOWNESS_EXPONENT);
}
