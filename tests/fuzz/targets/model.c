#include "model.h"
#include "targets.h"

#include <math.h>
#include <string.h>
#include <supn/compile.h>

/* Larger models are loaded and saved, but not run. */
enum { MOST_VARIABLES = 6, MOST_PARAMETERS = 200, MOST_GRID_POINTS = 150 };

static bool is_small(const supn_model *model) {
    for (const supn_part *part = model->parts; part < model->parts + model->part_count; part++) {
        double points = 1;
        for (size_t i = 0; i < part->shape.indices.dimension; i++)
            points *= 1 + supn_index_set_max_degree(&part->shape.indices, i);
        if (points > MOST_GRID_POINTS)
            return false;
    }
    return model->input_count <= MOST_VARIABLES && model->output_count <= MOST_VARIABLES &&
           supn_model_parameter_count(model) <= MOST_PARAMETERS;
}

static void check_round_trip(const supn_model *model) {
    supn_model *copy;
    PROMISE(supn_model_save(model, "model.json", NULL) == SUPN_OK);
    PROMISE(supn_model_load("model.json", &copy, NULL) == SUPN_OK);
    PROMISE(copy->input_count == model->input_count && copy->output_count == model->output_count &&
            copy->part_count == model->part_count && json_equal(copy->metadata, model->metadata));
    for (size_t i = 0; i < model->input_count; i++) {
        const supn_input *a = &model->inputs[i], *b = &copy->inputs[i];
        PROMISE(strcmp(a->name, b->name) == 0 && a->min == b->min && a->max == b->max &&
                a->transform == b->transform);
    }
    for (size_t q = 0; q < model->output_count; q++) {
        const supn_output *a = &model->outputs[q], *b = &copy->outputs[q];
        PROMISE(strcmp(a->name, b->name) == 0 && a->offset == b->offset && a->scale == b->scale &&
                a->transform == b->transform);
        PROMISE(a->has_lower == b->has_lower && a->lower == b->lower &&
                a->has_upper == b->has_upper && a->upper == b->upper);
    }
    for (size_t p = 0; p < model->part_count; p++) {
        const supn_part *a = &model->parts[p], *b = &copy->parts[p];
        const size_t count = supn_part_parameter_count(a);
        PROMISE(a->family == b->family && supn_part_parameter_count(b) == count &&
                memcmp(a->parameters, b->parameters, count * sizeof(double)) == 0);
    }
    supn_model_destroy(copy);
}

static void check_evaluator(const supn_model *model, supn_outside outside) {
    static const double places[] = {-1, 0.3, 1, 2.5, -INFINITY, NAN};
    enum { N = MOST_VARIABLES };
    supn_evaluator *evaluator;
    PROMISE(supn_evaluator_create(model, 2, outside, &evaluator, NULL) == SUPN_OK);
    for (const double *t = places; t < places + SUPN_LENGTH(places); t++) {
        double x[N], y[N], dydx[N * N], d2ydx2[N * N * N];
        for (size_t i = 0; i < model->input_count; i++)
            x[i] = supn_input_from_unit(&model->inputs[i], *t);
        PROMISE(!(fabs(*t) <= 1) || supn_model_contains(model, x));
        supn_evaluator_run(evaluator, x, y, dydx, d2ydx2);
        PROMISE(!isnan(*t) || isnan(y[0]));
        PROMISE(isnan(y[0]) || supn_output_bound(model->outputs, y[0]) == y[0]);
    }
    supn_evaluator_destroy(evaluator);
}

static double option(const supn_model *model, const char *key) {
    return json_number_value(json_object_get(json_object_get(model->metadata, "fuzz"), key));
}

static unsigned choice(const supn_model *model, const char *key, unsigned count) {
    return (unsigned)fmod(fabs(option(model, key)), count);
}

/* How an emitter would spell a constant that is not finite, which no language accepts. */
static bool spells_non_finite(const void *text, size_t length) {
    return memmem(text, length, "inf.0", 5) || memmem(text, length, "nan.0", 5);
}

static void check_compiler(const supn_model *model) {
    static const char *const outputs[] = {"c,fortran", "fortran-native", "python", "cuda"};
    supn_compile_options options;
    supn_compile_options_init(&options, sizeof options);
    options.emit = outputs[choice(model, "emit", SUPN_LENGTH(outputs))];
    options.precision = choice(model, "precision", 2);
    options.derivatives = (int)choice(model, "derivatives", 3);
    options.outside = choice(model, "outside", 3);
    options.scheme = choice(model, "scheme", 4);
    options.tolerance = option(model, "tolerance");
    supn_code *code;
    supn_error error;
    if (!promise_verdict(supn_compile(model, &options, &code, &error), &error))
        return;
    PROMISE(supn_code_file_count(code) > 0);
    for (size_t k = 0, length; k < supn_code_file_count(code); k++) {
        const char *text = supn_code_file_data(code, k, &length);
        PROMISE(length > 0 && strlen(text) == length && !spells_non_finite(text, length));
    }
    supn_code_destroy(code);
}

void fuzz_model(const uint8_t *bytes, size_t length) {
    supn_model *model;
    supn_error error;
    if (!promise_verdict(supn_model_parse((const char *)bytes, length, "model", &model, &error),
                         &error))
        return;
    check_round_trip(model);
    if (is_small(model) && !spells_non_finite(bytes, length)) {
        for (int outside = SUPN_OUTSIDE_CLAMP; outside <= SUPN_OUTSIDE_LINEAR; outside++)
            check_evaluator(model, (supn_outside)outside);
        check_compiler(model);
    }
    supn_model_destroy(model);
}
