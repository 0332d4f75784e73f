/* The transforms and bounds that a user asks for, and the signs that outputs keep unasked. */
#include "sheet.h"

#include <math.h>
#include <string.h>

static double ramp(double a, double b) {
    return fmax(a - 0.45, 0) * (1 + b);
}

static double falling_ramp(double a, double b) {
    return -ramp(a, b);
}

static double plateau(double a, double b) {
    return fmin(fmax(4 * a + 0.1 * b - 1.5, 0), 1);
}

static double far_from_zero(double a, double b) {
    return 10 + a * b;
}

typedef struct span {
    double min, max;
    int version; /* of the model file */
} span;

/* The model's least and largest values at dense points. */
static span span_of(double (*function)(double, double), supn_fit_options options) {
    const sheet rows = sheet_grid(12, 8, function);
    options.log = "none";
    supn_model *model = sheet_fit(&rows, options);
    span found = {INFINITY, -INFINITY, supn_model_version(model)};
    for (int k = 0; k <= 2000; k++) {
        const double y = model_value(model, (double[]){k / 2000.0, fmod(k * M_SQRT2, 1)});
        found.min = fmin(found.min, y);
        found.max = fmax(found.max, y);
    }
    supn_model_destroy(model);
    return found;
}

/* One for each method: the search, a direct solve and a descent. */
static const supn_fit_options methods[] = {{.family = "spline", .degree = 3},
                                           {.family = "poly", .degree = 4},
                                           {.width = 2, .degree = 2, .iterations = 10}};

Test(signs, are_kept_where_the_free_model_would_cross_zero) {
    for (size_t m = 0; m < SUPN_LENGTH(methods); m++) {
        supn_fit_options unbounded = methods[m];
        unbounded.bounds = "none";
        cr_expect(span_of(ramp, unbounded).min < 0 && span_of(ramp, methods[m]).min == 0);
        cr_expect(span_of(falling_ramp, unbounded).max > 0 &&
                  span_of(falling_ramp, methods[m]).max == 0);
    }
}

Test(signs, cost_nothing_far_from_zero) {
    cr_expect(span_of(far_from_zero, methods[1]).version == 1 &&
              span_of(ramp, methods[1]).version == 2);
}

Test(bounds, hold_at_dense_points) {
    for (size_t m = 0; m < SUPN_LENGTH(methods); m++) {
        supn_fit_options options = methods[m];
        options.bounds = "y=0:1";
        const span both = span_of(plateau, options);
        cr_expect(both.min == 0 && both.max == 1, "method %zu: %g to %g", m, both.min, both.max);
        options.bounds = "y=:1";
        const span upper = span_of(plateau, options);
        cr_expect(upper.min < 0 && upper.max == 1, "given bounds replace the sign");
    }
}

Test(transform, each_kind_straightens_its_own_inverse) {
    static const struct {
        const char *list;
        double y[3], between; /* at a = 1, 2 and 4; and at 3 */
    } cases[] = {{"a=none,y=none", {1, 2, 4}, 3},
                 {"a=none,y=log", {2, 4, 16}, 8},
                 {"a,y=log", {1, 4, 16}, 9},
                 {"1=none,2=reciprocal", {-12, -6, -3}, -4},
                 {"a=reciprocal,y=none", {12, 6, 3}, 4},
                 /* 4 sinh((a - 2) log 2) */
                 {"a=none,y=asinh:4", {-3, 0, 7.5}, 3}};
    for (size_t c = 0; c < SUPN_LENGTH(cases); c++) {
        sheet rows = {.inputs = 1};
        for (int k = 0; k < 3; k++)
            sheet_add(&rows, (double[]){1 << k, cases[c].y[k]});
        supn_model *model = sheet_fit(
            &rows, (supn_fit_options){.family = "spline", .degree = 1, .transform = cases[c].list});
        cr_expect_float_eq(model_value(model, (double[]){3}), cases[c].between, 1e-12, "%s",
                           cases[c].list);
        supn_model_destroy(model);
    }
}

Test(transform, asinh_takes_its_scale_from_the_smallest_size) {
    sheet rows = {.inputs = 1};
    for (int k = 0; k < 12; k++)
        sheet_add(&rows, (double[]){k, k < 2 ? 0 : ldexp(1, 4 * k - 30)});
    sheet_data data;
    sheet_open(&rows, "y=asinh", &data);
    cr_expect_eq(data.set.model->outputs->transform_scale, 0x1p-22);
    sheet_close(&data);
}
