/* What must hold with the OpenMP, pthread and serial builds of OpenBLAS. CTest runs it with each.
 */
#include "kernels/blas.h"
#include "support.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>
#include <supn/sample.h>

TestSuite(builds, .init = scratch_enter, .fini = scratch_leave);

enum { THREADS = 4, CALLERS_THREADS = 3 };

Test(builds, the_expected_one_is_loaded) {
    const char *const names[] = {[OPENBLAS_SEQUENTIAL] = "serial",
                                 [OPENBLAS_THREAD] = "pthread",
                                 [OPENBLAS_OPENMP] = "openmp"};
    const char *expected = getenv("EXPECTED_OPENBLAS");
    if (!expected)
        cr_skip_test("no build of OpenBLAS was named");
    cr_assert_str_eq(names[openblas_get_parallel()], expected, "run scripts/setup test");
}

Test(builds, every_routine_in_use_is_known_to_the_header) {
    const char *unlisted =
        run_ok("nm -u '" TRAINER_LIBRARY "' | grep -oE '(cblas|LAPACKE)_\\w+' > used && "
               "cd '" SOURCE_DIR "/trainer' && for name in $(cat \"$OLDPWD/used\"); do "
               "grep -qw $name kernels/blas.h || echo $name; done");
    cr_expect_str_empty(unlisted, "kernels/blas.h does not list %s", unlisted);
    const char *direct =
        run_ok("cd '" SOURCE_DIR "/trainer' && grep -rlE '#include <(cblas|lapacke).h>' .");
    cr_expect_str_eq(direct, "./kernels/blas.h\n");
}

/* Each thread squares a matrix that is full of a number c of its own, which gives SIDE c^2. */
Test(builds, threads_do_not_spoil_each_others_products) {
    enum { SIDE = 16, ENTRIES = SIDE * SIDE, PRODUCTS = 100000 };
    size_t wrong = 0;
    supn_blas_begin();
#pragma omp parallel for num_threads(THREADS) reduction(+ : wrong)
    for (int c = 1; c <= THREADS; c++) {
        double a[ENTRIES], square[ENTRIES];
        for (size_t i = 0; i < ENTRIES; i++)
            a[i] = c;
        for (size_t k = 0; k < PRODUCTS; k++) {
            cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, SIDE, SIDE, 1, a, SIDE, 0, square,
                        SIDE);
            wrong += square[ENTRIES - 1] != SIDE * c * c;
        }
    }
    supn_blas_end();
    cr_assert_eq(wrong, 0, "%zu products are wrong", wrong);
}

static supn_table *make_table(void) {
    const supn_sample_options options = {
        .size = sizeof options, .target = "radial2d", .design = "halton", .count = 3000};
    supn_table *table;
    ASSERT_OK(supn_sample(&options, &table, &error));
    return table;
}

static supn_fit_options fit_options(void) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.width = 8; /* enough parameters for threads to share the factorisation */
    options.degree = 6;
    options.iterations = 6;
    options.threads = 2;
    return options;
}

/* The fit's held-out error, or -1 if it fails. */
static double fit_error(const supn_table *table, const supn_fit_options *options) {
    supn_model *model;
    if (supn_fit(table, options, &model, NULL) != SUPN_OK)
        return -1;
    const double error = supn_model_recorded_error(model, 0, "rms");
    supn_model_destroy(model);
    return error;
}

Test(builds, fits_at_once_give_the_bits_of_a_fit_alone) {
    supn_table *table = make_table();
    const supn_fit_options options = fit_options();
    const double alone = fit_error(table, &options);
    cr_assert_gt(alone, 0);
    double together[THREADS];
#pragma omp parallel for num_threads(THREADS)
    for (size_t i = 0; i < THREADS; i++)
        together[i] = fit_error(table, &options);
    for (size_t i = 0; i < THREADS; i++)
        cr_expect_eq(together[i], alone, "%.17g is not %.17g", together[i], alone);
    supn_table_destroy(table);
}

static void expect_pthread_count(int count) {
    if (openblas_get_parallel() == OPENBLAS_THREAD)
        cr_expect_eq(openblas_get_num_threads(), count);
}

/* Runs a second fit during the first, whose hold on the thread count must outlast it. */
static int fit_meanwhile(const supn_fit_progress *progress, void *table) {
    (void)progress;
    supn_fit_options options = fit_options();
    options.family = "poly";
    options.width = options.iterations = 0;
    expect_pthread_count(1);
    cr_expect_gt(fit_error(table, &options), 0);
    expect_pthread_count(1);
    return 1;
}

Test(builds, a_fit_restores_the_callers_thread_counts) {
    supn_table *table = make_table();
    openblas_set_num_threads(CALLERS_THREADS);
    omp_set_num_threads(CALLERS_THREADS);
    supn_fit_options options = fit_options();
    options.progress = fit_meanwhile;
    options.context = table;
    cr_expect_gt(fit_error(table, &options), 0);
    options.family = "absent";
    cr_expect_eq(fit_error(table, &options), -1);
    expect_pthread_count(CALLERS_THREADS);
    cr_expect_eq(omp_get_max_threads(), CALLERS_THREADS);
    supn_table_destroy(table);
}

Test(builds, threads_are_lent_to_a_fit_that_runs_alone) {
    omp_set_num_threads(CALLERS_THREADS);
    for (int fits = 1; fits <= 2; fits++) {
        supn_blas_begin();
        const int previous = supn_blas_threads_lend(2);
        cr_expect_eq(omp_get_max_threads(), 2);
        expect_pthread_count(fits == 1 ? 2 : 1);
        supn_blas_threads_restore(previous);
        cr_expect_eq(omp_get_max_threads(), CALLERS_THREADS);
        expect_pthread_count(1);
    }
    supn_blas_end();
    supn_blas_end();
}
