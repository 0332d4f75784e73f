/* The error that f32 code is said to have is the one that a caller sees. */
#include "hosts.h"
#include "oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/jit.h>

TestSuite(single, .init = scratch_enter, .fini = scratch_leave);

#define LINEAR SUPN_TRANSFORM_NONE
#define LOG SUPN_TRANSFORM_LOG

/* The first input, x1, and the output, y1, of a seeded SUPN, and how to compile it. */
typedef struct job {
    double min, max;
    supn_transform input;
    double offset, scale;
    supn_transform output;
    const char *said; /* a part of the warnings or of the error; NULL if nothing is to be said */
    size_t more_inputs;
    int derivatives;
    double tolerance;
    supn_scheme scheme;
} job;

static supn_model *model_for(const job *j) {
    supn_model *model = random_model((model_recipe){1 + j->more_inputs, 1, 3, .degree = 5});
    model->inputs[0] = (supn_input){model->inputs[0].name, j->min, j->max, .transform = j->input};
    model->outputs[0] =
        (supn_output){model->outputs[0].name, j->output, j->offset, .scale = j->scale};
    return model;
}

static supn_compile_options options_for(const job *j) {
    supn_compile_options options = test_options();
    options.precision = SUPN_PRECISION_F32;
    options.derivatives = j->derivatives;
    options.tolerance = j->tolerance;
    options.scheme = j->scheme;
    return options;
}

static double number_after(const char *text, const char *words) {
    const char *at = strstr(text, words);
    cr_assert(at, "no '%s' in: %s", words, text);
    return strtod(at + strlen(words), NULL);
}

/* Builds the C, calls it at doubles that the driver rounds to float, and gives the largest error
   against MPFR at those doubles, over the range. Leaves the files in the scratch folder. */
static double error_seen(const supn_model *model, const job *j) {
    enum { POINTS = 400, RUNS = 3 }; /* the driver takes no more points at a time */
    const size_t d = model->input_count;
    trial t = trial_create(model, options_for(j), POINTS);
    supn_random random = {7};
    double low = INFINITY, high = -INFINITY, largest = 0;
    for (int pass = 0; pass < RUNS; pass++) {
        for (size_t k = 0; k < POINTS * d; k++)
            t.x[k] = supn_input_from_unit(
                &model->inputs[k % d], fmin(fmax(supn_random_uniform(&random, -1.1, 1.1), -1), 1));
        trial_run(&t, language_find("c-portable"));
        for (size_t k = 0; k < POINTS; k++) {
            double right, found = t.results[EVAL_BATCH][k];
            oracle_evaluate(model, t.x + k * d, &right);
            right = j->output == LOG ? log(right) : right;
            found = j->output == LOG ? log(found) : found;
            cr_assert(isfinite(found));
            low = fmin(low, right);
            high = fmax(high, right);
            largest = fmax(largest, fabs(found - right));
        }
    }
    trial_destroy(&t);
    return largest / (high - low);
}

Test(single, the_stated_error_is_what_a_caller_sees) {
    static const char *const input = "the input \"x1\"", *const output = "; it spans";
    const job jobs[] = {
        {-1, 2, LINEAR, 0, 1, LINEAR, .derivatives = 2},
        {1e-30, 1e30, LOG, 0, 10, LOG, .derivatives = 0},
        {1.7e9, 1.7e9 + 3000, LINEAR, 20, 1, LINEAR, .said = input},
        {1.7e9, 1.7e9 + 3000, LINEAR, 20, 1, LINEAR, input, .more_inputs = 2},
        {1.7e9, 1.7e9 + 3000, LOG, 0, 1, LOG, .said = input},
        /* Both ends round outwards, to where a polynomial or a table has no meaning. */
        {1.7e9 + 60, 1.7e9 + 1220, LINEAR, 0, 1, LINEAR, .said = input},
        {1.7e9 + 60, 1.7e9 + 1220, LINEAR, 0, 1, LINEAR, input, 0, 0, 1e-4, SUPN_SCHEME_TABLE},
        {1e5, 1e5 + 3.3, LINEAR, 0, 1, LINEAR, "than the tolerance", 1, 0, 1e-4, SUPN_SCHEME_BASIS},
        {-1, 2, LINEAR, 0, 1, LINEAR, NULL, 0, 1, 1e-3, SUPN_SCHEME_TABLE},
        {-1, 2, LINEAR, 1e6, 1, LINEAR, .said = output},
        {-1, 2, LINEAR, 10, 1e-4, LOG, .said = "the range of its log"},
        {-1, 2, LINEAR, -87, 60, LOG, .said = "; it falls to"},
        {-1, 2, LINEAR, -87, 60, LOG, "; it falls to", 0, 0, 1e-3, SUPN_SCHEME_TABLE},
    };
    for (size_t k = 0; k < SUPN_LENGTH(jobs); k++) {
        const job *j = &jobs[k];
        supn_model *model = model_for(j);
        const supn_compile_options options = options_for(j);
        supn_code *code;
        ASSERT_OK(supn_compile(model, &options, &code, &error));
        const char *warnings = supn_code_warnings(code);
        const double seen = error_seen(model, j);
        const char *header = run_ok("tr -s '\\n *' ' ' <m.h");
        const double stated = number_after(header, "the values were within ");
        /* Where nothing is said the error is the arithmetic's noise, whose peak varies more. */
        const double slack = j->said ? 1.3 : 2;
        cr_expect(seen < slack * stated && stated < 2 * seen, "job %zu: %g is stated, %g seen", k,
                  stated, seen);
        if (j->said) {
            cr_expect(strstr(warnings, j->said) && strstr(header, j->said), "job %zu: %s", k,
                      warnings);
            cr_expect_eq(number_after(warnings, "\"y1\" is off by up to "), stated);
            cr_expect(!strstr(warnings, "\"x2\""), "job %zu: %s", k, warnings);
        } else {
            cr_expect_str_empty(warnings, "job %zu: %s", k, warnings);
        }
        supn_code_destroy(code);
        supn_model_destroy(model);
    }
}

Test(single, what_float_cannot_hold_is_refused_by_name) {
    const job jobs[] = {
        {0, 1e39, LINEAR, 0, 1, LINEAR, .said = "the input \"x1\""},
        {-3e38, 3e38, LINEAR, 0, 1, LINEAR, .said = "the input \"x1\""},
        {0, 1e-40, LINEAR, 0, 1, LINEAR, .said = "the input \"x1\""},
        {1e-40, 1, LOG, 0, 1, LINEAR, .said = "the input \"x1\""},
        {1.7e9, 1.7e9 + 3, LINEAR, 0, 1, LINEAR, .said = "the input \"x1\""},
        {0, 1, LINEAR, 1e39, 1, LINEAR, .said = "the output \"y1\" reaches 1e+39"},
        {0, 1, LINEAR, 88.5, 0.01, LOG, .said = "the output \"y1\" reaches"},
        {0, 1, LINEAR, -138, 1, LOG, .said = "the output \"y1\" is at most"},
        {0, 1, LINEAR, 0, 1e-60, LINEAR, .said = "the output \"y1\" is at most"},
        {0, 1e-20, LINEAR, 0, 1e25, LINEAR, "derivative of \"y1\" by \"x1\"", .derivatives = 1},
        {0, 1e-20, LINEAR, 0, 1e5, LINEAR, "second derivative of \"y1\"", .derivatives = 2},
    };
    for (size_t k = 0; k < SUPN_LENGTH(jobs); k++) {
        supn_model *model = model_for(&jobs[k]);
        supn_compile_options options = options_for(&jobs[k]);
        supn_code *code;
        supn_error error;
        cr_assert_eq(supn_compile(model, &options, &code, &error), SUPN_ERROR_INPUT, "job %zu", k);
        cr_expect(strstr(error.message, jobs[k].said), "job %zu: %s", k, error.message);
        /* What the message advises works. */
        if (options.derivatives > 0)
            options.derivatives--;
        else
            options.precision = SUPN_PRECISION_F64;
        generate(model, &options);
        supn_model_destroy(model);
    }
}

/* y1 = exp(offset + sum of tanh(t_i)) peaks in one corner of 2^12, which no random sample nears. */
Test(single, an_overflow_between_the_samples_is_found) {
    enum { INPUTS = 12 };
    const char *parts = "";
    for (int i = 0; i < INPUTS; i++) {
        const char *index = "";
        for (int k = 0; k < INPUTS; k++)
            index = format("%s%s%d", index, k ? "," : "", k == i);
        parts = format("%s%s" PART("[0]", "[[%s]]", "[[1]]", "[[1]]"), parts, i ? "," : "", index);
    }
    supn_model *model = model_of_parts(INPUTS, 1, parts);
    model->outputs[0].transform = LOG;
    model->outputs[0].offset = log(3e38) - INPUTS * tanh(1);
    const supn_compile_options options = options_for(&(job){0});
    supn_code *code;
    supn_error error;
    cr_assert_eq(supn_compile(model, &options, &code, &error), SUPN_ERROR_INPUT);
    cr_expect(strstr(error.message, "reaches 3e+38"), "%s", error.message);
    supn_model_destroy(model);
}

Test(single, underflow_is_reported_through_the_jit_too) {
    const job jobs[] = {
        {0, 1e30, LINEAR, 0, 1e-20, LINEAR,
         "derivative of \"y1\" by \"x1\" is off by up to 1.0e+00", .derivatives = 1},
        {0, 1e-36, LINEAR, 0, 1, LINEAR, .said = "1.2e-02 of the range of \"x1\""},
        {0, 1, LINEAR, 0, 1e-36, LINEAR, .said = "of the range of \"y1\""},
    };
    for (size_t k = 0; k < SUPN_LENGTH(jobs); k++) {
        supn_model *model = model_for(&jobs[k]);
        const supn_compile_options options = options_for(&jobs[k]);
        supn_jit *jit;
        ASSERT_OK(supn_jit_create(model, &options, &jit, &error));
        cr_expect(strstr(supn_jit_warnings(jit), jobs[k].said), "job %zu: %s", k,
                  supn_jit_warnings(jit));
        supn_jit_destroy(jit);
        supn_model_destroy(model);
    }
}
