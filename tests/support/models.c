#include "support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_random_part(supn_model *model, const model_recipe *recipe, size_t first,
                            size_t outputs, supn_random *random) {
    supn_shape shape = {.inputs = recipe->inputs,
                        .outputs = outputs,
                        .width = recipe->width,
                        .depth = recipe->depth};
    const supn_family *family = recipe->family ? recipe->family : &supn_family_supn;
    if (!recipe->depth)
        ASSERT_OK(supn_index_set_create(recipe->rule, recipe->inputs, recipe->degree, NULL,
                                        &shape.indices, &error));
    const size_t count = family->parameter_count(&shape);
    double *parameters = calloc(count, sizeof *parameters);
    size_t *targets = calloc(outputs, sizeof *targets);
    const double inner = (recipe->inner ? recipe->inner : 1) * 2 / sqrt(shape.indices.count);
    const size_t summed = shape.width * (family == &supn_family_gated ? shape.indices.count : 1);
    const double outer = (recipe->outer ? recipe->outer : 1) / sqrt(summed);
    for (size_t k = 0; k < count; k++)
        parameters[k] =
            supn_random_uniform(random, -1, 1) * (recipe->depth                           ? 1.5
                                                  : k < shape.width * shape.indices.count ? inner
                                                                                          : outer);
    for (size_t k = 0; k < outputs; k++)
        targets[k] = first + k;
    ASSERT_OK(supn_model_add_part(model, family, &shape, targets, parameters, &error));
    free(targets);
    free(parameters);
    supn_index_set_destroy(&shape.indices);
}

/* An odd seed also makes the reciprocal variables negative. */
static void curve_variables(supn_model *model, uint64_t seed) {
    const double sign = seed % 2 ? -1 : 1;
    for (size_t i = 0; i < model->input_count; i++) {
        supn_input *input = &model->inputs[i];
        const double width = input->max - input->min;
        if ((i + seed) % 2 == 0)
            *input = (supn_input){input->name, -1, width, SUPN_TRANSFORM_ASINH, 0.4};
        else
            *input = (supn_input){input->name, fmin(sign, sign * (1 + width)),
                                  fmax(sign, sign * (1 + width)), SUPN_TRANSFORM_RECIPROCAL, 0};
    }
    for (size_t q = 0; q < model->output_count; q++) {
        supn_output *output = &model->outputs[q];
        const bool is_asinh = (q + seed) % 2 == 0;
        output->transform = is_asinh ? SUPN_TRANSFORM_ASINH : SUPN_TRANSFORM_RECIPROCAL;
        output->transform_scale = 0.7;
        if (!is_asinh)
            output->offset = sign * 6 * output->scale; /* clear of the pole */
    }
}

supn_model *diagonal_model(size_t count, const supn_input *inputs, const supn_output *outputs) {
    supn_model *model;
    ASSERT_OK(supn_model_create(count, count, &model, &error));
    supn_shape shape = {.inputs = count, .outputs = 1};
    ASSERT_OK(supn_index_set_create(SUPN_INDEX_RULE_TOTAL, count, 1, NULL, &shape.indices, &error));
    double *coefficients = calloc(shape.indices.count, sizeof *coefficients);
    for (size_t k = 0; k < count; k++) {
        model->inputs[k] = inputs[k];
        model->inputs[k].name = strdup(format("x%zu", k + 1));
        model->outputs[k] = outputs[k];
        model->outputs[k].name = strdup(format("y%zu", k + 1));
        for (size_t m = 0; m < shape.indices.count; m++)
            coefficients[m] = shape.indices.degrees[m * count + k];
        ASSERT_OK(supn_model_add_part(model, &supn_family_poly, &shape, &k, coefficients, &error));
    }
    free(coefficients);
    supn_index_set_destroy(&shape.indices);
    return model;
}

static int ascending(const void *left, const void *right) {
    const double x = *(const double *)left, y = *(const double *)right;
    return (x > y) - (x < y);
}

/* Each bound cuts off three of an output's values at 16 seeded points. */
static void bound_outputs(supn_model *model, supn_random *random) {
    enum { POINTS = 16 };
    double x[SUPN_MAX_INPUTS], *y = calloc(POINTS * model->output_count, sizeof *y);
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    for (size_t k = 0; k < POINTS; k++) {
        random_point(model, random, 0, x);
        supn_evaluator_run(evaluator, x, y + k * model->output_count, NULL, NULL);
    }
    for (size_t q = 0; q < model->output_count; q++) {
        double values[POINTS];
        for (size_t k = 0; k < POINTS; k++)
            values[k] = y[k * model->output_count + q];
        qsort(values, POINTS, sizeof *values, ascending);
        supn_output *output = &model->outputs[q];
        output->has_lower = q % 4 < 2;
        output->has_upper = q % 4 == 0 || q % 4 == 3;
        output->lower = (values[2] + values[3]) / 2;
        output->upper = (values[POINTS - 3] + values[POINTS - 4]) / 2;
    }
    supn_evaluator_destroy(evaluator);
    free(y);
}

supn_model *random_model(model_recipe recipe) {
    supn_random random = {recipe.seed};
    supn_model *model;
    ASSERT_OK(supn_model_create(recipe.inputs, recipe.outputs, &model, &error));
    for (size_t i = 0; i < recipe.inputs; i++) {
        const bool is_log = recipe.logs && i % 2 == 0;
        const double low = supn_random_uniform(&random, -3, 1);
        const double high = low + supn_random_uniform(&random, 1, 5);
        model->inputs[i] =
            (supn_input){strdup(format("x%zu", i + 1)), is_log ? exp(low) : low,
                         is_log ? exp(high) : high, .transform = (supn_transform)is_log};
    }
    for (size_t q = 0; q < recipe.outputs; q++) {
        const double offset = supn_random_uniform(&random, -1, 1);
        model->outputs[q] = (supn_output){strdup(format("y%zu", q + 1)),
                                          (supn_transform)(recipe.logs && q % 2 == 0), offset,
                                          .scale = supn_random_uniform(&random, 0.5, 2)};
    }
    if (recipe.curved)
        curve_variables(model, recipe.seed);
    for (size_t q = 0; q < (recipe.separate ? recipe.outputs : 1); q++)
        add_random_part(model, &recipe, q, recipe.separate ? 1 : recipe.outputs, &random);
    if (recipe.bounded)
        bound_outputs(model, &random);
    return model;
}

void random_point(const supn_model *model, supn_random *random, double margin, double *x) {
    for (size_t i = 0; i < model->input_count; i++)
        x[i] = supn_input_from_unit(&model->inputs[i],
                                    supn_random_uniform(random, -1 - margin, 1 + margin));
}
