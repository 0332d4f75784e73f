/* Splines at their limits: crowded knots, large tables, six inputs, and cells too fine for f32. */
#include "hosts.h"
#include "oracle.h"
#include "plan/layout.h"
#include "splines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/jit.h>

TestSuite(spline, .init = scratch_enter, .fini = scratch_leave);

static supn_compile_options single_options(void) {
    supn_compile_options options = test_options();
    options.precision = SUPN_PRECISION_F32;
    return options;
}

/* The layout of the model's first part, without derivatives. */
static spline_layout layout_of(arena *a, const supn_model *model, double tolerance, bool single) {
    supn_compile_options *options = ARENA_NEW(a, 1, supn_compile_options);
    *options = single ? single_options() : test_options();
    options->tolerance = tolerance;
    options->derivatives = 0;
    const plan *p = plan_create(a, model, options);
    return layout_plan(p, p->parts, single);
}

static void expect_short_searches(arena *a, void *unused) {
    (void)unused;
    static const size_t widest[] = {
        [KNOTS_UNEVEN] = 3, [KNOTS_CROWDED] = 8, [KNOTS_ON_LATTICE] = 1};
    for (knot_spacing spacing = 0; spacing < SUPN_LENGTH(widest); spacing++) {
        supn_model *model = spline_model(&(spline_recipe){{{1, 5000, spacing}}, 0, 1});
        for (int single = 0; single < 2; single++) {
            const axis_plan axis = layout_of(a, model, 0, single).axes[0];
            cr_expect_leq(axis.search.hope, widest[spacing]);
            cr_expect_eq(axis.form == AXIS_EVEN, spacing <= KNOTS_NOT_A_KNOT);
        }
        supn_model_destroy(model);
    }
}

Test(spline, the_search_is_short_however_many_knots_there_are) {
    ASSERT_OK(arena_run(expect_short_searches, NULL, &error));
}

typedef void (*jacobian_batch)(size_t count, const double *x, double *y, double *dydx);

/* The slope tells which cell was found. There are more cells than 16 bits can count, and in the
   last round a hundred of them are 1e-12 wide. */
Test(spline, every_cell_is_found_near_both_its_ends) {
    enum { CELLS = 70000, POINTS = 2 * CELLS };
    double *x = calloc(POINTS, sizeof *x), *y = calloc(POINTS, sizeof *y);
    double *slopes = calloc(POINTS, sizeof *slopes);
    for (knot_spacing spacing = 0; spacing <= KNOTS_CROWDED; spacing++) {
        supn_model *model = spline_model(&(spline_recipe){{{1, CELLS + 1, spacing}}, 0, 1});
        double *at = model->parts->shape.knots->at;
        const double *c = model->parts->parameters;
        for (size_t k = 1; k <= 100 && spacing == KNOTS_CROWDED; k++)
            at[CELLS / 2 + k] = at[CELLS / 2 + k - 1] + 1e-12;
        for (size_t k = 0; k < POINTS; k++)
            x[k] = k % 2 ? at[k / 2 + 1] - 1e-14 : at[k / 2] + 1e-14;
        supn_jit *jit;
        ASSERT_OK(supn_jit_create(model, NULL, &jit, &error));
        ((jacobian_batch)supn_jit_function(jit, "jacobian_batch"))(POINTS, x, y, slopes);
        for (size_t k = 0; k < POINTS; k++) {
            const double right = (c[k / 2 + 1] - c[k / 2]) / (at[k / 2 + 1] - at[k / 2]);
            if (!(fabs(slopes[k] - right) <= 1e-8 * fabs(right)))
                cr_assert_fail("spacing %d, point %zu: %g, not %g", spacing, k, slopes[k], right);
        }
        supn_jit_destroy(jit);
        supn_model_destroy(model);
    }
    free(x);
    free(y);
    free(slopes);
}

Test(spline, six_cubic_inputs_stay_short_and_fit_a_small_stack) {
    spline_recipe recipe = {.outputs = 1};
    for (size_t i = 0; i < SUPN_SPLINE_MAX_INPUTS; i++) {
        recipe.inputs[i].degree = 3;
        recipe.inputs[i].knots = 2 + i % 2;
    }
    supn_model *model = spline_model(&recipe);
    supn_compile_options options = test_options();
    options.derivatives = 2;
    options.outside = SUPN_OUTSIDE_LINEAR;
    run_confined(model, options, 40, *language_find("c-avx2"));
    cr_expect_lt(strtol(run_ok("grep -c ';$' m.c"), NULL, 10), 7000);
    supn_model_destroy(model);
}

/* Without the promise that NaN and infinity are heeded, only the indices' own limits are left. */
Test(spline, no_input_reads_beyond_a_table_under_fast_math) {
    supn_model *model =
        spline_model(&(spline_recipe){{{3, 6, KNOTS_CROWDED}, {1, 4, KNOTS_EVEN}}, 0, 1});
    supn_compile_options options = single_options();
    options.derivatives = 0;
    generate(model, &options);
    write_file("main.c", "#include \"m.h\"\n#include <math.h>\n"
                         "int main(void) {\n"
                         "    const float odd[] = {NAN, -NAN, INFINITY, -INFINITY, -1, 1};\n"
                         "    float x[72], y[36];\n"
                         "    for (int k = 0; k < 72; k++)\n"
                         "        x[k] = odd[k % 2 ? k / 2 % 6 : k / 12];\n"
                         "    for (int k = 0; k < 36; k++)\n"
                         "        m_eval(x + 2 * k, y + k);\n"
                         "    m_eval_batch(36, x, y);\n"
                         "}\n");
    run_ok("gcc -c main.c && gcc -O1 -ffast-math -fsanitize=address -DM_NO_AVX512 m.c main.o && "
           "./a.out");
    supn_model_destroy(model);
}

/* Of the compiler's samples, some lie within a float's rounding of one of so many knots. */
Test(spline, slopes_that_jump_at_knots_raise_no_alarm_in_f32) {
    supn_model *model = spline_model(&(spline_recipe){{{1, 3001, KNOTS_EVEN}}, 0, 1});
    model->inputs->min = 20;
    model->inputs->max = 22;
    for (size_t k = 0; k < supn_model_parameter_count(model); k++)
        model->parts->parameters[k] = (double)k / 3000 + (k % 2 ? 3e-4 : 0);
    const supn_compile_options options = single_options();
    supn_code *code;
    ASSERT_OK(supn_compile(model, &options, &code, &error));
    cr_expect_str_empty(supn_code_warnings(code));
    supn_code_destroy(code);
    supn_model_destroy(model);
}

/* A knot is put on one of the self-test's points. The edit then moves t by a float's rounding. */
Test(spline, the_selftest_accepts_the_slope_on_either_side_of_a_knot) {
    supn_model *model = spline_model(&(spline_recipe){{{1, 3, KNOTS_EVEN}}, 0, 1});
    supn_random random = {0};
    model->parts->shape.knots->at[1] = (float)supn_random_uniform(&random, -0.9, 0.9);
    const supn_compile_options options = single_options();
    generate(model, &options);
    write_file("main.c", "int m_selftest(void);\nint main(void) { return m_selftest(); }\n");
    static const struct {
        const char *shift;
        int verdict;
    } edits[] = {{"2e-7f", 0}, {"-2e-7f", 0}, {"2.0f", 1}};
    for (size_t k = 0; k < SUPN_LENGTH(edits); k++) {
        run_ok("sed 's/return a >= b/return a + %s >= b/' m.c >e.c && tcc e.c main.c",
               edits[k].shift);
        cr_expect_eq(run("./a.out").status, edits[k].verdict, "%s", edits[k].shift);
    }
    supn_model_destroy(model);
}

/* Beyond the box the self-test follows the slope at a face. The edit moves t there by one rounding,
   as a fused multiply-add may, and the end cells are so narrow that the slope changes. */
Test(spline, the_selftest_allows_for_narrow_cells_at_the_faces) {
    supn_model *model = spline_model(&(spline_recipe){{{2, 4, KNOTS_EVEN}}, 0, 1});
    model->parts->shape.knots->at[1] = -1 + 0x1p-20;
    model->parts->shape.knots->at[2] = 1 - 0x1p-20;
    supn_compile_options options = test_options();
    options.outside = SUPN_OUTSIDE_LINEAR;
    generate(model, &options);
    write_file("main.c", "int m_selftest(void);\nint main(void) { return m_selftest(); }\n");
    const char *command =
        "sed 's/given = t\\[0\\]/& * (1 - %s)/' m.c >e.c && tcc e.c main.c && ./a.out";
    cr_expect_eq(run(command, "2e-16").status, 0);
    cr_expect_eq(run(command, "1e-10").status, 1);
    supn_model_destroy(model);
}

/* Random points never meet the step. In the second round its knots round to the same float. */
Test(spline, the_stated_f32_error_covers_a_step_across_a_narrow_cell) {
    static const double widths[] = {1e-6, 1e-10};
    for (size_t w = 0; w < SUPN_LENGTH(widths); w++) {
        supn_model *model = spline_model(&(spline_recipe){{{1, 4, KNOTS_EVEN}}, 0, 1});
        double *at = model->parts->shape.knots->at;
        at[1] = 0.7;
        at[2] = at[1] + widths[w];
        memcpy(model->parts->parameters, (double[]){0, 0, 1, 1}, 4 * sizeof(double));
        const supn_compile_options options = single_options();
        supn_jit *jit;
        ASSERT_OK(supn_jit_create(model, &options, &jit, &error));
        void (*eval)(const float *, float *) =
            (void (*)(const float *, float *))supn_jit_function(jit, "eval");
        double seen = 0;
        for (int k = -50; k < 150; k++) {
            const double x = at[1] + widths[w] * k / 100;
            double right;
            float y;
            eval(&(float){(float)x}, &y);
            oracle_evaluate(model, &x, &right);
            seen = fmax(seen, fabs(y - right));
        }
        const char *words = "\"y1\" is off by up to ",
                   *said = strstr(supn_jit_warnings(jit), words);
        cr_assert(said, "%s", supn_jit_warnings(jit));
        const double stated = strtod(said + strlen(words), NULL);
        cr_expect(stated > 0.7 * seen && stated < 2 * seen, "%g stated, %g seen", stated, seen);
        cr_expect_eq(((int (*)(void))supn_jit_function(jit, "selftest"))(), 0);
        supn_jit_destroy(jit);
        supn_model_destroy(model);
    }
}

Test(spline, every_scheme_and_a_tolerance_too_small_for_packing_leave_it_exact) {
    supn_model *model = spline_model(
        &(spline_recipe){{{3, 5, KNOTS_UNEVEN}, {1, 3, KNOTS_EVEN}, {1, 2, KNOTS_EVEN}}, 1, 9});
    for (supn_scheme scheme = 0; scheme <= SUPN_SCHEME_TABLE; scheme++) {
        supn_compile_options options = test_options();
        options.scheme = scheme;
        options.tolerance = 1e-8;
        options.derivatives = scheme == SUPN_SCHEME_AUTO;
        trial t = trial_create(model, options, 40);
        trial_run(&t, language_find("obj"));
        trial_judge(&t, 1e-13, 1e-12, "a spline alone");
        trial_destroy(&t);
    }
    supn_model_destroy(model);
}

/* Between them, these have each form of axis in each degree, and both ways to sum in a block. */
static const spline_recipe forms[] = {
    {{{3, 40, KNOTS_NOT_A_KNOT}}, 0, 1},
    {{{3, 300, KNOTS_CROWDED}}, 0, 2},
    {{{2, 40, KNOTS_ON_LATTICE}}, 0, 1},
    {{{1, 40, KNOTS_UNEVEN}}, 0, 5},
    {{{3, 9, KNOTS_UNEVEN}, {2, 12, KNOTS_ON_LATTICE}}, 0, 1},
    {{{2, 5, KNOTS_EVEN}, {1, 7, KNOTS_CROWDED}, {3, 2, KNOTS_EVEN}, {3, 4, KNOTS_ON_LATTICE}},
     0,
     3},
};
/* The first keeps whole reals, the second allows 32 bits, and the third 16. */
static const double tolerances[] = {0, 4e-6, 3e-3};

static void run_form(const spline_recipe *recipe, double tolerance, int derivatives) {
    supn_model *model = spline_model(recipe);
    supn_compile_options options = test_options();
    options.tolerance = tolerance;
    options.derivatives = derivatives;
    trial t = trial_create(model, options, 150);
    trial_run(&t, language_find("obj"));
    trial_judge(&t, fmax(tolerance, 1e-12), fmax(tolerance, 1e-11),
                format("tolerance %g, form %td", tolerance, recipe - forms));
    trial_destroy(&t);
    supn_model_destroy(model);
}

/* A spline in one input is never packed in 16 bits unless it is even. */
Test(spline, every_form_keeps_its_tolerance) {
    for (size_t k = 0; k < SUPN_LENGTH(forms); k++)
        for (size_t j = 0; j < SUPN_LENGTH(tolerances); j++)
            if (j < 2 || k == 0 || forms[k].inputs[1].knots)
                run_form(&forms[k], tolerances[j], j == 0 && k % 3 == 1 ? 2 : 0);
    run_form(&forms[4], 0.1, 1);
}

Test(spline, every_language_reads_packed_tables) {
    static const char *const names[] = {"c-avx2",         "c-avx512-generic", "c-neon",
                                        "fortran-native", "python",           "ptx"};
    for (size_t k = 0; k < SUPN_LENGTH(names); k++) {
        supn_model *model =
            spline_model(&(spline_recipe){{{3, 9, KNOTS_UNEVEN}, {3, 4, KNOTS_EVEN}}, 0, 2});
        add_random_spline(model,
                          &(spline_recipe){{{0, 2, KNOTS_EVEN}, {3, 40, KNOTS_CROWDED}}, 0, 1});
        add_random_spline(model, &(spline_recipe){{{1, 3, KNOTS_EVEN}, {1, 4, KNOTS_EVEN}}, 1, 1});
        supn_compile_options options = test_options();
        options.tolerance = 3e-3;
        options.derivatives = 0;
        trial t = trial_create(model, options, 150);
        trial_run(&t, language_find(names[k]));
        trial_judge_usual(&t, names[k]);
        trial_destroy(&t);
        supn_model_destroy(model);
    }
}

static void expect_packing(arena *a, void *unused) {
    (void)unused;
    static const unsigned bits[] = {0, 32, 16};
    supn_model *model = spline_model(&forms[4]);
    for (size_t j = 0; j < SUPN_LENGTH(tolerances); j++) {
        const spline_layout layout = layout_of(a, model, tolerances[j], false);
        cr_expect_eq(layout.bits, bits[j]);
        cr_expect_eq(layout.axes[0].bits, j == 2 ? 32 : 0);
        cr_expect_eq(layout.error > 0, j > 0);
    }
    supn_model_destroy(model);
}

Test(spline, a_larger_tolerance_takes_fewer_bits) {
    ASSERT_OK(arena_run(expect_packing, NULL, &error));
}

/* Levels that a file gave to six digits are not quite even. */
static void expect_snapping(arena *a, void *model) {
    cr_expect_eq(layout_of(a, model, 0, false).axes[0].form, AXIS_POWERS);
    cr_expect_eq(layout_of(a, model, 1e-3, false).axes[0].form, AXIS_EVEN);
}

Test(spline, a_tolerance_moves_nearly_even_knots_to_even_places) {
    supn_model *model = spline_model(&(spline_recipe){{{3, 8, KNOTS_EVEN}}, 0, 1});
    for (double *at = model->parts->shape.knots->at; *at < 1; at++)
        *at = round(*at * 1e6) / 1e6;
    ASSERT_OK(arena_run(expect_snapping, model, &error));
    supn_compile_options options = test_options();
    options.tolerance = 1e-3;
    options.derivatives = 0;
    trial t = trial_create(model, options, 150);
    trial_run(&t, language_find("obj"));
    trial_judge_usual(&t, "moved knots");
    trial_destroy(&t);
    supn_model_destroy(model);
}

Test(spline, parts_on_the_same_knots_become_one) {
    spline_recipe recipe = {{{3, 6, KNOTS_CROWDED}, {1, 4, KNOTS_EVEN}}, 2, 2};
    supn_model *model = spline_model(&recipe);
    for (recipe.first_output = 0; recipe.first_output < 2; recipe.first_output++)
        add_random_spline(model, &recipe);
    trial t = trial_create(model, test_options(), 40);
    trial_run(&t, language_find("c-portable"));
    trial_judge_usual(&t, "joined splines");
    cr_expect_str_eq(run_ok("grep -c 'TABLE.*_coefficients' m.c"), "1\n");
    trial_destroy(&t);
    supn_model_destroy(model);
}

/* The arrays are from the heap and no longer than they must be, so the sanitizer sees any read past
   the last point. */
Test(spline, a_batch_reads_nothing_beyond_its_points) {
    supn_model *model = spline_model(
        &(spline_recipe){{{1, 3, KNOTS_EVEN}, {1, 2, KNOTS_EVEN}, {1, 2, KNOTS_EVEN}}, 0, 2});
    supn_compile_options options = test_options();
    options.derivatives = 0;
    generate(model, &options);
    write_file("main.c", "#include \"m.h\"\n#include <stdlib.h>\n"
                         "int main(void) {\n"
                         "    for (size_t n = 0; n <= 130; n++) {\n"
                         "        double *x = calloc(n, 24), *y = calloc(n, 16);\n"
                         "        m_eval_batch(n, x, y);\n"
                         "        free(x);\n        free(y);\n"
                         "    }\n}\n");
    run_ok("gcc -O1 -fsanitize=address -DM_NO_AVX512 m.c main.c && ./a.out");
    supn_model_destroy(model);
}
