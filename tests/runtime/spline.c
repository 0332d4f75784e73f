/* Splines in the reference evaluator, the model file and the public accessors. */
#include "oracle.h"
#include "splines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/inspect.h>

#define FIXTURE SOURCE_DIR "/tests/fixtures/spline-v2.json"

TestSuite(spline, .init = scratch_enter, .fini = scratch_leave);

enum { D = 4, POINTS = 50 };
static const spline_recipe every_degree = {
    {{3, 7, KNOTS_UNEVEN}, {0, 2, KNOTS_EVEN}, {1, 5, KNOTS_CROWDED}, {2, 4, KNOTS_UNEVEN}}, 0, 1};

static void evaluate(const supn_model *model, const double *x, double *y, double *dydx,
                     double *d2ydx2) {
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 2, SUPN_OUTSIDE_LINEAR, &evaluator, &error));
    supn_evaluator_run(evaluator, x, y, dydx, d2ydx2);
    supn_evaluator_destroy(evaluator);
}

Test(spline, agrees_with_the_oracle_between_the_knots_and_on_them) {
    supn_model *model = spline_model(&every_degree);
    supn_random random = {1};
    for (size_t k = 0; k < POINTS; k++) {
        double x[D], y, exact;
        random_point(model, &random, 0, x);
        for (size_t i = 0; i < D && k % 2; i++) {
            const supn_knots *knots = &model->parts->shape.knots[i];
            x[i] = knots->at[k / 2 % knots->count];
        }
        evaluate(model, x, &y, NULL, NULL);
        oracle_evaluate(model, x, &exact);
        cr_assert(fabs(y - exact) < 1e-13, "%g, not %g", y, exact);
    }
    supn_model_destroy(model);
}

/* Marsden's identity: (t - root)^degree has as coefficient j the product of (knot - root) over the
   inner knots of B-spline j. With no factors at all, it says that the B-splines sum to 1. */
Test(spline, sums_to_one_and_reproduces_polynomials_of_its_degree) {
    const double root = 0.3;
    for (unsigned degree = 1; degree <= 3; degree++) {
        supn_model *model = spline_model(&(spline_recipe){{{degree, 9, KNOTS_CROWDED}}, 0, 2});
        const supn_knots *knots = model->parts->shape.knots;
        double *ones = model->parts->parameters, *power = ones + supn_knots_splines(knots);
        for (int j = 0; j < (int)supn_knots_splines(knots); j++) {
            ones[j] = power[j] = 1;
            for (int k = j + 1 - (int)degree; k <= j; k++)
                power[j] *= knots->at[k < 0 ? 0 : k > 8 ? 8 : k] - root;
        }
        for (int k = 0; k <= POINTS; k++) {
            const double t = 2.0 * k / POINTS - 1;
            double y[2], slope[2];
            evaluate(model, &t, y, slope, NULL);
            cr_assert(fabs(y[0] - 1) < 1e-14 && fabs(slope[0]) < 1e-12);
            cr_assert(fabs(y[1] - pow(t - root, degree)) < 1e-14);
            cr_assert(fabs(slope[1] - degree * pow(t - root, degree - 1)) < 1e-12);
        }
        supn_model_destroy(model);
    }
}

/* Beyond the box, the Hessian of the tangent plane rests on third derivatives. */
Test(spline, derivatives_agree_with_finite_differences) {
    const double step = 1e-7;
    supn_model *model = spline_model(&every_degree);
    model->inputs[2] = (supn_input){model->inputs[2].name, 1, 5, .transform = SUPN_TRANSFORM_LOG};
    supn_random random = {2};
    for (size_t k = 0; k < POINTS; k++) {
        double x[D], y[3], slope[3][D], bend[D][D];
        random_point(model, &random, 0.3, x);
        evaluate(model, x, &y[2], slope[2], *bend);
        for (size_t i = 0; i < D; i++) {
            for (int side = 0; side < 2; side++) {
                double moved[D];
                memcpy(moved, x, sizeof x);
                moved[i] += side ? step : -step;
                evaluate(model, moved, &y[side], slope[side], NULL);
            }
            cr_assert(fabs((y[1] - y[0]) / (2 * step) - slope[2][i]) < 1e-6);
            for (size_t j = 0; j < D; j++)
                cr_assert(fabs((slope[1][j] - slope[0][j]) / (2 * step) - bend[j][i]) < 1e-5);
        }
    }
    supn_model_destroy(model);
}

/* At (2.5, 10), a is midway across its second cell, and b is at t = 0. The cubic B-splines there
   are 1, 3, 3 and 1 eighths, and the quadratic ones are 0, 1, 1 and 0 halves. */
Test(spline, the_fixture_keeps_its_meaning_and_round_trips) {
    supn_model *model;
    ASSERT_OK(supn_model_load(FIXTURE, &model, &error));
    double y[2], slope[4];
    evaluate(model, (double[]){2.5, 10}, y, NULL, NULL);
    cr_expect(fabs(y[0] - 5) < 1e-14 && fabs(y[1] - 3.5) < 1e-14, "%g and %g", y[0], y[1]);
    evaluate(model, (double[]){1, 10}, y, slope, NULL); /* on a knot, the cell above counts */
    cr_expect(fabs(slope[2] - 2.0 / 3) < 1e-14);
    ASSERT_OK(supn_model_save(model, "again.json", &error));
    json_t *before = json_load_file(FIXTURE, 0, NULL),
           *after = json_load_file("again.json", 0, NULL);
    cr_expect(json_equal(before, after));
    json_decref(before);
    json_decref(after);
    supn_model_destroy(model);
}

Test(spline, faulty_files_are_refused) {
    static const char *const faults[][3] = {
        {"\"version\": 2", "\"version\": 1", "version"},
        {"[1, 3]", "[1, 4]", "parts[0]: degrees[1] is not a whole number"},
        {"[1, 3]", "[1.5, 3]", "degrees[0] is not a whole number"},
        {"[1, 3]", "[1]", "must each have 2 items"},
        {"[1, 3]", "[0, 3]", "knots[0] must be [-1, 1]"},
        {"[1, 3]", "[2, 3]", "coefficients[0] has 12 numbers; expected 16"},
        {"[-1.0, -0.5, 1.0]", "[-0.9, -0.5, 1.0]", "knots[0] must run from -1 to 1"},
        {"[-1.0, -0.5, 1.0]", "[]", "knots[0] must run from -1 to 1"},
        {"[-1.0, -0.5, 1.0]", "7", "knots[0]"},
        {"[-1.0, -0.5, 1.0]", "[-1.0, null, 1.0]", "knots[0]"},
        {"[-1.0, -0.5, 1.0]", "[-1.0, -1.0, 1.0]", "knots[0][1] is not at least"},
        {"[-1.0, -0.5, 1.0]", "[-1.0, 1.5, 1.0]", "knots[0][2] is not at least"},
        {"[[7.0, 1.0, 2.0, -7.0]]", "[]", "parts[1]: \"coefficients\" has 0 rows"},
    };
    for (size_t k = 0; k < SUPN_LENGTH(faults); k++) {
        const char *text = read_file(FIXTURE), *at = strstr(text, faults[k][0]);
        text = format("%.*s%s%s", (int)(at - text), text, faults[k][1], at + strlen(faults[k][0]));
        supn_model *model;
        supn_error error;
        cr_assert_eq(supn_model_parse(text, strlen(text), "m", &model, &error), SUPN_ERROR_INPUT);
        cr_expect(strstr(error.message, faults[k][2]), "%s", error.message);
    }
}

Test(spline, the_accessors_describe_it) {
    supn_model *model;
    ASSERT_OK(supn_model_load(FIXTURE, &model, &error));
    cr_expect(supn_model_part_degree(model, 0, 0) == 1 && supn_model_part_degree(model, 0, 1) == 3);
    size_t count;
    const double *knots = supn_model_part_knots(model, 0, 0, &count);
    cr_expect(count == 3 && knots[1] == -0.5);
    cr_expect(!supn_model_part_knots(model, 0, 2, &count) && count == 0);
    cr_expect(!supn_model_part_knots(model, 2, 0, &count) && !supn_model_part_degree(model, 0, 9));
    char *text;
    ASSERT_OK(supn_model_part_describe(model, 0, &text, &error));
    cr_expect_str_eq(text, "spline, coefficients 3 x 4, degree 1 x 3");
    free(text);
    ASSERT_OK(supn_model_describe(model, &text, &error));
    cr_expect(strstr(text, "\"degrees\": [0, 2]") && strstr(text, "\"knot_counts\": [2, 3]"), "%s",
              text);
    free(text);
    supn_model_destroy(model);
}
