/* The transforms, against MPFR and closed forms, and version 2 of the model file. */
#include "oracle.h"
#include "support.h"

#include <math.h>
#include <string.h>

TestSuite(transforms, .init = scratch_enter, .fini = scratch_leave);

#define FIXTURE SOURCE_DIR "/tests/fixtures/transforms-v2.json"
#define ASINH SUPN_TRANSFORM_ASINH
#define RECIPROCAL SUPN_TRANSFORM_RECIPROCAL

static supn_model *load(const char *path) {
    supn_model *model;
    ASSERT_OK(supn_model_load(path, &model, &error));
    return model;
}

static void evaluate(const supn_model *model, const double *x, double *y) {
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_NAN, &evaluator, &error));
    supn_evaluator_run(evaluator, x, y, NULL, NULL);
    supn_evaluator_destroy(evaluator);
}

Test(transforms, inputs_agree_with_mpfr_over_narrow_and_wide_ranges) {
    static const supn_input inputs[] = {
        {NULL, -3, 5, ASINH, 1},
        {NULL, 0, 1e-5, ASINH, 1e-30},
        {NULL, -1e300, 1e290, ASINH, 1e-300},
        {NULL, -1e-200, 3e-200, ASINH, 1},
        {NULL, 1e9, 1e9 + 3, ASINH, 1e-3},
        {NULL, -2.000001, -2, ASINH, 1},
        {NULL, 250, 1000, RECIPROCAL, 0},
        {NULL, 1e9, 1e9 + 3, RECIPROCAL, 0},
        {NULL, -1e40, -1e-40, RECIPROCAL, 0},
        {NULL, 1e-150, 1e-60, RECIPROCAL, 0},
    };
    supn_random random = {1};
    for (size_t k = 0; k < SUPN_LENGTH(inputs); k++) {
        supn_model *model = diagonal_model(1, &inputs[k], &(supn_output){.scale = 1});
        for (int point = 0; point < 50; point++) {
            const double t = supn_random_uniform(&random, -1, 1);
            const double x = supn_input_from_unit(model->inputs, t);
            double found, exact, below, above;
            evaluate(model, &x, &found);
            oracle_evaluate(model, &x, &exact);
            cr_assert(fabs(found - exact) <= 4e-15, "input %zu: %.17g for %.17g", k, found, exact);
            /* x is right if t lies between the values at its neighbours. */
            oracle_evaluate(model, (double[]){x - 1e-15 * fabs(x)}, &below);
            oracle_evaluate(model, (double[]){x + 1e-15 * fabs(x)}, &above);
            cr_assert(below - 4e-15 <= t && t <= above + 4e-15, "input %zu at t = %g", k, t);
        }
        supn_model_destroy(model);
    }
}

Test(transforms, outputs_keep_relative_accuracy_and_invert) {
    static const supn_output outputs[] = {
        {NULL, ASINH, 0, 60, .transform_scale = 1e-30},
        {NULL, ASINH, 0, 1e-100, .transform_scale = 1},
        {NULL, ASINH, 0, 1300, .transform_scale = 1e-300},
        {NULL, RECIPROCAL, -3, 2, .transform_scale = 0},
        {NULL, RECIPROCAL, 2e-140, 1e-140, .transform_scale = 0},
    };
    for (size_t k = 0; k < SUPN_LENGTH(outputs); k++) {
        supn_model *model = diagonal_model(1, &(supn_input){.min = -1, .max = 1}, &outputs[k]);
        for (int step = -16; step <= 16; step++) {
            const double x = step / 16.0;
            double found, exact;
            evaluate(model, &x, &found);
            oracle_evaluate(model, &x, &exact);
            if (x == 0 && outputs[k].offset == 0)
                exact = 0; /* which the oracle's cosine misses by its own rounding */
            cr_assert(fabs(found - exact) <= 1e-15 * fmax(1, outputs[k].scale) * fabs(exact),
                      "output %zu: %.17g for %.17g", k, found, exact);
            cr_assert(fabs(supn_output_to_unit(model->outputs, exact) - x) <= 1e-15);
        }
        supn_model_destroy(model);
    }
}

/* y = 1 / (c (2 + x)) is y'' = 2 / (8 c) at x = 0, although y^3 overflows. */
Test(transforms, a_huge_reciprocal_output_has_finite_derivatives) {
    const double c = 1e-140, x = 0;
    supn_model *model =
        diagonal_model(1, &(supn_input){.min = -1, .max = 0},
                       &(supn_output){NULL, RECIPROCAL, 1.5 * c, 0.5 * c, .transform_scale = 0});
    supn_evaluator *evaluator;
    double y, slope, bend;
    ASSERT_OK(supn_evaluator_create(model, 2, SUPN_OUTSIDE_LINEAR, &evaluator, &error));
    supn_evaluator_run(evaluator, &x, &y, &slope, &bend);
    cr_expect(fabs(slope * c + 0.25) < 1e-15 && fabs(bend * c - 0.25) < 1e-15);
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}

Test(transforms, a_version_2_file_keeps_its_meaning_through_a_save) {
    supn_model *model = load(FIXTURE);
    ASSERT_OK(supn_model_save(model, "again.json", &error));
    cr_expect(strstr(read_file("again.json"), "\"version\": 2"));
    supn_model *again = load("again.json");
    const double x[] = {3, 400};
    const double t0 = 2 * (asinh(30) + asinh(500)) / (asinh(2000) + asinh(500)) - 1, t1 = 0;
    double y[2], y_again[2];
    evaluate(model, x, y);
    evaluate(again, x, y_again);
    cr_expect(fabs(y[0] / (1e-30 * sinh(1 + 40 * (t0 + 0.25 * t1))) - 1) < 1e-13);
    cr_expect(fabs(y[1] * (3 + 0.5 * (t1 - 0.5 * t0)) - 1) < 1e-15);
    cr_expect(y[0] == y_again[0] && y[1] == y_again[1]);
    supn_model_destroy(again);
    supn_model_destroy(model);
}

Test(transforms, a_model_without_them_is_written_as_version_1) {
    supn_model *model = load(FIXTURE);
    model->inputs[0].transform = model->outputs[0].transform = SUPN_TRANSFORM_NONE;
    model->inputs[1].transform = model->outputs[1].transform = SUPN_TRANSFORM_LOG;
    ASSERT_OK(supn_model_save(model, "old.json", &error));
    cr_expect(strstr(read_file("old.json"), "\"version\": 1"));
    cr_expect(!strstr(read_file("old.json"), "transform_scale"));
    supn_model_destroy(model);
}

Test(transforms, a_file_that_misuses_them_is_refused) {
    static const char *const edits[][3] = {
        {"\"version\": 2", "\"version\": 1", "says version 1"},
        {", \"transform_scale\": 0.1", "", "transform_scale"},
        {"1e-30", "0", "positive \"transform_scale\""},
        {"250.0", "-250.0", "one sign throughout"},
        {"250.0", "1e-120", "100 decades"},
    };
    for (size_t k = 0; k < SUPN_LENGTH(edits); k++) {
        const char *text = read_file(FIXTURE), *at = strstr(text, edits[k][0]);
        text = format("%.*s%s%s", (int)(at - text), text, edits[k][1], at + strlen(edits[k][0]));
        supn_model *model;
        supn_error error;
        cr_assert_eq(supn_model_parse(text, strlen(text), "edited", &model, &error),
                     SUPN_ERROR_INPUT);
        cr_expect(strstr(error.message, edits[k][2]), "%s", error.message);
    }
}
