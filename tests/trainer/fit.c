/* Whole fits, through the public interface. */
#include "data/metrics.h"
#include "support.h"

#include <math.h>
#include <pthread.h>
#include <string.h>
#include <supn/sample.h>

static supn_table *tabulate(const char *target, const char *design, size_t count) {
    supn_table *table;
    const supn_sample_options options = {
        .size = sizeof options, .target = target, .design = design, .count = count};
    ASSERT_OK(supn_sample(&options, &table, &error));
    return table;
}

static supn_fit_options weighted_options(size_t width, int degree, size_t iterations) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.weights = "weight";
    options.width = width;
    options.degree = degree;
    options.iterations = iterations;
    options.threads = 1;
    return options;
}

static double note(const supn_model *model, const char *section, const char *key) {
    return json_number_value(json_object_get(json_object_get(model->metadata, section), key));
}

static bool same_weights(const supn_model *a, const supn_model *b) {
    return memcmp((const void *)a->parts->parameters, (const void *)b->parts->parameters,
                  supn_model_parameter_count(a) * sizeof(double)) == 0;
}

static int stop_when_accurate(const supn_fit_progress *progress, void *context) {
    (void)context;
    return progress->validation_error < 1.5e-7;
}

static void check_paper_target(const char *name) {
    supn_table *training = tabulate(name, "gauss-legendre", 2000);
    supn_table *validation = tabulate(name, "equidistant", 3001);
    supn_table *test = tabulate(name, "equidistant", 17001);
    supn_fit_options options = weighted_options(9, 17, 0);
    options.validation = validation;
    options.progress = stop_when_accurate;
    supn_model *model;
    supn_errors errors;
    ASSERT_OK(supn_fit(training, &options, &model, &error));
    ASSERT_OK(supn_errors_on_table(model, test, &errors, &error));
    cr_assert_eq(supn_model_parameter_count(model), 171);
    cr_assert(errors.rel_l2 <= 2e-7, "%s: %g", name, errors.rel_l2);
    supn_model_destroy(model);
    supn_table_destroy(training);
    supn_table_destroy(validation);
    supn_table_destroy(test);
}

Test(fit, rastrigin_reaches_2e_7) {
    check_paper_target("rastrigin");
}

Test(fit, runge20_reaches_2e_7) {
    check_paper_target("runge20");
}

/* Far too many parameters for 12 rows: the last iterate is not the best on other rows. */
Test(fit, keeps_the_iterate_of_lowest_validation_error) {
    supn_table *training = tabulate("rastrigin", "gauss-legendre", 12);
    supn_table *validation = tabulate("rastrigin", "equidistant", 39); /* too few to split */
    supn_fit_options options = weighted_options(4, 30, 20);
    options.validation = validation;
    supn_model *model;
    ASSERT_OK(supn_fit(training, &options, &model, &error));
    const json_t *history =
        json_object_get(json_object_get(model->metadata, "history"), "validation");
    double lowest = INFINITY, last = 0;
    for (size_t i = 0; i < json_array_size(history); i++)
        lowest = fmin(lowest, last = json_number_value(json_array_get(history, i)));
    cr_assert(lowest < 0.999 * last);

    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_NAN, &evaluator, &error));
    double squares = 0;
    for (size_t k = 0; k < 39; k++) {
        double y;
        supn_evaluator_run(evaluator, supn_table_column_values(validation, 1) + k, &y, NULL, NULL);
        squares += pow(y - supn_table_column_values(validation, 2)[k], 2);
    }
    cr_assert_float_eq(sqrt(squares / 39) / model->outputs->scale, lowest, 1e-12);
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
    supn_table_destroy(training);
    supn_table_destroy(validation);
}

typedef struct task {
    const supn_table *table;
    supn_fit_options options;
    supn_model *model;
} task;

static void *run_task(void *argument) {
    task *mine = argument;
    supn_fit(mine->table, &mine->options, &mine->model, NULL);
    return NULL;
}

Test(fit, concurrent_fits_repeat_a_lone_one_bit_for_bit) {
    supn_table *table = tabulate("sum2d", "gauss-legendre", 2500);
    for (size_t threads = 1; threads <= 2; threads++) {
        task tasks[4];
        pthread_t handles[4];
        for (size_t i = 0; i < 4; i++) {
            tasks[i] = (task){.table = table, .options = weighted_options(5, 5, 6)};
            tasks[i].options.threads = threads;
            tasks[i].options.seed = i == 3;
        }
        run_task(&tasks[0]);
        for (size_t i = 1; i < 4; i++)
            cr_assert_eq(pthread_create(&handles[i], NULL, run_task, &tasks[i]), 0);
        for (size_t i = 1; i < 4; i++) {
            pthread_join(handles[i], NULL);
            cr_assert(tasks[0].model && tasks[i].model);
            cr_assert_eq(same_weights(tasks[0].model, tasks[i].model), i != 3);
            supn_model_destroy(tasks[i].model);
        }
        supn_model_destroy(tasks[0].model);
    }
    supn_table_destroy(table);
}

/* Each point comes twice, with values 0 and 1 and weights 1 and 3: the best fit is 3/4 everywhere.
 */
Test(fit, honours_weights_and_keeps_repeated_points_together) {
    enum { POINTS = 100 };
    double values[2 * POINTS][3];
    for (size_t k = 0; k < 2 * POINTS; k++)
        memcpy(values[k], (double[]){k % POINTS, k >= POINTS, k < POINTS ? 1 : 3}, sizeof *values);
    supn_table *table;
    ASSERT_OK(supn_table_create(2 * POINTS, 3, *values, (const char *[]){"x", "y", "weight"},
                                "pairs", &table, &error));
    const supn_fit_options options = weighted_options(1, 3, 50);
    supn_model *model;
    ASSERT_OK(supn_fit(table, &options, &model, &error));
    cr_assert_float_eq(supn_model_recorded_error(model, 0, "max"), 0.75, 1e-6);
    cr_assert_eq(fmod(note(model, "provenance", "rows"), 2), 0);
    cr_assert(note(model, "errors", "rows") > 20 && note(model, "errors", "rows") < 60);
    supn_model_destroy(model);
    supn_table_destroy(table);
}

Test(fit, refuses_bad_options) {
    supn_table *table = tabulate("abs", "equidistant", 30);
    supn_fit_options options[5];
    for (size_t i = 0; i < SUPN_LENGTH(options); i++)
        options[i] = weighted_options(1, 1, 1);
    options[0].seconds = NAN;
    options[1].index_set = (supn_fit_index_set)9;
    options[2].width = SIZE_MAX;
    options[3].domain_count = 1;
    options[4].threads = SIZE_MAX;
    for (size_t i = 0; i < SUPN_LENGTH(options); i++) {
        supn_model *model;
        cr_expect_eq(supn_fit(table, &options[i], &model, NULL), SUPN_ERROR_ARGUMENT, "case %zu",
                     i);
        cr_expect_null(model);
    }
    supn_table_destroy(table);
}
