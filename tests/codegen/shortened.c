/* The short log and exp, and the bounds on slopes that price them. */
#include "plan/shortened.h"

#include "families/families.h"
#include "hosts.h"
#include "splines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(shortened, .init = scratch_enter, .fini = scratch_leave);

static long double apply(const shortened *s, long double r) {
    long double sum = 0;
    for (unsigned j = s->count; j-- > 0;)
        sum = sum * r + s->coefficients[j];
    return sum;
}

Test(shortened, keep_their_stated_errors_and_are_continuous) {
    static const double errors[] = {1e-2, 1e-5, 1e-8, 1e-11};
    supn_random random = {1};
    for (size_t e = 0; e < SUPN_LENGTH(errors); e++) {
        const shortened log = shortened_log(errors[e], false),
                        exp = shortened_exp(errors[e], false);
        cr_assert(log.count && log.error <= errors[e] && exp.count && exp.error <= errors[e]);
        for (int k = 0; k < 2000; k++) {
            const long double r = supn_random_uniform(&random, -0.5, 0.5);
            cr_assert(fabsl(apply(&log, r) - logl(SHORTENED_LOG_CENTRE + r)) <= log.error);
            cr_assert(fabsl(logl(apply(&exp, r) / exp2l(r))) <= exp.error);
        }
        cr_expect(fabsl(apply(&log, 0.5) - apply(&log, -0.5) - logl(2)) < 1e-15);
        cr_expect(fabsl(apply(&exp, 0.5) / apply(&exp, -0.5) - 2) < 1e-15);
    }
    cr_expect_eq(shortened_log(1e-14, false).count, 0);
}

/* The inputs are plain, and the outputs have no transform. */
static void bound_slopes(arena *a, void *context) {
    const supn_model *model = context;
    const family_compiler *family = family_compiler_for(a, model->parts->family);
    supn_evaluator *reference;
    ASSERT_OK(supn_evaluator_create(model, 1, SUPN_OUTSIDE_CLAMP, &reference, &error));
    supn_random random = {2};
    double steepest[4] = {0};
    for (int k = 0; k < 3000; k++) {
        double x[2], y[2], slopes[4];
        random_point(model, &random, 0, x);
        supn_evaluator_run(reference, x, y, slopes, NULL);
        for (size_t c = 0; c < 4; c++)
            steepest[c] = fmax(steepest[c], fabs(slopes[c] / model->outputs[c / 2].scale /
                                                 supn_input_slope(&model->inputs[c % 2])));
    }
    for (size_t c = 0; c < 4; c++) {
        const double bound = family->steepness(model->parts, c / 2, c % 2);
        cr_expect(steepest[c] <= bound && bound < 30 * steepest[c], "%s: %g is no fair bound on %g",
                  family->family->name, bound, steepest[c]);
    }
    supn_evaluator_destroy(reference);
}

Test(shortened, each_family_bounds_its_slopes) {
    const supn_family *const families[] = {&supn_family_poly, &supn_family_supn,
                                           &supn_family_gated};
    for (size_t k = 0; k <= SUPN_LENGTH(families); k++) {
        supn_model *model = random_model(
            (model_recipe){2, 2, 2, .degree = 3, .family = families[k % SUPN_LENGTH(families)]});
        if (k == SUPN_LENGTH(families)) {
            supn_model_clear_parts(model);
            add_random_spline(model,
                              &(spline_recipe){{{3, 9, KNOTS_UNEVEN}, {1, 5, KNOTS_EVEN}}, 0, 2});
        }
        ASSERT_OK(arena_run(bound_slopes, model, &error));
        supn_model_destroy(model);
    }
}

/* Each output follows one input, so no other shortcut hides an error. The compiler's own check
   holds its samples to the bound that it states. */
Test(shortened, stay_within_the_tolerance_in_every_language) {
    const supn_input inputs[] = {{NULL, 1e-7, 3e4, SUPN_TRANSFORM_LOG, 0},
                                 {NULL, -50, 900, SUPN_TRANSFORM_ASINH, 0.1},
                                 {NULL, 5, 6, SUPN_TRANSFORM_LOG, 0}};
    const supn_output outputs[] = {{NULL, SUPN_TRANSFORM_LOG, 2, 9, .transform_scale = 0},
                                   {NULL, SUPN_TRANSFORM_ASINH, 1, 6, .transform_scale = 2},
                                   {.scale = 1}};
    supn_model *model = diagonal_model(3, inputs, outputs);
    static const char *const builds[][2] = {
        {"obj", ""}, {"c-avx2", "-Ofast"}, {"fortran-native", "-Ofast"}, {"ptx", ""}};
    for (size_t k = 0; k < SUPN_LENGTH(builds); k++) {
        supn_compile_options options = test_options();
        options.tolerance = k % 2 ? 1e-3 : 1e-7;
        options.precision = k == 1 ? SUPN_PRECISION_F32 : SUPN_PRECISION_F64;
        options.derivatives = k == 0;
        run_plain(model, options,
                  k == 3 ? *language_find("ptx") : with_flags(builds[k][0], builds[k][1]));
        options.emit = "ir";
        generate(model, &options);
        const char *ir = read_file("m.ir");
        cr_expect(strstr(ir, "short_log") && strstr(ir, "exp2_series") && !strstr(ir, "atanh"),
                  "case %zu", k);
    }
    supn_model_destroy(model);
}
