/* Splines through grids, and the values that are given to their holes. */
#include "direct/completion.h"
#include "sheet.h"

#include <math.h>

static double tricubic(const double *x) {
    return (pow(x[0], 3) - x[0] + 0.5) * (1 + pow(x[1], 3)) - x[0] * x[1] * x[1] * pow(x[2], 3);
}

static double trilinear(const double *x) {
    return (x[0] - 0.4) * (1 + 2 * x[1]) * (3 - x[2]) + x[1];
}

/* Cubic, quadratic and linear, in that order. */
static double descending(const double *x) {
    return (pow(x[0], 3) - 0.3) * (1 + x[1] * x[1]) * (2 - x[2]);
}

/* The largest error, over the domain, of a spline through an uneven shuffled grid of [0, 1]^3. */
static double spline_error(double (*function)(const double *), const int levels[3], int degree,
                           const double *domain) {
    sheet rows = {.inputs = 3};
    for (int node = 0; node < levels[0] * levels[1] * levels[2]; node++) {
        double row[4];
        for (int i = 0, rest = node; i < 3; rest /= levels[i++])
            row[i] = pow((double)(rest % levels[i]) / (levels[i] - 1), 0.7 + 0.5 * i);
        row[3] = function(row);
        sheet_add(&rows, row);
    }
    sheet_shuffle(&rows);
    supn_model *model = sheet_fit(&rows, (supn_fit_options){.family = "spline",
                                                            .degree = degree,
                                                            .log = "none",
                                                            .bounds = "none",
                                                            .domain = domain,
                                                            .domain_count = domain ? 3 : 0});
    supn_random random = {0};
    double worst = 0, x[3];
    for (int k = 0; k < 500; k++) {
        random_point(model, &random, 0, x);
        const double miss = fabs(model_value(model, x) - function(x));
        worst = miss <= worst ? worst : miss;
        cr_assert(isfinite(miss));
    }
    supn_model_destroy(model);
    return worst;
}

Test(interpolation, reproduces_polynomials_of_its_degree) {
    cr_expect_lt(spline_error(tricubic, (int[]){9, 4, 5}, 3, NULL), 1e-12);
    cr_expect_lt(spline_error(trilinear, (int[]){9, 2, 5}, 1, NULL), 1e-13);
    cr_expect_gt(spline_error(tricubic, (int[]){9, 4, 5}, 1, NULL), 1e-2);
}

Test(interpolation, a_short_axis_gets_the_degree_that_it_allows) {
    cr_expect_lt(spline_error(descending, (int[]){7, 3, 2}, 3, NULL), 1e-12);
}

Test(interpolation, its_end_pieces_reach_across_a_wider_domain) {
    const double domain[] = {-0.2, 1.1, 0, 1.3, -0.1, 1};
    cr_expect_lt(spline_error(tricubic, (int[]){9, 6, 5}, 3, domain), 1e-10);
}

static double wave(double a, double b) {
    return sin(3 * a + b) - 0.3;
}

Test(interpolation, a_cubic_converges_at_the_fourth_order) {
    double worst[2] = {0, 0};
    for (size_t fine = 0; fine < 2; fine++) {
        const sheet rows = sheet_grid(fine ? 33 : 17, fine ? 17 : 9, wave);
        supn_model *model =
            sheet_fit(&rows, (supn_fit_options){.family = "spline", .degree = 3, .log = "none"});
        for (int k = 0; k <= 400; k++) {
            const double x[] = {k / 400.0, fmod(k * M_SQRT2, 1)};
            worst[fine] = fmax(worst[fine], fabs(model_value(model, x) - wave(x[0], x[1])));
        }
        supn_model_destroy(model);
    }
    cr_expect(worst[0] > 10 * worst[1] && worst[0] < 30 * worst[1], "%g, %g", worst[0], worst[1]);
}

Test(interpolation, repeats_count_by_their_weights) {
    sheet rows = {.inputs = 2}; /* the second column is the weight */
    for (int k = 0; k < 8; k++) {
        sheet_add(&rows, (double[]){k, 3, k * k - 9});
        sheet_add(&rows, (double[]){k, 1, k * k - 5});
    }
    supn_model *model = sheet_fit(
        &rows, (supn_fit_options){.family = "spline", .degree = 3, .log = "none", .weights = "b"});
    cr_expect_float_eq(model_value(model, (double[]){2.5}), 2.5 * 2.5 - 8, 1e-12);
    supn_model_destroy(model);
}

/* A step in a, which the neighbours along a cannot locate, times a smooth factor. */
static double separable(double a, double b) {
    return tanh(30 * (a - 0.47)) * (1 + 0.5 * sin(4 * b));
}

/* The RMS error of the values that are given to every seventh node. */
static double completion_error(bool learn) {
    enum { FIRST = 20, SECOND = 24, NODES = FIRST * SECOND };
    const sheet full = sheet_grid(FIRST, SECOND, separable);
    sheet rows = {.inputs = 2};
    double values[NODES] = {0}, squares = 0;
    for (size_t node = 0; node < NODES; node++)
        if (node % 7 != 3) {
            sheet_add(&rows, full.cells + 3 * node);
            values[node] = full.cells[3 * node + 2];
        }
    sheet_data data;
    sheet_open(&rows, NULL, &data);
    supn_completion completion;
    ASSERT_OK(supn_completion_create(&data.set.grid, data.set.model->inputs, learn, values,
                                     &completion, &error));
    for (size_t node = 0; node < NODES; node++) {
        const double miss = values[node] - full.cells[3 * node + 2];
        cr_expect(node % 7 == 3 || miss == 0, "only holes are changed");
        squares += miss * miss / (NODES - rows.rows);
    }
    supn_completion_destroy(&completion);
    sheet_close(&data);
    return sqrt(squares);
}

Test(completion, fills_the_holes_of_a_separable_function) {
    const double markov = completion_error(false), learnt = completion_error(true);
    cr_expect(markov < 1e-2 && learnt < markov / 10, "%g, and %g once learnt", markov, learnt);
}
