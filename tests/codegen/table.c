/* The table scheme: its bound, its joints, its choice, and its safety. */
#include "hosts.h"
#include "metadata.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/jit.h>

TestSuite(table, .init = scratch_enter, .fini = scratch_leave);

#define TOTAL SUPN_INDEX_RULE_TOTAL

static supn_compile_options table_options(double tolerance) {
    supn_compile_options options = test_options();
    options.scheme = SUPN_SCHEME_TABLE;
    options.tolerance = tolerance;
    return options;
}

/* What a walk along the box's diagonal finds, over the output's range there. */
typedef struct walk {
    double error; /* against the reference */
    double jump;  /* the most that a step differs from what the slopes at its ends foretell */
} walk;

static walk walk_diagonal(const supn_model *model, supn_compile_options options, int steps) {
    supn_jit *jit;
    supn_evaluator *reference;
    ASSERT_OK(supn_jit_create(model, &options, &jit, &error));
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &reference, &error));
    void (*jacobian)(const double *, double *, double *) =
        (void (*)(const double *, double *, double *))supn_jit_function(jit, "jacobian");
    double low = INFINITY, high = -INFINITY, last_y = NAN, last_rise = NAN;
    walk found = {0};
    for (int k = 0; k < steps; k++) {
        double x[2], step[2], y, exact, dydx[2], rise = 0;
        for (size_t i = 0; i < model->input_count; i++) {
            step[i] = (model->inputs[i].max - model->inputs[i].min) / steps;
            x[i] = model->inputs[i].min + (k + 0.5) * step[i];
        }
        jacobian(x, &y, dydx);
        supn_evaluator_run(reference, x, &exact, NULL, NULL);
        cr_assert(isfinite(y));
        for (size_t i = 0; i < model->input_count; i++)
            rise += dydx[i] * step[i];
        found.error = fmax(found.error, fabs(y - exact));
        found.jump = fmax(found.jump, fabs(y - last_y - (rise + last_rise) / 2));
        low = fmin(low, exact);
        high = fmax(high, exact);
        last_y = y;
        last_rise = rise;
    }
    supn_evaluator_destroy(reference);
    supn_jit_destroy(jit);
    return (walk){found.error / (high - low), found.jump / (high - low)};
}

/* The number that follows these words in the header, wherever its lines break. */
static double stated(const char *words) {
    const char *header = run_ok("tr -d '\\n' <m.h | sed 's/ \\* / /g'");
    cr_assert(strstr(header, words), "%s", header);
    return strtod(strstr(header, words) + strlen(words), NULL);
}

Test(table, every_family_keeps_the_bound_that_the_header_states) {
    static const model_recipe recipes[] = {
        {1, 1, 6, TOTAL, 15, .inner = 8},
        {1, 1, 1, TOTAL, 120, .family = &supn_family_poly},
        {1, 1, 1, TOTAL, 12, .inner = 1e-6, .outer = 1e6},
        {1, 1, 6, .inner = 4, .family = &supn_family_mlp, .depth = 2},
        {1, 1, 3, .family = &supn_family_kan, .depth = 1},
    };
    for (size_t k = 0; k < SUPN_LENGTH(recipes); k++) {
        supn_model *model = random_model(recipes[k]);
        const supn_compile_options options = table_options(k % 2 ? 1e-9 : 1e-5);
        generate(model, &options);
        const double bound = stated(recipes[k].depth ? "add an estimated" : "add at most");
        const double error = walk_diagonal(model, options, 20000).error;
        cr_expect(error <= 1.01 * bound + 1e-13 && bound <= options.tolerance && error > bound / 20,
                  "model %zu is off by %g, and states %g", k, error, bound);
        supn_model_destroy(model);
    }
}

/* tanh(1e9 (x - 0.3)^2 - 3) dips for a ten-thousandth of the range, which no first sample meets. */
Test(table, a_narrow_spike_is_not_missed) {
    supn_model *model = model_of_parts(
        1, 1, PART("[0]", "[[0], [1], [2]]", "[[589999997, -6e8, 5e8], [0, 1, 0]]", "[[1, 1]]"));
    supn_compile_options options = table_options(1e-3);
    options.derivatives = 0;
    trial t = trial_create(model, options, 200);
    for (size_t k = 2; k < t.count; k++)
        t.x[k] = 0.3 + 1e-6 * ((double)k - 100);
    trial_run(&t, language_find("obj"));
    trial_judge(&t, 1e-3, 0, "the spike");
    cr_expect(t.results[EVAL][100] < -0.7);
    trial_destroy(&t);
    supn_model_destroy(model);
}

/* Pieces that did not meet would jump by about their error. Their slopes do differ a little. */
Test(table, pieces_meet_and_derivatives_are_their_own) {
    for (size_t d = 1; d <= 2; d++) {
        supn_model *model = random_model((model_recipe){d, 1, 3, TOTAL, 4, .inner = 2});
        const walk found = walk_diagonal(model, table_options(1e-2), 100000);
        cr_expect(found.error > 1e-8 && found.jump < found.error / 50, "%g, %g", found.error,
                  found.jump);
        supn_model_destroy(model);
    }
}

/* tanh(100 (x^2 + y^2 - 1/2) + 7 x y) steps across an ellipse, which every row and column of a grid
   near it would cross. */
static supn_model *ring_model(void) {
    return model_of_parts(2, 1,
                          PART("[0]", "[[0, 0], [2, 0], [0, 2], [1, 1], [1, 0]]",
                               "[[50, 50, 50, 7, 0], [0, 0.3, 0, 0.5, 1]]", "[[1, 1]]"));
}

Test(table, split_cells_follow_a_curved_front) {
    supn_model *model = ring_model();
    for (supn_precision precision = 0; precision < 2; precision++) {
        supn_compile_options options = table_options(3e-2);
        options.precision = precision;
        options.derivatives = precision == SUPN_PRECISION_F64;
        trial t = trial_create(model, options, 400);
        trial_run(&t, (language[]){precision ? with_flags("c", "-Ofast -DM_PORTABLE")
                                             : *language_find("obj")});
        trial_judge_usual(&t, "the ring");
        cr_expect(stated("in split cells, in") > 0);
        trial_destroy(&t);
    }
    supn_model_destroy(model);
}

/* Joints lie on lines at multiples of a power of two, so pairs of points straddle those. */
Test(table, pieces_of_different_sizes_meet_and_keep_their_bound) {
    enum { LINES = 512, STOPS = 100 };
    supn_model *model = ring_model();
    supn_compile_options options = table_options(1e-1);
    options.derivatives = 0;
    generate(model, &options);
    cr_assert(stated("in split cells, in") > 0);
    supn_jit *jit;
    ASSERT_OK(supn_jit_create(model, &options, &jit, &error));
    const supn_eval_function eval = (supn_eval_function)supn_jit_function(jit, "eval");
    supn_random random = {5};
    supn_evaluator *reference;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &reference, &error));
    double jump = 0, miss = 0, low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < (size_t)2 * LINES * STOPS; k++) {
        const size_t axis = k % 2, line = k / 2 % LINES;
        double x[2], y[2];
        x[1 - axis] = supn_random_uniform(&random, -1, 1);
        for (int side = 0; side < 2; side++) {
            x[axis] = 2.0 * (double)line / LINES - 1 + (side ? 1e-13 : -1e-13);
            eval(x, &y[side]);
        }
        jump = fmax(jump, fabs(y[1] - y[0]));
        supn_evaluator_run(reference, x, &y[0], NULL, NULL);
        miss = fmax(miss, fabs(y[1] - y[0]));
        low = fmin(low, y[0]);
        high = fmax(high, y[0]);
    }
    cr_expect(jump < 1e-9, "a jump of %g", jump);
    cr_expect(miss <= 1.01 * stated("add at most") * (high - low), "off by %g", miss);
    supn_evaluator_destroy(reference);
    supn_jit_destroy(jit);
    supn_model_destroy(model);
}

/* The kilobytes of pieces for a model that was fitted to so many rows; 0 if it gets none. */
static double size_beside(uint64_t rows, supn_scheme scheme) {
    supn_model *model = random_model((model_recipe){2, 1, 20, TOTAL, 3, .seed = 1});
    ASSERT_OK(supn_metadata_set_provenance(model, &(supn_provenance){.rows = rows}, &error));
    supn_compile_options options = table_options(1e-5);
    options.scheme = scheme;
    options.emit = "ir";
    options.derivatives = 0;
    supn_code *code;
    ASSERT_OK(supn_compile(model, &options, &code, &error));
    const char *size = strstr(supn_code_notes(code), ", in ");
    const double kilobytes = size ? strtod(size + strlen(", in "), NULL) : 0;
    supn_code_destroy(code);
    supn_model_destroy(model);
    return kilobytes;
}

Test(table, auto_never_outgrows_the_table_that_was_fitted) {
    const double ample = size_beside(1000000, SUPN_SCHEME_AUTO);
    cr_assert(ample > 1);
    for (uint64_t rows = 100; rows <= 1600; rows *= 4)
        cr_expect(size_beside(rows, SUPN_SCHEME_AUTO) * 1024 <= 8 * (double)rows);
    cr_expect(size_beside(100, SUPN_SCHEME_TABLE) >= ample);
}

Test(table, packed_pieces_keep_the_bound_that_the_header_states) {
    static const char *const languages[] = {"obj", "c-avx2", "fortran-native"};
    for (size_t k = 0; k < SUPN_LENGTH(languages); k++) {
        supn_model *model =
            random_model((model_recipe){k ? 1 : 2, 2, 20, TOTAL, k ? 9 : 3, .seed = 1});
        ASSERT_OK(supn_metadata_set_provenance(model, &(supn_provenance){.rows = 100000}, &error));
        supn_compile_options options = test_options();
        options.tolerance = 1e-5;
        options.derivatives = k == 0;
        trial t = trial_create(model, options, 400);
        trial_run(&t, language_find(languages[k]));
        if (k < 2)
            cr_expect(stated("packed, in") > 0 && stated("add at most") <= options.tolerance);
        trial_judge(&t, k < 2 ? 1.1 * stated("add at most") : options.tolerance, 1e-3,
                    languages[k]);
        trial_destroy(&t);
        supn_model_destroy(model);
    }
}

/* The range is 0, so the tolerance allows nothing beyond rounding. */
Test(table, takes_a_constant_output) {
    for (uint64_t seed = 25; seed < 33; seed++) {
        supn_model *model = random_model((model_recipe){2, 2, 1, TOTAL, 0, .logs = true,
                                                        .seed = seed, .family = &supn_family_poly});
        generate(model, (supn_compile_options[]){table_options(1e-8)});
        cr_expect(strstr(read_file("m.h"), "is a table"));
        supn_model_destroy(model);
    }
}

static bool is_chosen(model_recipe recipe, double tolerance) {
    supn_model *model = random_model(recipe);
    supn_compile_options options = test_options();
    options.tolerance = tolerance;
    generate(model, &options);
    supn_model_destroy(model);
    const bool has_pieces = strstr(read_file("m.c"), "m_pieces");
    cr_expect_eq(strstr(read_file("m.h"), "is a table") != NULL, has_pieces);
    cr_expect_neq(strstr(read_file("m.c"), "m_net_") != NULL, has_pieces);
    return has_pieces;
}

Test(table, auto_chooses_it_where_it_is_cheaper) {
    cr_expect(is_chosen((model_recipe){1, 2, 9, TOTAL, 17, .logs = true}, 1e-8));
    cr_expect(is_chosen((model_recipe){2, 1, 20, TOTAL, 3, .seed = 1}, 1e-5));
    cr_expect(!is_chosen((model_recipe){1, 1, 9, TOTAL, 17, .seed = 1}, 0));
    cr_expect(!is_chosen((model_recipe){1, 1, 1, TOTAL, 3, .family = &supn_family_poly}, 1e-8));
    cr_expect(!is_chosen((model_recipe){2, 1, 4, TOTAL, 8, .inner = 30}, 1e-8));
    cr_expect(!is_chosen((model_recipe){3, 1, 20, TOTAL, 3, .seed = 1}, 1e-2));
}

Test(table, a_request_that_cannot_be_met_says_why) {
    static const struct {
        size_t inputs;
        double tolerance;
        const char *cause;
    } requests[] = {{1, 0, "needs a tolerance"}, {3, 1e-3, "has 3"}, {2, 1e-10, "1024 KB"}};
    for (size_t k = 0; k < SUPN_LENGTH(requests); k++) {
        supn_model *model =
            random_model((model_recipe){requests[k].inputs, 1, 4, TOTAL, 8, .inner = 30});
        const supn_compile_options options = table_options(requests[k].tolerance);
        supn_code *code;
        supn_error error;
        cr_assert_neq(supn_compile(model, &options, &code, &error), SUPN_OK);
        cr_expect(strstr(error.message, requests[k].cause), "%s", error.message);
        supn_model_destroy(model);
    }
}

/* A NaN's last bits are not a row, however the compiler reorders the clamps. */
Test(table, fast_math_and_traps_do_no_harm) {
    static const char *const builds[][2] = {{"c", "-Ofast -DM_NO_AVX512"},
                                            {"c-avx2", "-Ofast"},
                                            {"c", "-Ofast -DM_PORTABLE"},
                                            {"fortran-native", "-Ofast -fno-protect-parens"}};
    for (size_t k = 0; k < SUPN_LENGTH(builds); k++) {
        supn_model *model = random_model((model_recipe){1, 1, 3, TOTAL, 9, .inner = 30});
        const supn_compile_options options = table_options(1e-9);
        trial t = trial_create(model, options, 100);
        t.x[1] = nan("0x7fff7fff7fff");
        trial_run(&t, (language[]){with_flags(builds[k][0], builds[k][1])});
        trial_judge_usual(&t, builds[k][1]);
        cr_expect(strstr(read_file(k == 3 ? "m_mod.f90" : "m.c"), "cells1"), "pieces are even");
        trial_destroy(&t);
        if (k % 2)
            run_confined(model, options, 100, with_flags(builds[k][0], "-O2"));
        supn_model_destroy(model);
    }
}
