/* The generated self-test notices a fault in any entry point. Every run of the driver checks that
   it passes on sound code. */
#include "hosts.h"

#include <stdlib.h>

TestSuite(selftest, .init = scratch_enter, .fini = scratch_leave);

static void generate_model(const char *emit, supn_precision precision, supn_outside outside) {
    supn_model *model =
        random_model((model_recipe){2, 2, 3, SUPN_INDEX_RULE_TOTAL, 3, .inner = 3, .logs = true});
    supn_compile_options options = test_options();
    options.emit = emit;
    options.precision = precision;
    options.outside = outside;
    options.derivatives = 2;
    generate(model, &options);
    supn_model_destroy(model);
    write_file("main.c", "int m_selftest(void);\nint main(void) { return m_selftest(); }\n");
}

/* The self-test's result once sed has edited the source. */
static int verdict(const char *compiler, const char *edit) {
    write_file("edit.sed", edit);
    run_ok("sed -E -f edit.sed m.c >edited.c && %s edited.c main.c", compiler);
    return run("./a.out").status;
}

/* An edit that ends a function with one more statement. */
static const char *ending(const char *function, const char *statement) {
    return format("/^M_[A-Z0-9_ ]+ void m_%s\\(.*[^;]$/,/^\\}/s/^\\}/%s; }/", function, statement);
}

Test(selftest, notices_a_wrong_result_of_each_entry_point) {
    static const char *const faults[][2] = {
        {"eval", "y[1] *= 1.01"},
        {"eval_batch", "y[2 * count - 1] *= 1.01"},
        {"eval_arrays", "y[1][count - 1] *= 1.01"},
        {"jacobian", "dydx[3] *= 1.01"},
        {"jacobian_batch", "dydx[4 * count - 1] *= 1.01"},
        {"hessian", "y[0] *= 1.01"},
        {"hessian", "d2ydx2[7] *= 1.01"},
        {"extend", "y[0] *= 1.01"},
        {"extend_d2", "d2ydx2[7] *= 1.01"},
    };
    for (supn_precision precision = 0; precision < 2; precision++) {
        generate_model("c", precision, SUPN_OUTSIDE_LINEAR);
        cr_assert_eq(verdict("tcc", ""), 0);
        for (size_t k = 0; k < SUPN_LENGTH(faults); k++)
            cr_expect_eq(verdict("tcc", ending(faults[k][0], faults[k][1])), 1, "%s: %s",
                         faults[k][0], faults[k][1]);
        cr_expect_eq(verdict("tcc", "s/return !outside/return 1/"), 1);
        cr_expect_eq(verdict("tcc", "s/return !outside/return 0/"), 1);
        cr_expect_eq(verdict("tcc", "s/void m_jacobian_batch\\(.*\\{$/& return;/"), 1);
    }
}

Test(selftest, notices_a_number_where_nan_is_due) {
    generate_model("c", SUPN_PRECISION_F64, SUPN_OUTSIDE_NAN);
    cr_assert_eq(verdict("tcc", ""), 0);
    cr_expect_eq(verdict("tcc", "s/w.bits \\|= undefined.*//"), 1);
}

/* Without its fences, the argument of the scalar tanh is no longer reduced properly. Only the
   Hessian uses that where there are vector kernels. */
Test(selftest, notices_what_fast_math_does_to_unfenced_code) {
    const char *compiler = "clang -Ofast -DM_NO_AVX512";
    generate_model("c", SUPN_PRECISION_F64, SUPN_OUTSIDE_CLAMP);
    cr_assert_eq(verdict(compiler, ""), 0);
    cr_expect_eq(verdict(compiler, "s/^M_INLINE double m_fence.*/& return a;/\n"
                                   "s/^M_INLINE double m_steps.*/& return a - b;/"),
                 1);
}

Test(selftest, notices_one_wrong_lane_of_a_vector_kernel) {
    const char *compiler = "clang -O1 -DM_NO_AVX512";
    if (run("grep -qwE 'avx2|asimd' /proc/cpuinfo").status != 0)
        cr_skip_test("this processor runs no vector kernels");
    generate_model("c", SUPN_PRECISION_F64, SUPN_OUTSIDE_CLAMP);
    cr_expect_eq(verdict(compiler, ending("block_(avx2|neon)_x[0-9]+", "y[7] *= 1.000001")), 1);
}

/* This module's NAME_eval_arrays is not made from the same source as C's. */
Test(selftest, notices_a_fault_in_native_fortran_arrays) {
    generate_model("fortran-native", SUPN_PRECISION_F64, SUPN_OUTSIDE_CLAMP);
    write_file("main.f90", "use m_mod\nprint '(i0)', m_selftest()\nend\n");
    cr_expect_str_eq(run_ok("sed -i 's/y2(k) = y(2)/y2(k) = y(1)/' m_mod.f90 && "
                            "gfortran m_mod.f90 main.f90 && ./a.out"),
                     "1\n");
}

static size_t recorded_numbers(void) {
    return strtoul(run_ok("sed -nE 's/^M_TABLE double m_test_[a-z]+\\[([0-9]+)\\].*/\\1/p' m.c | "
                          "awk '{ n += $1 } END { print n }'"),
                   NULL, 10);
}

/* Values alone have their margins from a rule, which must hold across a log output's decades. */
Test(selftest, stores_little_and_notices_a_fault_at_each_point) {
    supn_model *model =
        random_model((model_recipe){2, 2, 3, SUPN_INDEX_RULE_TOTAL, 3, .inner = 3, .logs = true});
    for (size_t q = 0; q < 2; q++)
        model->outputs[q].scale *= 10;
    supn_compile_options options = test_options();
    options.derivatives = 0;
    options.simd = SUPN_SIMD_NONE;
    generate(model, &options);
    supn_model_destroy(model);
    write_file("main.c", "int m_selftest(void);\nint main(void) { return m_selftest(); }\n");
    cr_expect_eq(recorded_numbers(), 8 + 2 * 12);
    cr_assert_eq(verdict("tcc", ""), 0);
    for (size_t k = 0; k < 20; k++)
        cr_expect_eq(verdict("tcc", ending("eval_batch", format("y[%zu] *= 1 + 1e-9", k))), 1,
                     "result %zu", k);
}
