#include "splines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Inner knot k, from 0 to 1. */
static double place(knot_spacing spacing, double k, double cells, supn_random *random) {
    switch (spacing) {
    case KNOTS_NOT_A_KNOT: return (k + 1) / (cells + 2);
    case KNOTS_UNEVEN: return (k + supn_random_uniform(random, -0.4, 0.4)) / cells;
    case KNOTS_CROWDED: return (pow(100, k / cells) - 1) / 99;
    case KNOTS_ON_LATTICE:
        return (1 + 3 * (k + floor(k / 3))) / (1 + 3 * (cells + floor(cells / 3)));
    default: return k / cells;
    }
}

supn_part *add_random_spline(supn_model *model, const spline_recipe *recipe) {
    supn_random random = {model->part_count};
    supn_shape shape = {.inputs = model->input_count, .outputs = recipe->outputs};
    for (size_t i = 0; i < shape.inputs; i++) {
        const size_t cells = recipe->inputs[i].knots > 2 ? recipe->inputs[i].knots - 1 : 1;
        double *at = calloc(cells + 1, sizeof *at);
        for (size_t k = 1; k < cells; k++)
            at[k] = 2 * place(recipe->inputs[i].spacing, (double)k, (double)cells, &random) - 1;
        at[0] = -1;
        at[cells] = 1;
        shape.knots[i] = (supn_knots){recipe->inputs[i].degree, cells + 1, at};
    }
    const size_t count = supn_family_spline.parameter_count(&shape);
    double *parameters = calloc(count, sizeof *parameters);
    size_t *targets = calloc(shape.outputs, sizeof *targets);
    for (size_t k = 0; k < count; k++)
        parameters[k] = supn_random_uniform(&random, -1, 1);
    for (size_t k = 0; k < shape.outputs; k++)
        targets[k] = recipe->first_output + k;
    ASSERT_OK(supn_model_add_part(model, &supn_family_spline, &shape, targets, parameters, &error));
    free(targets);
    free(parameters);
    supn_shape_destroy(&shape);
    return &model->parts[model->part_count - 1];
}

supn_model *spline_model(const spline_recipe *recipe) {
    size_t inputs = 0;
    while (inputs < SUPN_SPLINE_MAX_INPUTS && recipe->inputs[inputs].knots)
        inputs++;
    supn_model *model;
    ASSERT_OK(supn_model_create(inputs, recipe->first_output + recipe->outputs, &model, &error));
    for (size_t i = 0; i < inputs; i++)
        model->inputs[i] = (supn_input){strdup(format("x%zu", i + 1)), .min = -1, .max = 1};
    for (size_t q = 0; q < model->output_count; q++)
        model->outputs[q] = (supn_output){strdup(format("y%zu", q + 1)), .scale = 1};
    add_random_spline(model, recipe);
    return model;
}
