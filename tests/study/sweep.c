#include "support.h"

#include <math.h>
#include <string.h>
#include <supn/sample.h>
#include <supn/sweep.h>

static supn_sweep *create(supn_sweep_options options) {
    supn_sweep *sweep;
    options.size = sizeof options;
    ASSERT_OK(supn_sweep_create(&options, &sweep, &error));
    return sweep;
}

Test(sweep, each_family_takes_the_lists_that_apply) {
    supn_sweep *sweep = create((supn_sweep_options){.targets = "abs",
                                                    .families = "supn,poly,mlp",
                                                    .widths = "2,3",
                                                    .degrees = "1-3",
                                                    .depths = "1",
                                                    .designs = "chebyshev,uniform",
                                                    .seeds = 4});
    cr_expect_eq(supn_sweep_fit_count(sweep), 2 * 3 * 2 * 4 + 3 * (1 + 4) + 2 * 2 * 4);
    supn_sweep_destroy(sweep);
}

Test(sweep, summarises_the_finished_seeds) {
    supn_sweep *sweep = create((supn_sweep_options){.targets = "abs", .seeds = 5});
    static const double errors[] = {9, 1, 2, 4};
    for (size_t i = 0; i < SUPN_LENGTH(errors); i++)
        ASSERT_OK(
            supn_sweep_record(sweep, i + 1, &(supn_sweep_outcome){.rel_l2 = errors[i]}, &error));
    supn_sweep_summary row;
    cr_assert_eq(supn_sweep_summarize(sweep, 0, &row), 5);
    cr_expect(row.seeds == 4 && row.rel_l2.median == 3 && row.rel_l2.mean == 4 &&
              row.rel_l2.min == 1 && row.rel_l2.max == 9);
    cr_expect_float_eq(row.rel_l2.deviation, sqrt(38.0 / 3), 1e-14);
    supn_sweep_destroy(sweep);
}

/* The best line through |x - 0.2| is 0.52 - 0.296 x, and the mean square of the target is 28/75. */
Test(sweep, measures_a_projection) {
    supn_sweep *sweep =
        create((supn_sweep_options){.targets = "abs", .families = "poly", .degrees = "1"});
    ASSERT_OK(supn_sweep_run(sweep, 1, NULL, NULL, &error));
    const supn_sweep_outcome *outcome = supn_sweep_result(sweep, 0);
    cr_expect_float_eq(outcome->rel_l2, sqrt(1 - (0.52 * 0.52 + 0.296 * 0.296 / 3) * 75 / 28),
                       1e-4);
    cr_expect(outcome->parameters == 2 && isfinite(outcome->evaluation_nanoseconds));
    supn_sweep_destroy(sweep);
}

static int stop_soon(size_t done, size_t total, void *calls) {
    (void)done, (void)total;
    return ++*(int *)calls > 2;
}

Test(sweep, a_fit_cut_short_remains) {
    supn_sweep *sweep = create(
        (supn_sweep_options){.targets = "abs", .optimizers = "adam", .iterations = 100000000});
    ASSERT_OK(supn_sweep_run(sweep, 1, stop_soon, &(int){0}, &error));
    cr_expect_null(supn_sweep_result(sweep, 0));
    supn_sweep_destroy(sweep);
}

Test(sweep, a_wrong_name_is_refused_before_any_fit) {
    const supn_sweep_options wrong[] = {
        {.families = "svm"}, {.index_sets = "svm"}, {.optimizers = "svm"}, {.designs = "svm"}};
    for (size_t i = 0; i < SUPN_LENGTH(wrong); i++) {
        supn_sweep_options options = wrong[i];
        options.size = sizeof options;
        options.targets = "abs";
        supn_sweep *sweep;
        supn_error error;
        cr_assert_eq(supn_sweep_create(&options, &sweep, &error), SUPN_ERROR_ARGUMENT);
        cr_expect(strstr(error.message, "'svm'; choose from"), "%s", error.message);
    }
}

Test(study, both_forms_have_every_experiment) {
    static const char *const names[] = {"1d",       "2d",    "10d",      "robustness", "map",
                                        "sampling", "runge", "sinusoid", "optimizers"};
    for (size_t i = 0; i < 2 * SUPN_LENGTH(names); i++) {
        const char *form = i % 2 ? "quick" : "full";
        supn_sweep *whole = create((supn_sweep_options){.study = form});
        supn_sweep *part = create((supn_sweep_options){.study = form, .experiments = names[i / 2]});
        cr_expect(supn_sweep_fit_count(part) > 0 &&
                  supn_sweep_fit_count(part) < supn_sweep_fit_count(whole));
        supn_sweep_destroy(whole);
        supn_sweep_destroy(part);
    }
}

Test(sweep, a_tables_page_bears_its_name, .init = scratch_enter, .fini = scratch_leave) {
    supn_table *table;
    const supn_sample_options sample = {.size = sizeof sample, .target = "runge5", .count = 100};
    ASSERT_OK(supn_sample(&sample, &table, &error));
    supn_sweep *sweep = create((supn_sweep_options){.table = table, .families = "poly"});
    supn_table_destroy(table);
    ASSERT_OK(
        supn_sweep_record(sweep, 0, &(supn_sweep_outcome){.parameters = 3, .rel_l2 = 1}, &error));
    ASSERT_OK(supn_sweep_report(sweep, "s.html", &error));
    const char *page = read_file("s.html");
    cr_expect(strstr(page, "<h2>runge5</h2>") && strstr(page, "<svg") &&
              !strstr(page, supn_sweep_fit_at(sweep, 0)->target));
    supn_sweep_destroy(sweep);
}
