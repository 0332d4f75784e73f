#include "oracle.h"

#include "oracle_spline.h"
#include "support.h"

#include <mpfr.h>
#include <stdlib.h>

enum { BITS = 192 };

static mpfr_t *zeros(size_t count) {
    mpfr_t *numbers = calloc(count + 1, sizeof *numbers);
    if (!numbers)
        abort();
    for (size_t k = 0; k < count; k++) {
        mpfr_init2(numbers[k], BITS);
        mpfr_set_zero(numbers[k], 1);
    }
    return numbers;
}

static void release(mpfr_t *numbers, size_t count) {
    for (size_t k = 0; k < count; k++)
        mpfr_clear(numbers[k]);
    free(numbers);
}

static void set_transformed(mpfr_t result, const supn_input *input, double x) {
    mpfr_set_d(result, x, MPFR_RNDN);
    if (input->transform == SUPN_TRANSFORM_LOG)
        mpfr_log(result, result, MPFR_RNDN);
    if (input->transform == SUPN_TRANSFORM_RECIPROCAL)
        mpfr_ui_div(result, 1, result, MPFR_RNDN);
    if (input->transform == SUPN_TRANSFORM_ASINH) {
        mpfr_div_d(result, result, input->transform_scale, MPFR_RNDN);
        mpfr_asinh(result, result, MPFR_RNDN);
    }
}

/* The angle whose cosine is the scaled input t, so that T_k(t) = cos(k angle). */
static void set_angle(mpfr_t angle, const supn_input *input, double x) {
    MPFR_DECL_INIT(low, BITS);
    MPFR_DECL_INIT(span, BITS);
    set_transformed(angle, input, x < input->min ? input->min : x > input->max ? input->max : x);
    set_transformed(low, input, input->min);
    set_transformed(span, input, input->max);
    mpfr_sub(span, span, low, MPFR_RNDN);
    mpfr_sub(angle, angle, low, MPFR_RNDN);
    mpfr_div(angle, angle, span, MPFR_RNDN);
    mpfr_mul_2ui(angle, angle, 1, MPFR_RNDN);
    mpfr_sub_ui(angle, angle, 1, MPFR_RNDN);
    mpfr_acos(angle, angle, MPFR_RNDN);
}

static mpfr_t *chebyshev_basis(const supn_index_set *set, mpfr_t *angles) {
    mpfr_t *basis = zeros(set->count);
    for (size_t m = 0; m < set->count; m++)
        mpfr_set_ui(basis[m], 1, MPFR_RNDN);
    for (size_t i = 0; i < set->dimension; i++) {
        const size_t count = (size_t)supn_index_set_max_degree(set, i) + 1;
        mpfr_t *cosines = zeros(count);
        for (size_t k = 0; k < count; k++) {
            mpfr_mul_ui(cosines[k], angles[i], k, MPFR_RNDN);
            mpfr_cos(cosines[k], cosines[k], MPFR_RNDN);
        }
        for (size_t m = 0; m < set->count; m++)
            mpfr_mul(basis[m], basis[m], cosines[supn_index_set_member(set, m)[i]], MPFR_RNDN);
        release(cosines, count);
    }
    return basis;
}

static void add_product(mpfr_t sum, mpfr_t a, double b) {
    MPFR_DECL_INIT(product, BITS);
    mpfr_mul_d(product, a, b, MPFR_RNDN);
    mpfr_add(sum, sum, product, MPFR_RNDN);
}

static void set_series(mpfr_t sum, mpfr_t *basis, const double *weights, size_t terms) {
    mpfr_set_zero(sum, 1);
    for (size_t m = 0; m < terms; m++)
        add_product(sum, basis[m], weights[m]);
}

static void add_supn(const supn_part *part, mpfr_t *angles, mpfr_t *sums) {
    const size_t width = part->shape.width, terms = part->shape.indices.count;
    const double *inner = part->parameters, *outer = inner + width * terms;
    mpfr_t *basis = chebyshev_basis(&part->shape.indices, angles);
    MPFR_DECL_INIT(neuron, BITS);
    for (size_t n = 0; n < width; n++) {
        set_series(neuron, basis, inner + n * terms, terms);
        mpfr_tanh(neuron, neuron, MPFR_RNDN);
        for (size_t k = 0; k < part->shape.outputs; k++)
            add_product(sums[part->outputs[k]], neuron, outer[k * width + n]);
    }
    release(basis, terms);
}

static void add_poly(const supn_part *part, mpfr_t *angles, mpfr_t *sums) {
    const size_t terms = part->shape.indices.count;
    mpfr_t *basis = chebyshev_basis(&part->shape.indices, angles);
    for (size_t k = 0; k < part->shape.outputs * terms; k++)
        add_product(sums[part->outputs[k / terms]], basis[k % terms], part->parameters[k]);
    release(basis, terms);
}

static void add_gated(const supn_part *part, mpfr_t *angles, mpfr_t *sums) {
    const size_t width = part->shape.width, terms = part->shape.indices.count;
    const double *outer = part->parameters + width * terms;
    mpfr_t *basis = chebyshev_basis(&part->shape.indices, angles), *gates = zeros(width + 1);
    mpfr_set_ui(gates[0], 1, MPFR_RNDN);
    for (size_t n = 1; n <= width; n++) {
        set_series(gates[n], basis, part->parameters + (n - 1) * terms, terms);
        mpfr_tanh(gates[n], gates[n], MPFR_RNDN);
    }
    MPFR_DECL_INIT(factor, BITS);
    for (size_t k = 0; k < part->shape.outputs; k++)
        for (size_t n = 0; n <= width; n++, outer += terms) {
            set_series(factor, basis, outer, terms);
            mpfr_fma(sums[part->outputs[k]], factor, gates[n], sums[part->outputs[k]], MPFR_RNDN);
        }
    release(gates, width + 1);
    release(basis, terms);
}

/* SiLU, and then the splines by the recursion of Cox and de Boor. */
static mpfr_t *kan_features(mpfr_t x) {
    mpfr_t *features = zeros(12), *splines = features + 1;
    MPFR_DECL_INIT(knots, BITS); /* from the first */
    MPFR_DECL_INIT(factor, BITS);
    mpfr_mul_d(knots, x, 2.5, MPFR_RNDN);
    mpfr_add_d(knots, knots, 5.5, MPFR_RNDN);
    for (long m = 0; m < 11; m++)
        mpfr_set_si(splines[m], mpfr_get_si(knots, MPFR_RNDD) == m, MPFR_RNDN);
    for (long degree = 1; degree <= 3; degree++)
        for (long m = 0; m + degree < 11; m++) {
            mpfr_sub_si(factor, knots, m, MPFR_RNDN);
            mpfr_mul(splines[m], splines[m], factor, MPFR_RNDN);
            mpfr_si_sub(factor, m + degree + 1, knots, MPFR_RNDN);
            mpfr_fma(splines[m], splines[m + 1], factor, splines[m], MPFR_RNDN);
            mpfr_div_si(splines[m], splines[m], degree, MPFR_RNDN);
        }
    mpfr_neg(factor, x, MPFR_RNDN);
    mpfr_exp(factor, factor, MPFR_RNDN);
    mpfr_add_ui(factor, factor, 1, MPFR_RNDN);
    mpfr_div(features[0], x, factor, MPFR_RNDN);
    return features;
}

static void add_edges(mpfr_t node, const double *edge, size_t stride, mpfr_t *above, size_t count) {
    mpfr_t *features = kan_features(node);
    MPFR_DECL_INIT(spline, BITS);
    for (size_t n = 0; n < count; n++, edge += stride) {
        mpfr_set_zero(spline, 1);
        for (size_t m = 0; m < 8; m++)
            add_product(spline, features[1 + m], edge[2 + m]);
        add_product(above[n], spline, edge[1]);
        add_product(above[n], features[0], edge[0]);
    }
    release(features, 12);
}

static void add_layers(const supn_part *part, mpfr_t *angles, mpfr_t *sums) {
    const bool is_kan = part->family == &supn_family_kan;
    const double *next = part->parameters;
    size_t count = part->shape.inputs;
    mpfr_t *below = zeros(count);
    for (size_t i = 0; i < count; i++)
        mpfr_cos(below[i], angles[i], MPFR_RNDN);
    for (size_t l = 0; l <= part->shape.depth; l++) {
        const bool hidden = l < part->shape.depth;
        const size_t width = hidden ? part->shape.width : part->shape.outputs;
        mpfr_t *above = zeros(width);
        for (size_t i = 0; i < count && is_kan; i++)
            add_edges(below[i], next + 10 * i, 10 * count, above, width);
        for (size_t k = 0; k < width * count && !is_kan; k++)
            add_product(above[k / count], below[k % count], next[k]);
        next += width * count * (is_kan ? 10 : 1);
        for (size_t n = 0; n < width && hidden && !is_kan; n++) {
            mpfr_add_d(above[n], above[n], *next++, MPFR_RNDN);
            mpfr_tanh(above[n], above[n], MPFR_RNDN);
        }
        release(below, count);
        below = above;
        count = width;
    }
    for (size_t k = 0; k < count; k++)
        mpfr_add(sums[part->outputs[k]], sums[part->outputs[k]], below[k], MPFR_RNDN);
    release(below, count);
}

static void add_spline(const supn_part *part, mpfr_t *angles, mpfr_t *sums) {
    mpfr_t *t = zeros(part->shape.inputs);
    for (size_t i = 0; i < part->shape.inputs; i++)
        mpfr_cos(t[i], angles[i], MPFR_RNDN);
    oracle_add_spline(part, t, sums);
    release(t, part->shape.inputs);
}

void oracle_evaluate(const supn_model *model, const double *x, double *y) {
    mpfr_t *angles = zeros(model->input_count), *sums = zeros(model->output_count);
    for (size_t i = 0; i < model->input_count; i++)
        set_angle(angles[i], &model->inputs[i], x[i]);
    for (size_t p = 0; p < model->part_count; p++) {
        const supn_part *part = &model->parts[p];
        (part->shape.depth                     ? add_layers
         : part->family == &supn_family_poly   ? add_poly
         : part->family == &supn_family_gated  ? add_gated
         : part->family == &supn_family_spline ? add_spline
                                               : add_supn)(part, angles, sums);
    }
    for (size_t q = 0; q < model->output_count; q++) {
        const supn_output *output = &model->outputs[q];
        mpfr_mul_d(sums[q], sums[q], output->scale, MPFR_RNDN);
        mpfr_add_d(sums[q], sums[q], output->offset, MPFR_RNDN);
        if (output->transform == SUPN_TRANSFORM_LOG)
            mpfr_exp(sums[q], sums[q], MPFR_RNDN);
        if (output->transform == SUPN_TRANSFORM_RECIPROCAL)
            mpfr_ui_div(sums[q], 1, sums[q], MPFR_RNDN);
        if (output->transform == SUPN_TRANSFORM_ASINH) {
            mpfr_sinh(sums[q], sums[q], MPFR_RNDN);
            mpfr_mul_d(sums[q], sums[q], output->transform_scale, MPFR_RNDN);
        }
        if (output->has_lower && mpfr_cmp_d(sums[q], output->lower) < 0)
            mpfr_set_d(sums[q], output->lower, MPFR_RNDN);
        if (output->has_upper && mpfr_cmp_d(sums[q], output->upper) > 0)
            mpfr_set_d(sums[q], output->upper, MPFR_RNDN);
        y[q] = mpfr_get_d(sums[q], MPFR_RNDN);
    }
    release(angles, model->input_count);
    release(sums, model->output_count);
}
