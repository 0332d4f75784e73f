/* asinh and reciprocal at the edges of their ranges, where results are judged point by point. */
#include "hosts.h"
#include "oracle.h"

#include <float.h>
#include <math.h>
#include <string.h>

TestSuite(transforms, .init = scratch_enter, .fini = scratch_leave);

#define NONE SUPN_TRANSFORM_NONE
#define ASINH SUPN_TRANSFORM_ASINH
#define RECIPROCAL SUPN_TRANSFORM_RECIPROCAL

enum { PAIRS = 10, POINTS = 67 };

/* Output k depends on input k alone. The first five pairs try inputs, and the others outputs. */
static supn_model *edge_model(bool single) {
    const double huge = single ? 1e15 : 1e200, tiny = single ? 1e-30 : 1e-250;
    const supn_input plain = {.min = -1, .max = 1};
    const supn_input inputs[PAIRS] = {
        {NULL, -huge, huge / 8, ASINH, tiny},
        {NULL, 0, 0x1p-60, ASINH, 1},
        {NULL, -1e6 - 3, -1e6, ASINH, 1e-3},
        {NULL, 1e6, 1e6 + 3, RECIPROCAL, 0},
        {NULL, -0x1p-70, -0x1p-80, RECIPROCAL, 0},
        plain,
        plain,
        plain,
        plain,
        plain,
    };
    const supn_output same = {.scale = 1};
    const supn_output outputs[PAIRS] = {
        same,
        same,
        same,
        same,
        same,
        {NULL, ASINH, 0, 60, .transform_scale = 1e-30},
        {NULL, ASINH, 0, 1e-20, .transform_scale = 1},
        {NULL, ASINH, 0, 2, .transform_scale = 3},
        {NULL, ASINH, 0, log(huge) - log(tiny), .transform_scale = tiny},
        {NULL, RECIPROCAL, -3e-25, 1e-25, .transform_scale = 0},
    };
    return diagonal_model(PAIRS, inputs, outputs);
}

/* Each value must be within a few roundings of t or of u, and each slope of its own size. */
static void judge_each_point(const trial *t, const char *label) {
    const double margin =
        16 * (t->options.precision == SUPN_PRECISION_F32 ? FLT_EPSILON : DBL_EPSILON);
    supn_evaluator *reference;
    ASSERT_OK(supn_evaluator_create(t->model, 1, SUPN_OUTSIDE_CLAMP, &reference, &error));
    for (size_t k = 0; k < t->count; k++) {
        double exact[PAIRS], slopes[PAIRS * PAIRS];
        supn_evaluator_run(reference, t->x + k * PAIRS, exact, slopes, NULL);
        oracle_evaluate(t->model, t->x + k * PAIRS, exact);
        for (size_t q = 0; q < PAIRS; q++) {
            const supn_output *output = &t->model->outputs[q];
            if (output->transform == ASINH && t->x[k * PAIRS + q] == 0)
                exact[q] = 0; /* which the oracle's cosine misses by its own rounding */
            const double share = margin * fmax(1, output->scale);
            const double size = output->transform == NONE ? 1 : fabs(exact[q]);
            for (section s = EVAL; s <= EVAL_BATCH; s++)
                cr_assert(fabs(t->results[s][k * PAIRS + q] - exact[q]) <= share * size,
                          "%s: output %zu is %.17g, not %.17g", label, q,
                          t->results[s][k * PAIRS + q], exact[q]);
            const double slope = slopes[q * PAIRS + q];
            const double found = t->results[JACOBIAN_BATCH][(k * PAIRS + q) * PAIRS + q];
            cr_assert(fabs(found - slope) <= share * fabs(slope),
                      "%s: slope %zu is %.17g, not %.17g", label, q, found, slope);
        }
    }
    supn_evaluator_destroy(reference);
}

static void run_edges(supn_precision precision, language l) {
    const bool single = precision == SUPN_PRECISION_F32;
    supn_model *model = edge_model(single);
    supn_compile_options options = test_options();
    options.precision = precision;
    trial t = trial_create(model, options, POINTS);
    supn_random random = {1};
    for (size_t k = 0; k < POINTS; k++)
        for (size_t i = 0; i < PAIRS; i++) {
            /* Multiples of 2^-10 leave t exact for the plain inputs. The first point has t = 0. */
            const double unit = k ? round(supn_random_uniform(&random, -1023, 1023)) / 1024 : 0;
            const double x = supn_input_from_unit(&model->inputs[i], unit);
            t.x[k * PAIRS + i] = single ? (float)x : x;
        }
    t.x[0] = 0;
    trial_run(&t, &l);
    judge_each_point(&t, l.name);
    trial_destroy(&t);
    supn_model_destroy(model);
}

Test(transforms, hold_near_zero_and_at_huge_ratios_whatever_fast_math_does) {
    for (supn_precision p = SUPN_PRECISION_F64; p <= SUPN_PRECISION_F32; p++) {
        run_edges(p, with_flags("c", "-Ofast -DM_NO_AVX512"));
        run_edges(p, with_flags("c-avx2", "-Ofast -DM_PORTABLE"));
        run_edges(p, with_flags("fortran-native", "-Ofast"));
    }
}

Test(transforms, finite_input_never_traps) {
    supn_compile_options options = test_options();
    for (supn_precision p = SUPN_PRECISION_F64; p <= SUPN_PRECISION_F32; p++) {
        supn_model *model = edge_model(p == SUPN_PRECISION_F32);
        options.precision = p;
        run_confined(model, options, 100, with_flags("c", "-O1 -DM_NO_AVX512"));
        supn_model_destroy(model);
    }
}

Test(transforms, the_tolerance_holds_in_the_users_units) {
    supn_model *model =
        random_model((model_recipe){1, 2, 3, SUPN_INDEX_RULE_TOTAL, 5, .curved = true});
    model->outputs[0].scale = 20;
    supn_compile_options options = test_options();
    options.tolerance = 1e-5;
    options.scheme = SUPN_SCHEME_TABLE;
    run_plain(model, options, with_flags("c-portable", ""));
    supn_model_destroy(model);
}

Test(transforms, what_the_code_cannot_hold_is_refused) {
    const supn_input plain = {.min = -1, .max = 1};
    const supn_output same = {.scale = 1};
    const struct {
        supn_input input;
        supn_output output;
        supn_precision precision;
        const char *words;
    } cases[] = {
        {plain,
         {NULL, RECIPROCAL, 0.9, 1, .transform_scale = 0},
         SUPN_PRECISION_F64,
         "\"y1\" is infinite inside"},
        {plain,
         {NULL, RECIPROCAL, 2e38, 1e37, .transform_scale = 0},
         SUPN_PRECISION_F32,
         "\"y1\" falls to"},
        {plain,
         {NULL, ASINH, 0, 1, .transform_scale = 1e-50},
         SUPN_PRECISION_F32,
         "asinh scale of \"y1\""},
        {plain, {NULL, ASINH, 0, 100, .transform_scale = 1}, SUPN_PRECISION_F32, "\"y1\" reaches"},
        {{NULL, 0, 1e308, ASINH, 1}, same, SUPN_PRECISION_F64, "\"x1\" reaches"},
        {{NULL, 1e-10, 1e10, RECIPROCAL, 0}, same, SUPN_PRECISION_F32, "too many decades"},
    };
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++) {
        supn_model *model = diagonal_model(1, &cases[k].input, &cases[k].output);
        supn_compile_options options = test_options();
        options.precision = cases[k].precision;
        options.derivatives = 2;
        supn_code *code;
        supn_error error;
        cr_assert_eq(supn_compile(model, &options, &code, &error), SUPN_ERROR_INPUT, "case %zu", k);
        cr_expect(strstr(error.message, cases[k].words), "%s", error.message);
        supn_model_destroy(model);
    }
}
