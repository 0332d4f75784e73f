/* Whole fits of each family and from each start, through the public interface. */
#include "data/metrics.h"
#include "support.h"

#include <math.h>
#include <string.h>
#include <supn/sample.h>

typedef struct outcome {
    double error; /* rel_l2 on the validation rows */
    size_t parameters;
    const char *solver;
} outcome;

static supn_fit_options options_for(const char *family) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.family = family;
    options.weights = "weight";
    options.threads = 1;
    return options;
}

static supn_table *tabulate(const char *target, const char *design, size_t count) {
    supn_table *table;
    const supn_sample_options options = {
        .size = sizeof options, .target = target, .design = design, .count = count};
    ASSERT_OK(supn_sample(&options, &table, &error));
    return table;
}

static outcome fit_target(const char *target, const char *design, size_t count,
                          supn_fit_options options) {
    supn_table *training = tabulate(target, design, count);
    supn_table *validation = tabulate(target, "equidistant", 3 * count / 2 + 1);
    supn_model *model;
    options.validation = validation;
    ASSERT_OK(supn_fit(training, &options, &model, &error));
    const json_t *provenance = json_object_get(model->metadata, "provenance");
    const outcome result = {
        supn_model_recorded_error(model, 0, "rel_l2"), supn_model_parameter_count(model),
        format("%s", json_string_value(json_object_get(provenance, "optimizer")))};
    supn_model_destroy(model);
    supn_table_destroy(training);
    supn_table_destroy(validation);
    return result;
}

Test(baselines, projection_of_the_sinusoid_is_near_the_papers) {
    supn_fit_options options = options_for("poly");
    options.degree = 269;
    const outcome got = fit_target("sinusoid", "gauss-legendre", 2000, options);
    cr_expect_eq(got.parameters, 270);
    cr_expect_str_eq(got.solver, "projection");
    cr_expect(got.error > 7.9e-6 / 1.5 && got.error < 7.9e-6 * 1.5, "%g", got.error);
}

Test(baselines, a_chosen_degree_does_not_swing_between_equidistant_rows) {
    supn_fit_options options = options_for("poly");
    options.parameters = 150;
    const outcome got = fit_target("runge5", "equidistant", 160, options);
    cr_expect_str_eq(got.solver, "least-squares");
    cr_expect(got.error < 1e-3, "%g with %zu terms", got.error, got.parameters);
    options.degree = 149;
    cr_expect(fit_target("runge5", "equidistant", 160, options).error > 10 * got.error);
}

Test(baselines, each_family_fits_at_about_the_size_asked_for) {
    static const char *const families[] = {"supn", "poly", "mlp", "kan"};
    for (size_t i = 0; i < SUPN_LENGTH(families); i++) {
        supn_fit_options options = options_for(families[i]);
        options.parameters = 60;
        options.iterations = 200;
        const outcome got = fit_target("runge5", "gauss-legendre", 200, options);
        cr_expect(got.parameters >= 50 && got.parameters <= 70, "%s: %zu", families[i],
                  got.parameters);
        cr_expect(got.error < 1e-3, "%s: %g", families[i], got.error);
    }
}

Test(baselines, every_optimizer_fits_every_baseline) {
    static const char *const families[] = {"poly", "mlp", "kan"};
    static const char *const optimizers[] = {"trust-region", "adam", "lbfgs"};
    for (size_t i = 0; i < SUPN_LENGTH(families); i++)
        for (size_t j = 0; j < SUPN_LENGTH(optimizers); j++) {
            supn_fit_options options = options_for(families[i]);
            options.optimizer = optimizers[j];
            options.parameters = 40;
            options.iterations = strcmp(optimizers[j], "adam") == 0 ? 4000 : 100;
            const outcome got = fit_target("runge5", "gauss-legendre", 100, options);
            cr_expect_str_eq(got.solver, optimizers[j]);
            cr_expect(got.error < 0.05, "%s by %s: %g", families[i], optimizers[j], got.error);
        }
}

Test(baselines, training_moves_on_from_a_constructive_start) {
    supn_fit_options options = options_for("poly");
    options.degree = 17;
    const double polynomial = fit_target("runge5", "gauss-legendre", 300, options).error;
    options.family = "supn";
    options.init = "constructive";
    options.width = 6;
    options.iterations = 1;
    const double first = fit_target("runge5", "gauss-legendre", 300, options).error;
    cr_expect(first <= 1.001 * polynomial, "%g against %g", first, polynomial);
    options.iterations = 200;
    const double last = fit_target("runge5", "gauss-legendre", 300, options).error;
    cr_expect(last < polynomial / 1000, "%g against %g", last, polynomial);
}

static void expect_refusal(supn_fit_options options, const char *words) {
    supn_table *table = tabulate("abs", "equidistant", 50);
    supn_model *model;
    supn_error error;
    cr_assert_eq(supn_fit(table, &options, &model, &error), SUPN_ERROR_ARGUMENT, "%s", words);
    cr_expect(strstr(error.message, words), "%s", error.message);
    supn_table_destroy(table);
}

Test(baselines, options_that_do_not_apply_are_refused) {
    const size_t size = sizeof(supn_fit_options);
    expect_refusal(options_for("tree"), "choose from auto, supn, poly, mlp, kan");
    expect_refusal((supn_fit_options){.size = size, .optimizer = "sgd"}, "unknown optimizer 'sgd'");
    expect_refusal((supn_fit_options){.size = size, .depth = 2}, "supn has no depth");
    expect_refusal((supn_fit_options){.size = size, .family = "poly", .width = 2},
                   "poly has no width");
    expect_refusal((supn_fit_options){.size = size, .family = "kan", .degree = 3},
                   "kan has no degree");
    supn_fit_options options = options_for("mlp");
    options.depth = 1000;
    expect_refusal(options, "depth 1000 is above the limit");
    options.init = "constructive";
    expect_refusal(options, "mlp has no constructive start");
}
