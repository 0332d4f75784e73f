/* Range analysis, the forms of tanh, and what a tolerance may and may not do. */
#include "harness.h"
#include "json.h"
#include "metadata.h"
#include "oracle.h"
#include "plan/range.h"
#include "plan/tanh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/jit.h>

TestSuite(tolerance, .init = scratch_enter, .fini = scratch_leave);

static long double polynomial(const double *coefficients, unsigned count, long double w) {
    return count ? coefficients[0] + w * polynomial(coefficients + 1, count - 1, w) : 0;
}

static long double apply(const tanh_form *form, long double z) {
    const long double step = logl(2) / 2, k = form->reduce ? roundl(z / step) : 0, r = z - k * step;
    const long double odd = r * polynomial(form->p, form->p_count, r * r);
    const long double even = polynomial(form->q, form->q_count, r * r), h = (exp2l(k) - 1) / 2;
    return (odd + h * (even + odd)) / (even + h * (even + odd));
}

Test(tolerance, every_form_of_tanh_keeps_its_stated_error) {
    static const double bounds[] = {1e-200, 1e-6, 0.01, 0.5, 2, 6, 20};
    static const double errors[] = {5e-16, 1e-10, 1e-7, 1e-3};
    supn_random random = {1};
    for (size_t b = 0; b < SUPN_LENGTH(bounds); b++)
        for (size_t e = 0; e < SUPN_LENGTH(errors); e++) {
            const tanh_form form = tanh_choose(bounds[b], errors[e], false);
            cr_assert(form.error <= errors[e] && form.bound >= bounds[b]);
            for (int k = 0; k < 500; k++) {
                const double z = supn_random_uniform(&random, -bounds[b], bounds[b]);
                cr_assert(fabsl(apply(&form, z) / tanhl(z) - 1) <= form.error + 1e-17,
                          "bound %g, error %g, z %g", bounds[b], errors[e], z);
            }
        }
    const tanh_form identity = tanh_choose(1e-9, 5e-16, false);
    cr_expect(!identity.reduce && identity.p_count == 1 && identity.q_count == 1);
}

static void enclose_random_series(arena *a, void *context) {
    const size_t d = *(size_t *)context;
    supn_model *model = random_model((model_recipe){d, 1, 4, .degree = 24 / (d + 1), .seed = d});
    const supn_index_set *set = &model->parts->shape.indices;
    const series s = series_create(a, set, 4, model->parts->parameters);
    const interval *bounds = range_enclose(a, &s, 1e-16);
    supn_random random = {d};
    for (size_t n = 0; n < 4; n++) {
        double low = INFINITY, high = -INFINITY;
        for (int k = 0; k < 4000; k++) {
            double angles[8], z = 0;
            for (size_t i = 0; i < d; i++)
                angles[i] = supn_random_uniform(&random, 0, M_PI);
            for (size_t m = 0; m < set->count; m++) {
                double term = model->parts->parameters[n * set->count + m];
                for (size_t i = 0; i < d; i++)
                    term *= cos(supn_index_set_member(set, m)[i] * angles[i]);
                z += term;
            }
            low = fmin(low, z);
            high = fmax(high, z);
        }
        cr_expect(bounds[n].low <= low && high <= bounds[n].high);
        cr_expect(d > 2 || bounds[n].high - bounds[n].low < 1.1 * (high - low));
    }
    supn_model_destroy(model);
}

Test(tolerance, ranges_enclose_and_are_tight_with_few_inputs) {
    for (size_t d = 1; d <= 8; d *= 2)
        ASSERT_OK(arena_run(enclose_random_series, &d, &error));
}

/* Weights that fall with the degree, one neuron of no account and one that is saturated. */
static supn_model *decaying_model(size_t d, size_t outputs, bool logs) {
    enum { WIDTH = 10 };
    supn_model *model = random_model(
        (model_recipe){d, outputs, WIDTH, .degree = 12, .inner = 4, .logs = logs, .seed = d});
    const supn_part *part = model->parts;
    const size_t terms = part->shape.indices.count;
    for (size_t k = 0; k < WIDTH * terms; k++)
        for (size_t i = 0; i < d; i++)
            part->parameters[k] *=
                pow(0.15, supn_index_set_member(&part->shape.indices, k % terms)[i]);
    part->parameters[0] = 15;
    for (size_t q = 0; q < outputs; q++)
        part->parameters[WIDTH * terms + q * WIDTH + 1] = 1e-10;
    return model;
}

Test(tolerance, is_spent_and_never_exceeded) {
    static const double tolerances[] = {1e-2, 1e-6};
    for (size_t c = 0; c < 4; c++) {
        supn_model *model = decaying_model(1 + c % 2, 1 + c % 2, c >= 1);
        supn_compile_options options = test_options();
        options.tolerance = tolerances[c / 2];
        options.scheme = SUPN_SCHEME_BASIS;
        trial t = trial_create(model, options, 300);
        trial_run(&t, language_find(c % 3 ? "obj" : "c-portable"));
        trial_judge(&t, options.tolerance, 1e3 * options.tolerance, format("case %zu", c));
        double y[2];
        oracle_evaluate(model, t.x, y);
        cr_expect(fabs(t.results[EVAL][0] - y[0]) > 1e-13, "nothing was traded");
        cr_expect(strstr(read_file("m.h"), "tolerance"));

        supn_code *code;
        ASSERT_OK(supn_compile(model, &options, &code, &error));
        cr_expect(strstr(supn_code_notes(code), " 8 of 10 neurons"), "%s", supn_code_notes(code));
        cr_expect(!strstr(supn_code_notes(code), c % 2 ? "91 of 91" : "13 of 13"));
        supn_code_destroy(code);
        trial_destroy(&t);
        supn_model_destroy(model);
    }
}

static supn_code *compile_with_error(double rms, supn_precision precision) {
    supn_model *model = random_model((model_recipe){2, 1, 6, .degree = 5});
    cr_assert(supn_json_set(
        model->metadata, "errors",
        json_pack("{ss s[{sf sf}]}", "source", "held-out", "outputs", "rms", rms, "max", rms)));
    supn_compile_options options = test_options();
    options.precision = precision;
    supn_code *code;
    ASSERT_OK(supn_compile(model, &options, &code, &error));
    supn_model_destroy(model);
    return code;
}

Test(tolerance, advice_follows_the_models_own_error) {
    supn_code *code = compile_with_error(1e-10, SUPN_PRECISION_F32);
    const char *times = strstr(supn_code_warnings(code), "\"y1\", ");
    cr_assert(times, "%s", supn_code_warnings(code));
    const double ratio = strtod(times + strlen("\"y1\", "), NULL);
    cr_expect(ratio > 1e2 && ratio < 1e5, "f32 rounds at about 1e-7, not %g", ratio * 1e-10);
    supn_code_destroy(code);

    code = compile_with_error(1e-3, SUPN_PRECISION_F64);
    cr_expect_str_empty(supn_code_warnings(code));
    const double advised = strtod(supn_code_notes(code) + strlen("--tolerance"), NULL);
    cr_expect(advised > 1e-5 && advised <= 7e-5, "%s", supn_code_notes(code));
    supn_code_destroy(code);
}

static void record_errors(supn_model *model, const double *rms, bool by_levels) {
    const supn_errors errors[] = {{.rms = rms[0]}, {.rms = rms[1]}};
    ASSERT_OK(supn_metadata_set_errors(model, (supn_error_basis){"held-out", 100, by_levels},
                                       errors, &error));
}

/* What the JIT's code adds to output q, measured as a model's error is. */
static double added_error(const supn_model *model, const supn_compile_options *options, size_t q) {
    enum { POINTS = 500 };
    supn_jit *jit;
    ASSERT_OK(supn_jit_create(model, options, &jit, &error));
    supn_random random = {3};
    double exact[POINTS], found[POINTS], x[2], y[2];
    for (size_t k = 0; k < POINTS; k++) {
        random_point(model, &random, 0, x);
        oracle_evaluate(model, x, y);
        exact[k] = y[q];
        ((supn_eval_function)supn_jit_function(jit, "eval"))(x, y);
        found[k] = y[q];
    }
    supn_jit_destroy(jit);
    return supn_errors_measure(POINTS, exact, found, supn_output_mapping(&model->outputs[q])).rms;
}

Test(tolerance, auto_adds_a_hundredth_to_each_outputs_own_error) {
    static const double rms[][2] = {{1e-3, 1e-7}, {1e-7, 1e-3}};
    supn_model *model = decaying_model(2, 2, true);
    supn_compile_options options = test_options();
    options.auto_tolerance = 1;
    options.derivatives = 0;
    for (size_t c = 0; c < 2; c++) {
        record_errors(model, rms[c], c == 1);
        const double own = 1e-7 / (c == 1 ? 4 : 1), added = added_error(model, &options, 1 - c);
        cr_expect(hypot(own, added) < 1.01 * own && added > 1e-5 * own, "%g beside %g", added, own);
    }
    generate(model, &options);
    cr_expect(strstr(read_file("m.h"), "spent"));
    supn_model_destroy(model);
}

Test(tolerance, auto_spends_nothing_without_a_recorded_error) {
    supn_model *model = decaying_model(1, 1, false);
    supn_compile_options options = test_options();
    options.auto_tolerance = 1;
    cr_expect(added_error(model, &options, 0) < 1e-13);
    supn_code *code;
    supn_error refusal;
    ASSERT_OK(supn_compile(model, &options, &code, &error));
    cr_expect(strstr(supn_code_notes(code), "records no error for any output"));
    supn_code_destroy(code);
    options.scheme = SUPN_SCHEME_TABLE;
    cr_expect_eq(supn_compile(model, &options, &code, &refusal), SUPN_ERROR_INPUT);
    options.tolerance = 1e-3;
    cr_expect_eq(supn_compile(model, &options, &code, &refusal), SUPN_ERROR_ARGUMENT);
    supn_model_destroy(model);
}
