/* Tables that can mislead a fit, judged against the functions that they came from. */
#include "sheet.h"

#include <math.h>

static const supn_fit_options SEARCH = {.degree = -1};

static double hill(const double *x) {
    return sin(3 * x[0]) + cos(2 * x[1]) * (1 + x[0]);
}

/* The RMS error at random points of the model's box. */
static double true_error(const supn_model *model, double (*function)(const double *)) {
    supn_random random = {99};
    double squares = 0, x[2];
    for (int k = 0; k < 1000; k++) {
        random_point(model, &random, 0, x);
        squares += pow(model_value(model, x) - function(x), 2) / 1000;
    }
    return sqrt(squares);
}

static const double NOISE = 0.1; /* a standard deviation */

/* Errors in the output's own units. */
typedef struct outcome {
    double printed, actual;
} outcome;

/* Fits noisy runs that each appear twice, with 10 digits and with so many. */
static outcome fit_twins(int digits, uint64_t seed) {
    enum { RUNS = 120 };
    sheet rows = {.inputs = 2};
    supn_random random = {seed};
    double mean = 0, squares = 0;
    for (int k = 0; k < RUNS; k++) {
        double row[3] = {supn_random_uniform(&random, 0, 1)};
        row[1] = supn_random_uniform(&random, 0, 1);
        row[2] = hill(row) + sqrt(3) * NOISE * supn_random_uniform(&random, -1, 1);
        mean += row[2] / RUNS;
        squares += row[2] * row[2] / RUNS;
        for (int copy = 0; copy < 2; copy++) {
            for (size_t c = 0; c < SUPN_LENGTH(row); c++)
                row[c] = sheet_round(row[c], copy ? digits : 10);
            sheet_add(&rows, row);
        }
    }
    supn_model *model = sheet_fit(&rows, (supn_fit_options){.degree = -1, .transform = "y=none"});
    const outcome found = {supn_model_recorded_error(model, 0, "rms") * sqrt(squares - mean * mean),
                           true_error(model, hill)};
    cr_expect_lt(supn_model_parameter_count(model), RUNS);
    supn_model_destroy(model);
    return found;
}

/* The two tables get different folds, which can move the true error of one draw by a third. */
Test(awkward, rows_merged_from_two_exports_fit_like_exact_twins) {
    enum { DRAWS = 4 };
    double ratio = 1;
    for (uint64_t seed = 0; seed < DRAWS; seed++) {
        const outcome merged = fit_twins(6, seed), exact = fit_twins(10, seed);
        cr_expect(merged.printed > 0.9 * NOISE && merged.printed < 1.25 * exact.printed,
                  "it printed %g, against %g", merged.printed, exact.printed);
        cr_expect_lt(merged.actual, NOISE);
        ratio *= pow(merged.actual / exact.actual, 1.0 / DRAWS);
    }
    cr_expect_lt(ratio, 1.25, "%g times the true error", ratio);
}

static double quadratic(const double *x) {
    return 1000 + 0.2 * x[0] + 3e-4 * x[0] * x[0];
}

static double sutherland(const double *x) {
    return 1.458e-6 * pow(x[0], 1.5) / (x[0] + 110.4);
}

/* A cell's voltage, which is steep at both ends. */
static double open_circuit(const double *x) {
    return 3.4 + 0.7 * x[0] + 0.1 * x[0] * x[0] - 0.9 * exp(-40 * x[0]) +
           0.05 * exp(30 * (x[0] - 1));
}

static sheet tabulate(double (*function)(const double *), double low, double high, int count) {
    sheet rows = {.inputs = 1};
    for (int k = 0; k < count; k++) {
        const double x = low + (high - low) * k / (count - 1);
        sheet_add(&rows, (double[]){x, function(&x)});
    }
    return rows;
}

Test(awkward, a_few_rows_of_a_quadratic_give_it_exactly) {
    for (int count = 3; count <= 15; count++) {
        const sheet rows = tabulate(quadratic, 300, 900, count);
        supn_model *model = sheet_fit(&rows, SEARCH);
        cr_expect_lt(true_error(model, quadratic), 1e-8, "%d rows", count);
        supn_model_destroy(model);
    }
}

static void expect_as_good_as_a_spline(double (*function)(const double *), double low, double high,
                                       int count) {
    const sheet rows = tabulate(function, low, high, count);
    supn_model *model = sheet_fit(&rows, SEARCH);
    supn_model *spline =
        sheet_fit(&rows, (supn_fit_options){.family = "spline", .degree = 3, .log = "none"});
    const double ratio = true_error(model, function) / true_error(spline, function);
    cr_expect_leq(ratio, 1 + 1e-6, "%d rows have %g times the spline's error", count, ratio);
    supn_model_destroy(model);
    supn_model_destroy(spline);
}

Test(awkward, a_few_rows_are_fitted_as_well_as_by_a_spline) {
    for (int count = 3; count <= 15; count++)
        expect_as_good_as_a_spline(sutherland, 300, 900, count);
}

Test(awkward, so_are_a_few_rows_with_steep_ends) {
    for (int count = 3; count <= 15; count++)
        expect_as_good_as_a_spline(open_circuit, 0, 1, count);
}

static double plane(const double *x) {
    return 2 + 3 * x[0] - 0.1 * x[1];
}

Test(awkward, a_few_scattered_rows_of_a_plane_give_it_exactly) {
    supn_random random = {5};
    sheet rows = {.inputs = 2};
    for (int count = 1; count < 15; count++) {
        double row[] = {supn_random_uniform(&random, 0, 1), supn_random_uniform(&random, 0, 1), 0};
        row[2] = plane(row);
        sheet_add(&rows, row);
        if (count < 3)
            continue;
        supn_model *model = sheet_fit(&rows, SEARCH);
        double x[2];
        random_point(model, &random, 0, x);
        cr_expect_float_eq(model_value(model, x), plane(x), 1e-9, "%d rows", count);
        supn_model_destroy(model);
    }
}

Test(awkward, a_rising_table_does_not_overshoot_its_last_row) {
    const sheet rows = tabulate(open_circuit, 0, 1, 11);
    supn_model *model = sheet_fit(&rows, SEARCH);
    for (int k = 80; k < 100; k++)
        cr_expect_lt(model_value(model, (double[]){k / 100.0}),
                     model_value(model, (double[]){(k + 1) / 100.0}));
    cr_expect_float_eq(model_value(model, (double[]){0.97}), open_circuit((double[]){0.97}), 0.01);
    supn_model_destroy(model);
}

static double rate(double temperature) {
    return 1e7 * pow(temperature, -2.0 / 3) * exp(-8 / cbrt(temperature));
}

Test(awkward, a_few_zeros_do_not_cost_an_output_its_small_values) {
    sheet rows = {.inputs = 1};
    for (int k = 0; k < 120; k++) {
        const double temperature = 1e-3 * pow(1e4, k / 119.0);
        sheet_add(&rows, (double[]){temperature, k < 3 ? 0 : rate(temperature)});
    }
    supn_model *model = sheet_fit(&rows, SEARCH);
    for (int k = 0; k <= 400; k++) {
        const double temperature = 1e-3 * pow(1e4, k / 400.0);
        const double y = model_value(model, &temperature);
        cr_expect(temperature < 2e-3 ? y >= 0 : fabs(y / rate(temperature) - 1) < 1e-3,
                  "%g at %g, for %g", y, temperature, rate(temperature));
    }
    supn_model_destroy(model);
}

/* The signed height above a parabola. */
static double height(double a, double b) {
    return b - 0.3 - 0.5 * a * a;
}

static double two_phases(double a, double b) {
    return height(a, b) > 0 ? 2 + a * b : a - 1 - 0.5 * b;
}

/* The largest error at points that are further than the grid's spacing from the jump. */
static double error_beside_jump(const supn_model *model) {
    supn_random random = {0};
    double worst = 0, x[2];
    for (int k = 0; k < 3000; k++) {
        random_point(model, &random, 0, x);
        if (fabs(height(x[0], x[1])) > 1.0 / 29)
            worst = fmax(worst, fabs(model_value(model, x) - two_phases(x[0], x[1])));
    }
    return worst;
}

/* The rows cannot place a jump more closely than their spacing. Beyond that, a spline rings. */
Test(awkward, one_gate_resolves_a_curved_jump) {
    const sheet rows = sheet_grid(30, 30, two_phases);
    supn_model *gated =
        sheet_fit(&rows, (supn_fit_options){.family = "gated", .width = 1, .degree = 2});
    supn_model *spline =
        sheet_fit(&rows, (supn_fit_options){.family = "spline", .degree = 3, .log = "none"});
    cr_expect_lt(error_beside_jump(gated), error_beside_jump(spline) / 10);
    supn_model_destroy(gated);
    supn_model_destroy(spline);
}
