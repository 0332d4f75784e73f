/* Splines on fewer knots, and fits that match the table. */
#include "direct/projection.h"
#include "families/spline.h"
#include "metadata.h"
#include "sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/inspect.h>

TestSuite(thinning, .init = scratch_enter, .fini = scratch_leave);

static double spline_at(const supn_knots *knots, const double *coefficients, double t) {
    const supn_shape shape = {.inputs = 1, .outputs = 1, .knots = {*knots}};
    double value;
    supn_spline_predict(&shape, coefficients, &(supn_samples){.rows = 1, .inputs = 1, .t = &t},
                        &value, 0);
    return value;
}

/* The best line through |t| is the constant 1/2, and it leaves a mean square of 1/12. */
Test(thinning, a_projection_is_the_least_squares_fit) {
    const supn_knots kinked = {1, 3, (double[]){-1, 0, 1}}, line = {1, 2, (double[]){-1, 1}};
    const double given[] = {1, 0, 1};
    double found[2];
    supn_projection projection;
    ASSERT_OK(supn_projection_create(&kinked, &line, &kinked, &projection, &error));
    supn_projection_apply(&projection, 1, given, found);
    cr_expect_float_eq(found[0], 0.5, 1e-15);
    cr_expect_float_eq(found[1], 0.5, 1e-15);
    cr_expect_float_eq(supn_projection_loss(&projection, 1, given, found), 1.0 / 12, 1e-15);
    supn_projection_destroy(&projection);
}

/* The narrow cell holds a mean of 1/2 and the wide one of 1. */
Test(thinning, each_cell_of_the_table_counts_alike) {
    const supn_knots cells = {1, 3, (double[]){-1, -0.9, 1}}, constant = {0, 2, (double[]){-1, 1}};
    double found;
    supn_projection projection;
    ASSERT_OK(supn_projection_create(&cells, &constant, &cells, &projection, &error));
    supn_projection_apply(&projection, 1, (double[]){0, 1, 1}, &found);
    cr_expect_float_eq(found, 0.75, 1e-15);
    supn_projection_destroy(&projection);
}

Test(thinning, more_knots_lose_nothing) {
    const supn_knots few = {3, 3, (double[]){-1, 0.3, 1}};
    const supn_knots many = {3, 6, (double[]){-1, -0.99, -0.2, 0.3, 0.31, 1}};
    const double given[] = {2, -1, 0.5, 3, -2};
    double found[8];
    supn_projection projection;
    ASSERT_OK(supn_projection_create(&few, &many, &many, &projection, &error));
    supn_projection_apply(&projection, 1, given, found);
    for (int k = 0; k <= 40; k++)
        cr_expect_float_eq(spline_at(&many, found, k / 20.0 - 1),
                           spline_at(&few, given, k / 20.0 - 1), 1e-12);
    supn_projection_destroy(&projection);
}

typedef double (*function)(double, double);

static supn_fit_options options_for(const char *family, bool match_table) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.family = family;
    options.match_table = match_table;
    return options;
}

static double true_error(const supn_model *model, function f) {
    enum { POINTS = 4000 };
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    supn_random random = {7};
    double squares = 0, x[2], y;
    for (int k = 0; k < POINTS; k++) {
        random_point(model, &random, 0, x);
        supn_evaluator_run(evaluator, x, &y, NULL, NULL);
        squares += pow(y - f(x[0], x[1]), 2) / POINTS;
    }
    supn_evaluator_destroy(evaluator);
    return sqrt(squares);
}

/* Expects the true error of the table's cubic spline, from at most that many parameters. */
static supn_model *expect_match(const sheet *rows, function f, const char *family, size_t most) {
    supn_fit_options plain = options_for("spline", false);
    plain.degree = 3;
    plain.log = "none";
    supn_model *cubic = sheet_fit(rows, plain), *model = sheet_fit(rows, options_for(family, true));
    cr_expect_leq(true_error(model, f), 1.25 * true_error(cubic, f));
    cr_expect_leq(supn_model_parameter_count(model), most, "%zu parameters",
                  supn_model_parameter_count(model));
    cr_expect_not(supn_fit_missed_tolerance(model));
    supn_model_destroy(cubic);
    return model;
}

static double ridge(double a, double b) {
    return fabs(a - 0.437) * (1 + b) + sin(b) - 1;
}

/* Nothing depends on the second input, and away from the kink little depends on the knots. */
static double kink(double a, double b) {
    return ridge(a, 0 * b) + sin(3 * a);
}

Test(thinning, knots_stay_at_a_kink) {
    const sheet rows = sheet_grid(600, 4, kink);
    supn_model *model = expect_match(&rows, kink, "spline", 100);
    cr_expect_eq(supn_model_part_degree(model, 0, 1), 0);
    size_t count, near = 0;
    const double *knots = supn_model_part_knots(model, 0, 0, &count);
    for (size_t k = 0; k < count; k++)
        near += fabs((knots[k] + 1) / 2 - 0.437) < 2.0 / 600;
    cr_expect_geq(near, 2);
    cr_expect_str_eq(supn_model_provenance_string(model, "matches"), "table");
    supn_model_destroy(model);
}

static double waves(double a, double b) {
    return sin(9 * a + 1) * cos(b);
}

/* Here held-out levels overstate the cubic's error sixteenfold, and a model held to that would be
 * far worse than the table. */
Test(thinning, a_smooth_table_is_matched_between_its_own_levels) {
    const sheet rows = sheet_grid(40, 40, waves);
    supn_model *model = expect_match(&rows, waves, "spline", 1600 / 2);
    const double refinement = supn_metadata_interpolation(model, 0).refinement;
    cr_expect(refinement > 1.0 / 40 && refinement < 1.0 / 10, "%g", refinement);
    supn_model_destroy(model);
}

static double front(double a, double b) {
    return tanh(25 * (a - 0.6 * b - 0.2));
}

Test(thinning, a_slanted_front_gets_a_small_network) {
    const sheet rows = sheet_grid(30, 30, front);
    supn_model *model = expect_match(&rows, front, NULL, 30);
    cr_expect_gt(supn_model_part_width(model, 0), 0);
    supn_model_destroy(model);
}

static double gentle(double a, double b) {
    return sin(3 * a) - b * b;
}

Test(thinning, noise_is_not_stored) {
    sheet rows = sheet_grid(40, 40, gentle);
    supn_random random = {3};
    for (size_t k = 0; k < rows.rows; k++)
        rows.cells[3 * k + 2] += supn_random_uniform(&random, -0.01, 0.01);
    supn_model_destroy(expect_match(&rows, gentle, "spline", 1600 / 10));
}

Test(thinning, a_numeric_tolerance_thins_too) {
    const sheet rows = sheet_grid(50, 50, waves);
    supn_fit_options options = options_for("spline", false);
    options.tolerance = 1e-3;
    supn_model *model = sheet_fit(&rows, options);
    cr_expect_not(supn_fit_missed_tolerance(model));
    cr_expect_leq(true_error(model, waves), 1e-3 * model->outputs->scale);
    cr_expect_leq(supn_model_parameter_count(model), 2500 / 10);
    supn_model_destroy(model);
}

/* The second output is the first less a plane, so the two need the same knots. */
Test(thinning, outputs_that_are_alike_share_a_part) {
    enum { LONG = 100, SHORT = 10, ROWS = LONG * SHORT };
    double cells[ROWS][4];
    for (size_t k = 0; k < ROWS; k++) {
        const size_t first = k / SHORT;
        const double a = first / (LONG - 1.0), b = k % SHORT / (SHORT - 1.0);
        memcpy(cells[k], (double[]){a, b, ridge(a, b), ridge(a, b) - a}, sizeof cells[k]);
    }
    supn_table *table;
    supn_model *model;
    supn_fit_options options = options_for("spline", true);
    options.outputs = "3-4";
    ASSERT_OK(supn_table_create(ROWS, 4, cells[0], NULL, "table", &table, &error));
    ASSERT_OK(supn_fit(table, &options, &model, &error));
    cr_expect_eq(model->part_count, 1);
    cr_expect_leq(supn_model_parameter_count(model), 2 * ROWS * 3 / 4);
    supn_evaluator *evaluator;
    double y[2];
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    supn_evaluator_run(evaluator, (double[]){0.8, 0.31}, y, NULL, NULL);
    cr_expect_float_eq(y[0], ridge(0.8, 0.31), 2e-3);
    cr_expect_float_eq(y[1], ridge(0.8, 0.31) - 0.8, 2e-3);
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
    supn_table_destroy(table);
}

static void expect_refusal(const sheet *rows, supn_fit_options options, const char *words) {
    supn_model *model;
    supn_error why;
    cr_assert_neq(sheet_try_fit(rows, options, &model, &why), SUPN_OK);
    cr_expect(strstr(why.message, words), "%s", why.message);
}

Test(thinning, what_cannot_match_a_table_says_so) {
    sheet scattered = {.inputs = 2};
    supn_random random = {5};
    for (int k = 0; k < 100; k++) {
        const double a = supn_random_uniform(&random, 0, 1), b = supn_random_uniform(&random, 0, 1);
        sheet_add(&scattered, (double[]){a, b, gentle(a, b)});
    }
    supn_fit_options options = options_for(NULL, true);
    expect_refusal(&scattered, options, "needs rows on a grid");

    const sheet grid = sheet_grid(30, 30, waves);
    options.metric = "max";
    expect_refusal(&grid, options, "bounds the rms error");
    options = options_for("mlp", true);
    expect_refusal(&grid, options, "is met by the search");

    options = options_for("spline", true);
    options.degree = 1;
    supn_model *model = sheet_fit(&grid, options);
    cr_expect(supn_fit_missed_tolerance(model));
    cr_expect(strstr(model_findings(model, "tolerance"), "'y' misses"));
    supn_model_destroy(model);
}

static double switching(double a, double b) {
    const double pressure = exp(9 * b - 3 - 2 * a);
    return exp(-6 / (0.2 + a)) * pressure / (1 + pressure);
}

/* Every other level of so coarse a grid looks rough, though the cubic converges on all of them. */
Test(thinning, a_coarse_smooth_table_is_not_taken_for_a_rough_one) {
    const sheet rows = sheet_grid(14, 9, switching);
    supn_model *model = sheet_fit(&rows, options_for("spline", true));
    const supn_interpolation_errors table = supn_metadata_interpolation(model, 0);
    cr_expect_leq(table.refinement, 1.25 * fmax(table.cubic.rms / table.linear.rms, 1.0 / 16));
    supn_model_destroy(model);
    supn_model_destroy(expect_match(&rows, switching, NULL, 2 * rows.rows));
}
