/* The search, on functions that it is measured against afresh. */
#include "fit/fitting.h"
#include "support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>

TestSuite(search, .init = scratch_enter, .fini = scratch_leave);

enum { INPUTS = 3 };
typedef double (*function)(const double *x);

static double symmetric(const double *x) {
    return sin(2 * x[0]) * (1 + pow(x[2], 4)) + cos(3 * x[1]);
}

static double front(const double *x) {
    return tanh(12 * (x[0] + x[1] * x[1] - 0.3));
}

static double decades(const double *x) {
    return log(x[0] + 1.002) * x[1];
}

/* The first two rows are the box's corners. `levels`, if not 0, limits the last input's. */
static supn_table *tabulate(const function *outputs, size_t count, size_t rows, double noise,
                            int levels, double shift) {
    const size_t columns = INPUTS + count;
    double *values = calloc(rows * columns, sizeof *values);
    supn_random random = {rows};
    for (size_t k = 0; k < rows; k++) {
        double *row = values + k * columns;
        for (size_t i = 0; i < INPUTS; i++)
            row[i] = k < 2 ? 2.0 * k - 1 : supn_random_uniform(&random, -1, 1);
        if (levels)
            row[2] = 2.0 * (k % levels) / (levels - 1) - 1;
        for (size_t q = 0; q < count; q++)
            row[INPUTS + q] = outputs[q](row) + noise * supn_random_uniform(&random, -1, 1);
        row[0] += shift;
    }
    supn_table *table;
    ASSERT_OK(supn_table_create(rows, columns, values, NULL, "table", &table, &error));
    free(values);
    return table;
}

static supn_fit_options defaults(double tolerance) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.threads = 1;
    options.tolerance = tolerance;
    return options;
}

/* Destroys the table. */
static supn_model *fit(supn_table *table, supn_fit_options options) {
    supn_model *model;
    ASSERT_OK(supn_fit(table, &options, &model, &error));
    supn_table_destroy(table);
    return model;
}

static const char *recorded(const supn_model *model, const char *key) {
    return json_string_value(json_object_get(json_object_get(model->metadata, "provenance"), key));
}

/* The RMS error at new points. */
static double true_error(const supn_model *model, size_t output, function f) {
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    supn_random random = {99};
    double squares = 0, x[INPUTS], y[2];
    for (int k = 0; k < 500; k++) {
        random_point(model, &random, 0, x);
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        squares += pow(y[output] - f(x), 2) / 500;
    }
    supn_evaluator_destroy(evaluator);
    return sqrt(squares);
}

Test(search, finds_a_sparse_polynomial_past_the_gaps_of_symmetry) {
    supn_model *model = fit(tabulate((function[]){symmetric}, 1, 900, 0, 0, 0), defaults(0));
    cr_expect(true_error(model, 0, symmetric) < 1e-11);
    cr_expect(supn_model_parameter_count(model) < 200);
    cr_expect(
        json_is_true(json_object_get(json_object_get(model->metadata, "provenance"), "refitted")));
    supn_index_set *set = &model->parts->shape.indices;
    const size_t terms = set->count;
    ASSERT_OK(supn_index_set_close(set, &error));
    cr_expect_eq(set->count, terms, "not a lower set");
    supn_model_destroy(model);
}

Test(search, a_looser_tolerance_gives_a_smaller_model_that_meets_it) {
    size_t before = 0;
    for (int digits = 2; digits <= 8; digits += 3) {
        const double tolerance = pow(10, -digits);
        supn_model *model =
            fit(tabulate((function[]){symmetric}, 1, 700, 0, 0, 0), defaults(tolerance));
        cr_expect(!supn_fit_missed_tolerance(model));
        cr_expect(true_error(model, 0, symmetric) < tolerance);
        cr_expect(supn_model_parameter_count(model) > before);
        before = supn_model_parameter_count(model);
        supn_model_destroy(model);
    }
}

Test(search, each_output_gets_the_kind_of_part_that_suits_it_and_again_the_same) {
    supn_fit_options options = defaults(1e-3);
    options.family = "supn";
    options.outputs = "4,5";
    options.threads = 2;
    const function both[] = {symmetric, front};
    supn_model *model = fit(tabulate(both, 2, 600, 0, 0, 0), options);
    supn_model *again = fit(tabulate(both, 2, 600, 0, 0, 0), options);
    cr_expect(true_error(model, 0, symmetric) < 1e-3 && true_error(model, 1, front) < 1e-3);
    cr_expect(model->parts[0].shape.width == 1 && model->parts[0].outputs[0] == 0, "a polynomial");
    cr_expect(supn_part_parameter_count(&model->parts[model->part_count - 1]) < 200,
              "a small network");
    cr_assert(model->part_count == 2 && again->part_count == 2);
    for (size_t p = 0; p < 2; p++)
        cr_expect_arr_eq(model->parts[p].parameters, again->parts[p].parameters,
                         supn_part_parameter_count(&model->parts[p]) * sizeof(double));
    supn_model_destroy(model);
    supn_model_destroy(again);
}

Test(search, a_small_noisy_table_is_not_overfitted_and_a_tolerance_below_its_noise_is_missed) {
    supn_model *model = fit(tabulate((function[]){front}, 1, 120, 0.2, 0, 0), defaults(1e-4));
    cr_expect(true_error(model, 0, front) < 0.2 / sqrt(3), "worse than the noise itself");
    cr_expect(supn_fit_missed_tolerance(model));
    supn_model_destroy(model);
}

Test(search, degrees_stay_below_an_inputs_levels_and_what_is_fixed_stays_fixed) {
    supn_fit_options options = defaults(1e-4);
    options.width = 3;
    supn_model *model = fit(tabulate((function[]){symmetric}, 1, 600, 0, 3, 0), options);
    cr_assert(model->part_count == 1 && model->parts->shape.width == 3);
    cr_expect_eq(supn_index_set_max_degree(&model->parts->shape.indices, 2), 2);
    supn_model_destroy(model);

    options = defaults(1e-3);
    options.degree = 2;
    model = fit(tabulate((function[]){front}, 1, 300, 0, 0, 0), options);
    cr_expect(model->part_count == 1 && model->parts->shape.indices.count == 10);
    cr_expect(true_error(model, 0, front) < 1e-3);
    supn_model_destroy(model);
}

Test(search, an_evenly_sampled_input_gets_a_logarithm_where_that_fits_better) {
    supn_model *model = fit(tabulate((function[]){decades}, 1, 400, 0, 0, 1.002), defaults(0));
    cr_expect_eq(model->inputs[0].transform, SUPN_TRANSFORM_LOG);
    cr_expect(supn_model_recorded_error(model, 0, "rms") < 1e-12);
    supn_model_destroy(model);
}

static int stop_at_once(const supn_fit_progress *progress, void *context) {
    (void)progress, (void)context;
    return 1;
}

Test(search, an_interruption_and_a_table_of_a_few_rows_still_give_a_model) {
    supn_fit_options options = defaults(0);
    options.progress = stop_at_once;
    supn_model *model = fit(tabulate((function[]){front}, 1, 500, 0, 0, 0), options);
    cr_expect(true_error(model, 0, front) < 1);
    supn_model_destroy(model);
    for (size_t rows = 2; rows < 20; rows += 5) {
        model = fit(tabulate((function[]){front}, 1, rows, 0, 0, 0), defaults(0));
        cr_expect(true_error(model, 0, front) < 5, "%zu rows", rows);
        supn_model_destroy(model);
    }
}

Test(search, a_network_too_large_to_factorise_changes_method) {
    supn_fit_options options = defaults(0);
    options.width = 200;
    options.degree = 5;
    options.iterations = 20;
    supn_model *model = fit(tabulate((function[]){symmetric}, 1, 400, 0, 0, 0), options);
    cr_expect_str_eq(recorded(model, "optimizer"), "lbfgs");
    cr_expect(supn_model_recorded_error(model, 0, "rms") < 0.9);
    supn_model_destroy(model);
}

Test(search, a_width_or_a_degree_alone_keeps_to_the_limits) {
    supn_fit_options options = defaults(0);
    options.progress = stop_at_once;
    options.width = 2000;
    supn_model *model = fit(tabulate((function[]){front}, 1, 50, 0, 0, 0), options);
    cr_expect_str_eq(recorded(model, "optimizer"), "lbfgs");
    supn_model_destroy(model);

    supn_table *table = tabulate((function[]){front}, 1, 50, 0, 0, 0);
    supn_fit_options refused[] = {defaults(0), defaults(0), defaults(0)};
    refused[0].width = 100000000;
    refused[1].degree = 65537;
    refused[2].index_set = (supn_fit_index_set)7;
    for (size_t i = 0; i < SUPN_LENGTH(refused); i++)
        cr_expect_eq(supn_fit(table, &refused[i], &model, NULL), SUPN_ERROR_ARGUMENT, "%zu", i);
    supn_table_destroy(table);
}

Test(search, says_whether_its_budget_ended_it) {
    supn_table *table = tabulate((function[]){front}, 1, 2000, 0, 0, 0);
    const supn_fit_options options = defaults(0);
    supn_model *model;
    ASSERT_OK(supn_fit_with_effort(table, &options, 0.01, &model, &error));
    cr_expect_str_eq(recorded(model, "stop"), "time");
    supn_model_destroy(model);
    model = fit(table, defaults(0.5));
    cr_expect_str_eq(recorded(model, "stop"), "converged");
    supn_model_destroy(model);
}
