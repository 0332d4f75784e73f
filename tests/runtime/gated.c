/* Gated SUPNs and bounds on outputs: their values, their derivatives and their keys in the file. */
#include "oracle.h"
#include "support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/inspect.h>

#define FIXTURE SOURCE_DIR "/tests/fixtures/gated-v2.json"

TestSuite(gated, .init = scratch_enter, .fini = scratch_leave);

static supn_model *load(const char *path) {
    supn_model *model;
    ASSERT_OK(supn_model_load(path, &model, &error));
    return model;
}

/* The file's text with the first `from` replaced. */
static const char *edited(const char *path, const char *from, const char *to) {
    const char *text = read_file(path), *at = strstr(text, from);
    cr_assert(at, "%s lacks %s", path, from);
    return format("%.*s%s%s", (int)(at - text), text, to, at + strlen(from));
}

Test(gated, the_fixture_is_its_closed_form) {
    supn_model *model = load(FIXTURE);
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_NAN, &evaluator, &error));
    supn_random random = {1};
    size_t held[3] = {0};
    for (int k = 0; k < 100; k++) {
        double x[2], y[2], exact[2];
        random_point(model, &random, 0, x);
        const double a = x[0], t2 = 2 * x[1] * x[1] - 1;
        const double first = tanh(0.5 + 3 * a), second = tanh(2 * t2 - a);
        const double quality = 0.5 + 0.75 * a + 0.125 * first + 0.25 * t2 * second;
        const double rate = exp(0.5 * (0.25 + t2 + 2 * a * first - 0.5 * second));
        const double wanted[] = {fmin(fmax(quality, 0), 1), fmin(rate, 2)};
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        oracle_evaluate(model, x, exact);
        for (size_t q = 0; q < 2; q++)
            cr_expect(fabs(y[q] - wanted[q]) < 1e-14 && fabs(exact[q] - wanted[q]) < 1e-14);
        held[0] += y[0] == 0;
        held[1] += y[0] == 1;
        held[2] += y[1] == 2;
    }
    cr_expect(held[0] && held[1] && held[2]);
    cr_expect_eq(supn_model_parameter_count(model), 24);
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}

/* Under the linear policy, Hessians outside the box rest on third derivatives. */
Test(gated, derivatives_agree_with_finite_differences_within_bounds_and_beyond_the_box) {
    enum { D = 2, Q = 4 };
    const double step = 1e-6;
    supn_model *model = random_model(
        (model_recipe){D, Q, 3, .degree = 3, .family = &supn_family_gated, .bounded = true});
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 2, SUPN_OUTSIDE_LINEAR, &evaluator, &error));
    supn_random random = {2};
    for (int k = 0; k < 60; k++) {
        double x[D], y[3][Q], slope[3][Q * D], bend[Q * D * D];
        random_point(model, &random, 0.3, x);
        supn_evaluator_run(evaluator, x, y[2], slope[2], bend);
        for (size_t i = 0; i < D; i++) {
            for (int side = 0; side < 2; side++) {
                double moved[] = {x[0], x[1]};
                moved[i] += side ? step : -step;
                supn_evaluator_run(evaluator, moved, y[side], slope[side], NULL);
            }
            for (size_t q = 0; q < Q; q++) {
                const double right = slope[2][D * q + i];
                cr_expect(fabs((y[1][q] - y[0][q]) / (2 * step) - right) <
                          1e-6 * (1 + fabs(right)));
                cr_expect(supn_output_bound(&model->outputs[q], y[2][q]) == y[2][q]);
            }
            for (size_t c = 0; c < SUPN_LENGTH(slope[0]); c++)
                cr_expect(fabs((slope[1][c] - slope[0][c]) / (2 * step) - bend[D * c + i]) <
                          1e-6 * (1 + fabs(bend[D * c + i])));
        }
    }
    double y[Q];
    supn_evaluator_run(evaluator, (double[]){NAN, 0}, y, NULL, NULL);
    cr_expect(isnan(y[0]) && isnan(y[1]) && isnan(y[3]));
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}

Test(gated, the_fixture_is_saved_unchanged) {
    supn_model *model = load(FIXTURE);
    ASSERT_OK(supn_model_save(model, "again.json", &error));
    json_t *before = json_load_file(FIXTURE, 0, NULL);
    json_t *after = json_load_file("again.json", 0, NULL);
    cr_expect(json_equal(before, after), "%s", read_file("again.json"));
    json_decref(before);
    json_decref(after);
    supn_model_destroy(model);
}

Test(gated, each_fault_gets_a_message_that_locates_it) {
    static const char *const cases[][3] = {
        {"\"version\": 2", "\"version\": 1", "of version 2, but says version 1"},
        {"\"lower\": 0.0", "\"lower\": 1.5", "outputs[0]: \"lower\" is above \"upper\""},
        {"\"lower\": 0.0", "\"lower\": \"0\"", "outputs[0]: \"lower\" is"},
        {"\"upper\": 2.0", "\"upper\": null", "outputs[1]: \"upper\" is"},
        {"[0.25, 0.0, 1.0], ", "", "parts[0]: \"outer\" has 5 rows; expected 6"},
        {"[0.0, 2.0, 0.0]", "[0.0]", "parts[0]: outer[1] has 1 numbers; expected 3"},
        {"[[0.5, 3.0, 0.0], [0.0, -1.0, 2.0]]", "[]", "parts[0]: \"inner\" is missing, empty"},
    };
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++) {
        const char *text = edited(FIXTURE, cases[k][0], cases[k][1]);
        supn_model *model;
        supn_error error = {""};
        cr_expect_eq(supn_model_parse(text, strlen(text), "m", &model, &error), SUPN_ERROR_INPUT);
        cr_expect(strstr(error.message, cases[k][2]), "%s lacks %s", error.message, cases[k][2]);
    }
}

Test(gated, bounds_need_version_2_and_mean_nothing_in_version_1) {
    write_file("m.json", edited(SOURCE_DIR "/tests/fixtures/supn-v1.json", "\"offset\"",
                                "\"lower\": 5, \"upper\": \"none\", \"offset\""));
    supn_model *model = load("m.json");
    cr_expect(!model->outputs[0].has_lower && !model->outputs[0].has_upper);
    model->outputs[0].has_lower = true;
    ASSERT_OK(supn_model_save(model, "m.json", &error));
    cr_expect(strstr(read_file("m.json"), "\"version\": 2"));
    model->outputs[0].lower = NAN;
    supn_error error;
    cr_expect_eq(supn_model_save(model, "m.json", &error), SUPN_ERROR_INPUT);
    cr_expect_str_eq(error.message, "outputs[0]: a bound is not finite");
    supn_model_destroy(model);
}

Test(gated, bounds_can_be_inspected) {
    supn_model *model = load(FIXTURE);
    double lower, upper;
    supn_model_output_bounds(model, 0, &lower, NULL);
    supn_model_output_bounds(model, 0, NULL, &upper);
    cr_expect(lower == 0 && upper == 1);
    supn_model_output_bounds(model, 1, &lower, &upper);
    cr_expect(lower == -INFINITY && upper == 2);
    supn_model_output_bounds(model, 2, &lower, &upper);
    cr_expect(isnan(lower) && isnan(upper));
    char *text;
    ASSERT_OK(supn_model_describe(model, &text, &error));
    json_t *description = json_loads(text, 0, NULL);
    const json_t *rate = json_array_get(json_object_get(description, "outputs"), 1);
    cr_expect(!json_object_get(rate, "lower"));
    cr_expect_eq(json_number_value(json_object_get(rate, "upper")), 2);
    json_decref(description);
    free(text);
    supn_model_destroy(model);
}
