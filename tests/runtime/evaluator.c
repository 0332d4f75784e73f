#include "oracle.h"
#include "support.h"

#include <math.h>
#include <string.h>

enum { MAX_D = 10, MAX_Q = 3 };

typedef struct result {
    double y[MAX_Q], dydx[MAX_Q * MAX_D], d2ydx2[MAX_Q * MAX_D * MAX_D];
} result;

static result evaluate(const supn_model *model, supn_outside outside, int order, const double *x) {
    supn_evaluator *evaluator;
    result r = {0};
    ASSERT_OK(supn_evaluator_create(model, order, outside, &evaluator, &error));
    supn_evaluator_run(evaluator, x, r.y, order > 0 ? r.dydx : NULL, order > 1 ? r.d2ydx2 : NULL);
    supn_evaluator_destroy(evaluator);
    return r;
}

static bool near(double value, double expected, double tolerance) {
    return fabs(value - expected) <= tolerance * fabs(expected);
}

/* y = tanh(a T_degree(t)), in one input. */
static supn_model *one_term(const char *input, unsigned degree, double a) {
    const char *text = format(
        "{\"format\": \"supn-model\", \"version\": 1, \"inputs\": [{\"name\": \"x\", %s}],"
        "\"outputs\": [{\"name\": \"y\", \"transform\": \"none\", \"offset\": 0, \"scale\": 1}],"
        "\"parts\": [{\"family\": \"supn\", \"outputs\": [0], \"indices\": [[%u]],"
        "\"inner\": [[%.17g]], \"outer\": [[1]]}]}",
        input, degree, a);
    supn_model *model;
    ASSERT_OK(supn_model_parse(text, strlen(text), "one term", &model, &error));
    return model;
}

static const char unit_input[] = "\"min\": -1, \"max\": 1, \"transform\": \"none\"";

Test(evaluator, agrees_with_mpfr) {
    const double weights[][2] = {{1, 1}, {30, 1}, {1e-6, 1e6}}; /* plain, saturated, constructive */
    const unsigned degrees[MAX_D] = {39, 8, 3, 4, 5, 1, 2, 5, 0, 5};
    supn_random random = {1};
    for (size_t d = 1; d <= MAX_D; d++)
        for (size_t kind = 0; kind < 2 * SUPN_LENGTH(weights); kind++) {
            supn_model *model = random_model(
                (model_recipe){d, 1 + d % MAX_Q, 1 + d % 7, (supn_index_rule)((d - 1) % 3),
                               degrees[d - 1], weights[kind / 2][0], weights[kind / 2][1],
                               .logs = kind % 2, .separate = d > 5, .seed = 10 * d + kind});
            for (int point = 0; point < 10; point++) {
                double x[MAX_D], exact[MAX_Q];
                random_point(model, &random, 0.1, x);
                oracle_evaluate(model, x, exact);
                const result r = evaluate(model, SUPN_OUTSIDE_CLAMP, point % 3, x);
                for (size_t q = 0; q < model->output_count; q++)
                    cr_assert(fabs(r.y[q] - exact[q]) <= 1e-12 * fmax(1, fabs(exact[q])),
                              "%zu inputs, kind %zu: %.17g for %.17g", d, kind, r.y[q], exact[q]);
            }
            supn_model_destroy(model);
        }
}

Test(evaluator, matches_a_closed_form_with_its_derivatives) {
    supn_model *model = one_term("\"min\": 0.01, \"max\": 100, \"transform\": \"log\"", 3, 0.7);
    const double x = 3, k = 1 / log(100), t = k * log(x), t1 = k / x, t2 = -k / (x * x);
    const double z = 0.7 * (4 * t * t * t - 3 * t), z1 = 0.7 * (12 * t * t - 3) * t1;
    const double z2 = 0.7 * (24 * t * t1 * t1 + (12 * t * t - 3) * t2), s = pow(cosh(z), -2);
    const result r = evaluate(model, SUPN_OUTSIDE_NAN, 2, &x);
    cr_expect(near(r.y[0], tanh(z), 1e-14));
    cr_expect(near(r.dydx[0], s * z1, 1e-14));
    cr_expect(near(r.d2ydx2[0], s * (z2 - 2 * tanh(z) * z1 * z1), 1e-14));
    supn_model_destroy(model);
}

Test(evaluator, keeps_relative_accuracy_at_the_edges_of_tanh) {
    const double arguments[] = {1e-200, 20, -20, 800, 1e300}, x = 1;
    for (size_t k = 0; k < SUPN_LENGTH(arguments); k++) {
        const double a = arguments[k];
        supn_model *model = one_term(unit_input, 1, a);
        const result r = evaluate(model, SUPN_OUTSIDE_CLAMP, 2, &x);
        cr_expect(near(r.y[0], tanh(a), 1e-15), "at %g", a);
        cr_expect(near(r.dydx[0], a / cosh(a) / cosh(a), 1e-14), "at %g", a);
        cr_expect(isfinite(r.d2ydx2[0]), "at %g", a);
        supn_model_destroy(model);
    }
}

Test(evaluator, resolves_very_narrow_and_very_wide_log_ranges) {
    const char *ranges[] = {"\"min\": 1e9, \"max\": 1.000001e9", "\"min\": 1e-300, \"max\": 1e300"};
    const double points[] = {1.0000003e9, 1e120};
    for (size_t k = 0; k < SUPN_LENGTH(ranges); k++) {
        supn_model *model = one_term(format("%s, \"transform\": \"log\"", ranges[k]), 1, 1);
        double exact;
        oracle_evaluate(model, &points[k], &exact);
        cr_expect(near(evaluate(model, SUPN_OUTSIDE_NAN, 0, &points[k]).y[0], exact, 1e-14));
        const double t = supn_input_to_unit(model->inputs, points[k]);
        cr_expect(near(supn_input_from_unit(model->inputs, t), points[k], 1e-12));
        supn_model_destroy(model);
    }
}

/* Central differences of the values check the Jacobian, and those of the Jacobian the Hessian. */
static void check_derivatives(const supn_model *model, supn_outside outside, double *x) {
    const size_t d = model->input_count;
    const result at = evaluate(model, outside, 2, x);
    for (size_t j = 0; j < d; j++) {
        const double centre = x[j], h = 1e-6 * fmax(fabs(centre), 0.05);
        x[j] = centre + h;
        const result above = evaluate(model, outside, 1, x);
        x[j] = centre - h;
        const result below = evaluate(model, outside, 1, x);
        x[j] = centre;
        for (size_t q = 0; q < model->output_count; q++) {
            const double slope = (above.y[q] - below.y[q]) / (2 * h);
            cr_assert(fabs(at.dydx[q * d + j] - slope) <= 1e-6 * (1 + fabs(slope)),
                      "policy %d: dy%zu/dx%zu is %g, not %g", outside, q, j, at.dydx[q * d + j],
                      slope);
            for (size_t qi = q * d; qi < (q + 1) * d; qi++) {
                const double bend = (above.dydx[qi] - below.dydx[qi]) / (2 * h);
                cr_assert(fabs(at.d2ydx2[qi * d + j] - bend) <= 1e-5 * (1 + fabs(bend)),
                          "policy %d: a second derivative is %g, not %g", outside,
                          at.d2ydx2[qi * d + j], bend);
            }
        }
    }
}

Test(evaluator, derivatives_agree_with_finite_differences_under_every_policy) {
    supn_random random = {2};
    for (supn_outside outside = SUPN_OUTSIDE_CLAMP; outside <= SUPN_OUTSIDE_LINEAR; outside++)
        for (size_t kind = 0; kind < 8; kind++) {
            const size_t d = 1 + kind % 4;
            supn_model *model =
                random_model((model_recipe){d, MAX_Q, 3, SUPN_INDEX_RULE_TOTAL, 3, .logs = true,
                                            .separate = d % 2, .seed = d, .curved = kind >= 4});
            for (int point = 0; point < 12; point++) {
                double x[MAX_D];
                random_point(model, &random, outside == SUPN_OUTSIDE_NAN ? 0 : 0.8, x);
                check_derivatives(model, outside, x);
            }
            supn_model_destroy(model);
        }
}

Test(evaluator, follows_the_policy_beyond_the_box) {
    supn_model *model =
        random_model((model_recipe){2, 2, 4, SUPN_INDEX_RULE_TOTAL, 4, .logs = true});
    const double corner[] = {model->inputs[0].min, model->inputs[1].max};
    const result edge = evaluate(model, SUPN_OUTSIDE_NAN, 1, corner);
    cr_expect(supn_model_contains(model, corner));
    for (int negative = 0; negative < 2; negative++) { /* the log input has no logarithm here */
        const double x[] = {-negative, corner[1] + 2};
        cr_expect(!supn_model_contains(model, x));
        const result clamp = evaluate(model, SUPN_OUTSIDE_CLAMP, 1, x);
        const result linear = evaluate(model, SUPN_OUTSIDE_LINEAR, 0, x);
        const result none = evaluate(model, SUPN_OUTSIDE_NAN, 2, x);
        for (size_t q = 0; q < 2; q++) {
            const double *slope = edge.dydx + 2 * q;
            cr_expect(clamp.y[q] == edge.y[q] && clamp.dydx[2 * q] == 0);
            cr_expect(
                near(linear.y[q], edge.y[q] + slope[0] * (x[0] - corner[0]) + slope[1] * 2, 1e-13));
            cr_expect(isnan(none.y[q]) && isnan(none.dydx[2 * q + 1]) && isnan(none.d2ydx2[4 * q]));
        }
    }
    cr_expect_eq(evaluate(model, SUPN_OUTSIDE_CLAMP, 0, (double[]){-INFINITY, INFINITY}).y[0],
                 edge.y[0]);
    for (supn_outside outside = SUPN_OUTSIDE_CLAMP; outside <= SUPN_OUTSIDE_LINEAR; outside++)
        cr_expect(isnan(evaluate(model, outside, 0, (double[]){corner[0], NAN}).y[1]));
    supn_model_destroy(model);
}

Test(evaluator, refuses_an_unknown_order_or_policy) {
    supn_model *model = one_term(unit_input, 0, 1);
    supn_evaluator *evaluator;
    cr_expect_eq(supn_evaluator_create(model, 3, SUPN_OUTSIDE_CLAMP, &evaluator, NULL),
                 SUPN_ERROR_ARGUMENT);
    cr_expect_eq(supn_evaluator_create(model, 0, (supn_outside)3, &evaluator, NULL),
                 SUPN_ERROR_ARGUMENT);
    supn_model_destroy(model);
}
