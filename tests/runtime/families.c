/* The baselines' files and values. Each fixture was saved as version 1, and must keep its meaning.
 */
#include "oracle.h"
#include "support.h"

#include <math.h>
#include <string.h>

TestSuite(families, .init = scratch_enter, .fini = scratch_leave);

static const struct {
    const char *name;
    size_t parameters;
    double y[2]; /* at x */
    const char *from, *to, *complaint;
} fixtures[] = {
    {"poly",
     12,
     {-1.3088391123781613, -0.9508538564149662},
     "\"coefficients\": [",
     "\"coefficients\": [[1], ",
     "has 3 rows"},
    {"mlp",
     27,
     {0.19490705264460523, 0.14619975762405285},
     "\"biases\": [",
     "\"biases\": [[1], ",
     "has 3 layers"},
    {"kan",
     80,
     {-0.04463804297268688, -0.6767395094054345},
     "\"edges\": [",
     "\"edges\": [[], ",
     "first layer is empty"},
};
static const double x[] = {2.5, -0.3};

static const char *fixture(size_t k) {
    return format(SOURCE_DIR "/tests/fixtures/%s-v1.json", fixtures[k].name);
}

Test(families, version_1_files_keep_their_meaning_and_round_trip) {
    for (size_t k = 0; k < SUPN_LENGTH(fixtures); k++) {
        supn_model *model;
        supn_evaluator *evaluator;
        ASSERT_OK(supn_model_load(fixture(k), &model, &error));
        ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_NAN, &evaluator, &error));
        double y[2], exact[2];
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        oracle_evaluate(model, x, exact);
        for (size_t q = 0; q < 2; q++)
            cr_expect(fabs(y[q] - fixtures[k].y[q]) < 1e-13 && fabs(y[q] - exact[q]) < 1e-13);
        cr_expect_eq(supn_model_parameter_count(model), fixtures[k].parameters);
        ASSERT_OK(supn_model_save(model, "again.json", &error));
        json_t *before = json_load_file(fixture(k), 0, NULL),
               *after = json_load_file("again.json", 0, NULL);
        cr_expect(json_equal(before, after));
        json_decref(before);
        json_decref(after);
        supn_evaluator_destroy(evaluator);
        supn_model_destroy(model);
    }
}

Test(families, wrong_shapes_are_refused) {
    for (size_t k = 0; k < SUPN_LENGTH(fixtures); k++) {
        const char *text = read_file(fixture(k)), *at = strstr(text, fixtures[k].from);
        text = format("%.*s%s%s", (int)(at - text), text, fixtures[k].to,
                      at + strlen(fixtures[k].from));
        supn_model *model;
        supn_error error;
        cr_assert_eq(supn_model_parse(text, strlen(text), "m", &model, &error), SUPN_ERROR_INPUT);
        cr_expect(strstr(error.message, fixtures[k].complaint), "%s", error.message);
    }
}

Test(families, derivatives_agree_with_finite_differences) {
    const double step = 1e-6;
    for (size_t k = 0; k < SUPN_LENGTH(fixtures); k++) {
        supn_model *model;
        supn_evaluator *evaluator;
        ASSERT_OK(supn_model_load(fixture(k), &model, &error));
        ASSERT_OK(supn_evaluator_create(model, 2, SUPN_OUTSIDE_NAN, &evaluator, &error));
        double y[3][2], slope[3][4], bend[8];
        supn_evaluator_run(evaluator, x, y[2], slope[2], bend);
        for (size_t i = 0; i < 2; i++) {
            for (int side = 0; side < 2; side++) {
                double moved[] = {x[0], x[1]};
                moved[i] += side ? step : -step;
                supn_evaluator_run(evaluator, moved, y[side], slope[side], NULL);
            }
            for (size_t q = 0; q < 2; q++)
                cr_expect(fabs((y[1][q] - y[0][q]) / (2 * step) - slope[2][2 * q + i]) < 1e-7);
            for (size_t c = 0; c < 4; c++)
                cr_expect(fabs((slope[1][c] - slope[0][c]) / (2 * step) - bend[2 * c + i]) < 1e-7);
        }
        supn_evaluator_destroy(evaluator);
        supn_model_destroy(model);
    }
}
