/* The warnings about what a table cannot tell, and their silence on tables that can. */
#include "sheet.h"

#include <math.h>
#include <string.h>

static const supn_fit_options SEARCH = {.degree = -1}, QUADRATIC = {.family = "poly", .degree = 2};

static double bowl(double a, double b) {
    return a * a + b * b;
}

/* Expects a finding of the kind with that part; or none, if the part is NULL. */
static void expect_finding(const sheet *rows, supn_fit_options options, const char *kind,
                           const char *part) {
    supn_model *model = sheet_fit(rows, options);
    const char *texts = model_findings(model, kind);
    cr_expect(part ? strstr(texts, part) != NULL : !*texts, "wanted %s \"%s\", got: %s", kind,
              part ? part : "", texts);
    supn_model_destroy(model);
}

Test(findings, a_factorial_of_two_levels_says_nothing_between_them) {
    sheet rows = {.inputs = 6};
    for (int node = 0; node < 64; node++) {
        double row[7];
        for (int i = 0; i < 6; i++)
            row[i] = node >> i & 1 ? 1 : -1;
        row[6] = 6 + row[0];
        sheet_add(&rows, row);
    }
    expect_finding(&rows, (supn_fit_options){.degree = -1, .tolerance = 1e-6}, "levels",
                   "'f' has only 2 levels: too few to hold one out, so the errors say nothing");
}

Test(findings, only_the_short_axis_is_named) {
    const sheet short_axis = sheet_grid(9, 3, bowl), ample = sheet_grid(9, 6, bowl);
    supn_model *model = sheet_fit(&short_axis, QUADRATIC);
    const char *text = model_findings(model, "levels");
    cr_expect(strstr(text, "'b' has only 3 levels") && !strstr(text, "'a'"), "%s", text);
    supn_model_destroy(model);
    expect_finding(&ample, QUADRATIC, "levels", NULL);
}

Test(findings, rows_beyond_the_bounds_are_counted) {
    const sheet rows = sheet_grid(6, 6, bowl);
    supn_fit_options options = QUADRATIC;
    options.bounds = "y=:1.9";
    expect_finding(&rows, options, "bounds", "t:36: 'y' is 2, beyond its bounds");
    options.bounds = "y=0.01:1.9";
    expect_finding(&rows, options, "bounds", "(2 of 36 rows)");
    options.bounds = "y=0:2";
    expect_finding(&rows, options, "bounds", NULL);
}

Test(findings, zeros_that_keep_decades_out_of_log_space_are_pointed_out) {
    sheet rows = {.inputs = 1};
    for (int k = 0; k < 40; k++)
        sheet_add(&rows, (double[]){k, k < 2 ? 0 : exp(k)});
    expect_finding(&rows, QUADRATIC, "decades", "give it the transform asinh");
    supn_fit_options options = QUADRATIC;
    options.transform = "y=none";
    expect_finding(&rows, options, "decades", NULL);
    const sheet narrow = sheet_grid(6, 6, bowl);
    expect_finding(&narrow, QUADRATIC, "decades", NULL);
}

Test(findings, too_few_rows_leave_the_error_and_the_tolerance_unchecked) {
    sheet rows = {.inputs = 1};
    for (int k = 0; k < 3; k++)
        sheet_add(&rows, (double[]){k, 2 * k + 1});
    const supn_fit_options loose = {.degree = -1, .tolerance = 0.1};
    expect_finding(&rows, SEARCH, "unchecked", "those of the training rows");
    expect_finding(&rows, loose, "tolerance", "cannot be confirmed");
    for (int k = 3; k < 7; k++)
        sheet_add(&rows, (double[]){k, 2 * k + 1});
    expect_finding(&rows, SEARCH, "unchecked", NULL);
    expect_finding(&rows, loose, "tolerance", NULL);
}

Test(findings, a_hole_is_reported_though_the_search_fills_it) {
    const sheet full = sheet_grid(20, 20, bowl);
    sheet rows = {.inputs = 2};
    for (const double *row = full.cells; row < full.cells + 3 * full.rows; row += 3)
        if (fmax(fabs(row[0] - 0.5), fabs(row[1] - 0.5)) > 0.15)
            sheet_add(&rows, row);
    expect_finding(&rows, SEARCH, "hole", "36 of the grid's 400 nodes have no row");
    expect_finding(&full, SEARCH, "hole", NULL);
}
