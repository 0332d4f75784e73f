#include "workload.h"

#include "family.h"
#include "file.h"
#include "fit/fitting.h"
#include "random.h"
#include "trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double low = 1, high = 6; /* every input's range */

/* The weights give the neurons arguments of about 1, where no tanh has a short cut. */
static supn_status fill_model(const shape *size, supn_random *random, supn_model *model,
                              supn_error *error) {
    for (size_t i = 0; i < size->inputs; i++) {
        supn_text name = {0};
        supn_text_printf(&name, "x%zu", i + 1);
        model->inputs[i] = (supn_input){.name = name.data, .min = low, .max = high};
        if (name.failed)
            return SUPN_FAIL_MEMORY(error);
    }
    model->outputs[0] = (supn_output){.name = strdup("y"), .scale = 1};
    supn_shape part = {.inputs = size->inputs, .outputs = 1, .width = size->width};
    SUPN_TRY(
        supn_index_set_create(size->rule, size->inputs, size->degree, NULL, &part.indices, error));
    const size_t terms = part.indices.count, count = supn_family_supn.parameter_count(&part);
    double *weights = calloc(count, sizeof *weights);
    for (size_t k = 0; weights && k < count; k++)
        weights[k] =
            supn_random_uniform(random, -1, 1) * (k < size->width * terms ? 3 / sqrt(terms) : 1);
    for (size_t k = 0; weights && k < count && size->width == 1; k++)
        weights[k] = k < terms ? weights[k] / 1e6 : 1e6;
    const supn_status status =
        weights && model->outputs[0].name
            ? supn_model_add_part(model, &supn_family_supn, &part, &(size_t){0}, weights, error)
            : SUPN_FAIL_MEMORY(error);
    free(weights);
    supn_index_set_destroy(&part.indices);
    return status;
}

static void print_list(supn_text *text, const char *name, const double *values, size_t count) {
    supn_text_printf(text, "\n#define %s ", name);
    for (size_t k = 0; k < count; k++)
        supn_text_printf(text, "%a,", values[k]);
}

/* The recurrence runs along the last input in which a member has a degree. */
static void print_step(supn_text *text, const supn_index_set *set, size_t m) {
    supn_degree index[MOST_INPUTS];
    memcpy(index, supn_index_set_member(set, m), set->dimension * sizeof *index);
    size_t input = set->dimension - 1;
    while (input > 0 && index[input] == 0)
        input--;
    int below[2] = {-1, -1};
    for (size_t k = 0; k < 2 && index[input] > 0; k++) {
        index[input]--;
        below[k] = (int)supn_index_set_find(set, index);
    }
    supn_text_printf(text, "{%zu,%d,%d},", input, below[0], below[1]);
}

static supn_status write_macros(const supn_part *part, supn_error *error) {
    const size_t width = part->shape.width, terms = part->shape.indices.count;
    supn_text text = {0};
    supn_text_printf(&text,
                     "#define INPUTS %zu\n#define WIDTH %zu\n#define TERMS %zu\n"
                     "#define SLOPE %a\n#define SHIFT (%a)\n#define STEPS ",
                     part->shape.inputs, width, terms, 2 / (high - low),
                     (low + high) / (low - high));
    for (size_t m = 0; m < terms; m++)
        print_step(&text, &part->shape.indices, m);
    print_list(&text, "INNER", part->parameters, width * terms);
    print_list(&text, "OUTER", part->parameters + width * terms, width);
    supn_text_puts(&text, "\n");
    const supn_status status = supn_file_write("macros.h", &text, error);
    free(text.data);
    return status;
}

static supn_status tabulate(const supn_model *model, supn_random *random, workload *work,
                            supn_error *error) {
    supn_evaluator *reference;
    SUPN_TRY(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &reference, error));
    work->inputs = model->input_count;
    work->weights = supn_model_parameter_count(model);
    const size_t period = POINTS * work->inputs;
    for (size_t k = 0; k < period; k++)
        work->x32[k] = (float)supn_input_from_unit(&model->inputs[k % work->inputs],
                                                   supn_random_uniform(random, -1, 1));
    for (size_t k = 0; k < LONGEST_BATCH * work->inputs; k++)
        work->x[k] = work->x32[k] = work->x32[k < period ? k : k - period];
    for (size_t p = 0; p < POINTS; p++)
        supn_evaluator_run(reference, work->x + p * work->inputs, &work->expected[p], NULL, NULL);
    supn_evaluator_destroy(reference);
    return SUPN_OK;
}

/* A short search, which gives the adaptive terms and the sizes that fits return. */
static supn_status fit_model(const shape *size, supn_model **model, supn_error *error) {
    const double effort = 0.02;
    corpus_trial trial;
    supn_status status = corpus_trial_generate(corpus_case_find(size->table), 0, &trial, error);
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.family = size->family;
    options.threads = 1;
    if (status == SUPN_OK)
        status = supn_fit_with_effort(trial.rows, &options, effort, model, error);
    corpus_trial_destroy(&trial);
    return status;
}

static supn_status draw_model(const shape *size, supn_random *random, supn_model **model,
                              supn_error *error) {
    SUPN_TRY(supn_model_create(size->inputs, 1, model, error));
    SUPN_TRY(fill_model(size, random, *model, error));
    return write_macros((*model)->parts, error);
}

supn_status workload_prepare(const shape *size, workload *work, supn_error *error) {
    supn_random random = {1};
    supn_model *model = NULL;
    supn_status status =
        size->table ? fit_model(size, &model, error) : draw_model(size, &random, &model, error);
    if (status == SUPN_OK)
        status = supn_model_save(model, "model.json", error);
    if (status == SUPN_OK)
        status = tabulate(model, &random, work, error);
    supn_model_destroy(model);
    return status;
}

double workload_error(workload *work, void (*evaluate)(void *context), void *context) {
    for (size_t p = 0; p < POINTS; p++)
        work->y[p] = work->y32[p] = NAN;
    evaluate(context);
    double least = INFINITY, most = -INFINITY, worst = 0;
    for (size_t p = 0; p < POINTS; p++) {
        least = fmin(least, work->expected[p]);
        most = fmax(most, work->expected[p]);
        const double y = isnan(work->y[p]) ? work->y32[p] : work->y[p];
        worst = isnan(y) ? INFINITY : fmax(worst, fabs(y - work->expected[p]));
    }
    return worst / (most - least);
}
