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
    const double outer = (recipe->outer ? recipe->outer : 1) / sqrt(shape.width);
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
    for (size_t q = 0; q < (recipe.separate ? recipe.outputs : 1); q++)
        add_random_part(model, &recipe, q, recipe.separate ? 1 : recipe.outputs, &random);
    return model;
}

void random_point(const supn_model *model, supn_random *random, double margin, double *x) {
    for (size_t i = 0; i < model->input_count; i++)
        x[i] = supn_input_from_unit(&model->inputs[i],
                                    supn_random_uniform(random, -1 - margin, 1 + margin));
}
