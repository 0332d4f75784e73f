/* Bounds on outputs, beyond what the conformance suite asks of them. */
#include "hosts.h"

#include <math.h>
#include <string.h>
#include <supn/jit.h>

TestSuite(bounds, .init = scratch_enter, .fini = scratch_leave);

/* y = x on [-1, 1], within the bounds. */
static supn_model *bounded_line(double lower, double upper) {
    const supn_output output = {
        .scale = 1, .has_lower = true, .has_upper = true, .lower = lower, .upper = upper};
    return diagonal_model(1, &(supn_input){.min = -1, .max = 1}, &output);
}

/* The nearest floats to 0.7 and 0.8 lie outside them, and fast-math takes 1e-40 for 0. */
Test(bounds, floats_stay_within_the_real_bounds) {
    static const double cases[][2] = {{0.7, 0.8}, {1e-40, 0.1}};
    for (size_t c = 0; c < SUPN_LENGTH(cases); c++) {
        supn_model *model = bounded_line(cases[c][0], cases[c][1]);
        supn_compile_options options = test_options();
        options.precision = SUPN_PRECISION_F32;
        options.outside = SUPN_OUTSIDE_LINEAR;
        trial t = trial_create(model, options, 100);
        const language l = with_flags("c", "-Ofast -DM_PORTABLE");
        trial_run(&t, &l);
        trial_judge_usual(&t, l.name);
        for (size_t k = 0; k < t.count; k++)
            cr_expect(isnan(t.x[k]) ||
                      (cases[c][0] <= t.results[EVAL][k] && t.results[EVAL][k] <= cases[c][1]));
        cr_expect_eq(strstr(read_file("m.h"), "never below 0.70000004") != NULL, c == 0);
        trial_destroy(&t);
        supn_model_destroy(model);
    }
}

Test(bounds, are_refused_where_no_float_lies_between) {
    static const double cases[][2] = {{0.1, 0.1}, {1e39, 1e40}};
    for (size_t c = 0; c < SUPN_LENGTH(cases); c++) {
        supn_model *model = bounded_line(cases[c][0], cases[c][1]);
        supn_compile_options options = test_options();
        generate(model, &options);
        options.precision = SUPN_PRECISION_F32;
        supn_code *code;
        supn_error error;
        cr_expect_eq(supn_compile(model, &options, &code, &error), SUPN_ERROR_INPUT);
        cr_expect(strstr(error.message, "bounds of the output \"y1\""), "%s", error.message);
        supn_model_destroy(model);
    }
}

Test(bounds, hold_a_table_and_its_tolerance_is_of_the_bounded_range) {
    supn_model *model = random_model((model_recipe){1, 4, 3, .degree = 5, .bounded = true});
    model->outputs[0].upper = model->outputs[0].lower + 0.02;
    supn_compile_options options = test_options();
    options.scheme = SUPN_SCHEME_TABLE;
    options.tolerance = 1e-3;
    options.derivatives = 0;
    trial t = trial_create(model, options, 400);
    trial_run(&t, language_find("obj"));
    trial_judge_usual(&t, "a bounded table");
    trial_destroy(&t);
    supn_model_destroy(model);
}

/* The tangent of a constant is 0 times infinity there. */
Test(bounds, leave_a_tangent_that_is_nan) {
    supn_model *model = bounded_line(0.25, 0.5);
    model->outputs[0].scale = 0;
    supn_compile_options options = test_options();
    options.outside = SUPN_OUTSIDE_LINEAR;
    supn_jit *jit;
    ASSERT_OK(supn_jit_create(model, &options, &jit, &error));
    const supn_eval_function eval = (supn_eval_function)supn_jit_function(jit, "eval");
    double y;
    eval(&(double){3}, &y);
    cr_expect_eq(y, 0.25);
    eval(&(double){INFINITY}, &y);
    cr_expect(isnan(y));
    supn_jit_destroy(jit);
    supn_model_destroy(model);
}
