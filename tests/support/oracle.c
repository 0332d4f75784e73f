#include "oracle.h"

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

static void add_supn(const supn_part *part, mpfr_t *angles, mpfr_t *sums) {
    const size_t width = part->shape.width, terms = part->shape.indices.count;
    const double *inner = part->parameters, *outer = inner + width * terms;
    mpfr_t *basis = chebyshev_basis(&part->shape.indices, angles);
    MPFR_DECL_INIT(neuron, BITS);
    for (size_t n = 0; n < width; n++) {
        mpfr_set_zero(neuron, 1);
        for (size_t m = 0; m < terms; m++)
            add_product(neuron, basis[m], inner[n * terms + m]);
        mpfr_tanh(neuron, neuron, MPFR_RNDN);
        for (size_t k = 0; k < part->shape.outputs; k++)
            add_product(sums[part->outputs[k]], neuron, outer[k * width + n]);
    }
    release(basis, terms);
}

void oracle_evaluate(const supn_model *model, const double *x, double *y) {
    mpfr_t *angles = zeros(model->input_count), *sums = zeros(model->output_count);
    for (size_t i = 0; i < model->input_count; i++)
        set_angle(angles[i], &model->inputs[i], x[i]);
    for (size_t p = 0; p < model->part_count; p++) {
        cr_assert(model->parts[p].family == &supn_family_supn, "the oracle lacks this family");
        add_supn(&model->parts[p], angles, sums);
    }
    for (size_t q = 0; q < model->output_count; q++) {
        const supn_output *output = &model->outputs[q];
        mpfr_mul_d(sums[q], sums[q], output->scale, MPFR_RNDN);
        mpfr_add_d(sums[q], sums[q], output->offset, MPFR_RNDN);
        if (output->transform == SUPN_TRANSFORM_LOG)
            mpfr_exp(sums[q], sums[q], MPFR_RNDN);
        y[q] = mpfr_get_d(sums[q], MPFR_RNDN);
    }
    release(angles, model->input_count);
    release(sums, model->output_count);
}
