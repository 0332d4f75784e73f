/* The trainer's small numerical pieces. */
#include "data/metrics.h"
#include "descent/history.h"
#include "designs/nodes.h"
#include "designs/targets.h"
#include "kernels/engine.h"
#include "kernels/tiles.h"
#include "support.h"

#include <math.h>
#include <stdlib.h>

Test(tanh, is_relatively_accurate_from_tiny_to_saturated) {
    supn_random random = {1};
    for (int round = 0; round < 400; round++) {
        double z[SUPN_BLOCK], h[SUPN_BLOCK], slope[SUPN_BLOCK];
        for (size_t k = 0; k < SUPN_BLOCK; k++) {
            const double exponent = supn_random_uniform(&random, round % 4 ? -3 : -300, 1.3);
            h[k] = z[k] = (k % 2 ? -1 : 1) * pow(10, exponent);
        }
        supn_engine_tanh(&supn_engine_cpu, 1, h, slope);
        for (size_t k = 0; k < SUPN_BLOCK; k++)
            if (!(fabsl(h[k] / tanhl(z[k]) - 1) < 1e-15 &&
                  fabsl(slope[k] * coshl(z[k]) * coshl(z[k]) - 1) < 1e-15))
                cr_assert_fail("at %.17g: %.17g and %.17g", z[k], h[k], slope[k]);
    }
}

Test(tanh, edges) {
    double z[SUPN_BLOCK] = {0, 1e300, -INFINITY, NAN}, slope[SUPN_BLOCK];
    supn_engine_tanh(&supn_engine_cpu, 1, z, slope);
    cr_assert(z[0] == 0 && slope[0] == 1);
    cr_assert(1 - z[1] < 2e-16 && z[1] <= 1 && slope[1] < 2e-17);
    cr_assert(z[2] == -z[1] && slope[2] == slope[1]);
    cr_assert(isnan(z[3]) && isnan(slope[3]));
}

enum { MOST_LINES = 9, CELLS = MOST_LINES * SUPN_BLOCK };

/* The operands are small integers, so each product is exact in any order. */
static void check_products(const supn_tiles *by, size_t m, size_t n, const double *a,
                           const double *x, const double *y) {
    double fresh[CELLS], kept[CELLS], back[CELLS], sums[MOST_LINES][MOST_LINES + 1] = {{0}};
    for (size_t k = 0; k < CELLS; k++) {
        fresh[k] = back[k] = NAN;
        kept[k] = y[k];
    }
    by->apply(m, n, a, n, 1, x, 0, fresh);
    by->apply(m, n, a, n, 1, x, -1, kept);
    by->apply(m, n, a, 1, m, x, 0, back);
    by->correlate(m, n, y, x, *sums, MOST_LINES + 1);
    size_t wrong = 0;
    for (size_t at = 0; at < m * SUPN_BLOCK; at++) {
        const size_t i = at / SUPN_BLOCK, k = at % SUPN_BLOCK;
        double plain = 0, transposed = 0;
        for (size_t j = 0; j < n; j++) {
            plain += a[i * n + j] * x[j * SUPN_BLOCK + k];
            transposed += a[j * m + i] * x[j * SUPN_BLOCK + k];
            sums[i][j] -= y[at] * x[j * SUPN_BLOCK + k];
        }
        wrong += fresh[at] != plain || kept[at] != plain - y[at] || back[at] != transposed;
    }
    for (size_t i = 0; i < MOST_LINES; i++)
        for (size_t j = 0; j <= MOST_LINES; j++)
            wrong += sums[i][j] != 0;
    cr_assert_eq(wrong, 0, "%zu by %zu", m, n);
}

Test(blocks, products_match_plain_loops_at_every_size_of_tile) {
    double operands[3][CELLS];
    supn_random random = {3};
    for (size_t i = 0; i < 3; i++)
        for (size_t k = 0; k < CELLS; k++)
            operands[i][k] = round(supn_random_uniform(&random, -99, 99));
    const supn_tiles *const ways[] = {&supn_tiles_blas, supn_tiles_find(), NULL};
    for (const supn_tiles *const *by = ways; *by; by++)
        for (size_t m = 1; m <= MOST_LINES; m++)
            for (size_t n = 1; n <= MOST_LINES; n++)
                check_products(*by, m, n, operands[0], operands[1], operands[2]);
}

Test(nodes, gauss_legendre_integrates_polynomials_exactly) {
    static const size_t counts[] = {1, 2, 5, 64, 2000};
    for (size_t i = 0; i < SUPN_LENGTH(counts); i++) {
        double x[2000], w[2000];
        const size_t count = counts[i], degrees[] = {0, 2 * (count / 2), 2 * count - 2};
        supn_nodes_gauss_legendre(count, x, w);
        for (size_t j = 0; j < SUPN_LENGTH(degrees); j++) {
            double sum = 0;
            for (size_t k = 0; k < count; k++)
                sum += w[k] * pow(x[k], degrees[j]) * (1 + x[k]);
            cr_assert_float_eq(sum, 2.0 / (degrees[j] + 1), 1e-13, "%zu nodes", count);
        }
    }
}

Test(targets, have_known_values) {
    const double trough = 1 - cos(1.22) / 2.77; /* rastrigin without its parabola, at any k / 5 */
    const struct {
        const char *name;
        double x[10], y;
    } known[] = {
        {"rastrigin", {-0.8}, 2 + trough},
        {"rastrigin-jump", {0.6}, 0},
        {"rastrigin-jump", {-0.2}, 0.32 + trough},
        {"abs", {-1}, 1.2},
        {"abs-sqrt", {0.45}, 0.5},
        {"steps", {-0.8}, 1},
        {"steps", {-0.75}, 0},
        {"steps", {0.5}, 4},
        {"steps", {0.7}, 2},
        {"runge5", {0.2}, 0.5},
        {"runge10", {0.1}, 0.5},
        {"runge20", {0.1}, 0.2},
        {"sinusoid", {0.5 / M_PI}, 0.75 * M_SQRT2},
        {"sum2d", {0.2, -0.8}, 2 + 2 * trough},
        {"radial2d", {0.8, 1}, 1.28 + trough},
        {"jump2d", {0.6, 0.2}, 0},
        {"jump2d", {0, 0.4}, trough * trough},
        {"aniso10d", {0.7, M_PI / 2.6, 0.5, -0.73, 1, -1, 0.5, 0.3, 1, -1}, 0.81},
    };
    for (size_t i = 0; i < SUPN_LENGTH(known); i++)
        cr_expect_float_eq(supn_target_find(known[i].name)->evaluate(known[i].x), known[i].y, 1e-13,
                           "%s", known[i].name);
    cr_assert_null(supn_target_find("runge"));
}

Test(metrics, match_their_definitions_at_any_magnitude) {
    for (int exponent = -250; exponent <= 250; exponent += 250) {
        const double s = pow(10, exponent);
        const double y[] = {s, 3 * s, 5 * s, 7 * s}, p[] = {1.3 * s, 3 * s, 5 * s, 6.6 * s};
        const supn_errors e =
            supn_errors_measure(4, y, p, (supn_mapping){.transform = SUPN_TRANSFORM_NONE});
        cr_assert_float_eq(e.rms, 0.5 / sqrt(20), 1e-14);
        cr_assert_float_eq(e.max, 0.4 / 6, 1e-14);
        cr_assert_float_eq(e.relative, 0.3, 1e-14);
        cr_assert_float_eq(e.rel_l2, 0.5 / sqrt(84), 1e-14);
        cr_assert_float_eq(e.rel_linf, 0.4 / 7, 1e-14);
    }
    const supn_errors e = supn_errors_measure(2, (double[]){1, 16}, (double[]){2, 16},
                                              (supn_mapping){.transform = SUPN_TRANSFORM_LOG});
    cr_assert_float_eq(e.rms, 1 / sqrt(8), 1e-14);
    cr_assert_float_eq(e.max, 0.25, 1e-14);
    cr_assert_float_eq(e.rel_linf, 1 / 16.0, 1e-14);
}

Test(metrics, do_not_hide_nan_or_a_zero_scale) {
    const double zeros[] = {0, 0};
    supn_errors e =
        supn_errors_measure(2, zeros, zeros, (supn_mapping){.transform = SUPN_TRANSFORM_NONE});
    cr_assert(e.rms == 0 && e.max == 0 && e.relative == 0 && e.rel_l2 == 0 && e.rel_linf == 0);
    e = supn_errors_measure(2, zeros, (double[]){0, 1},
                            (supn_mapping){.transform = SUPN_TRANSFORM_NONE});
    cr_assert(isinf(e.rms) && isinf(e.max) && isinf(e.relative));
    e = supn_errors_measure(2, (double[]){1, 2}, (double[]){NAN, 9},
                            (supn_mapping){.transform = SUPN_TRANSFORM_NONE});
    cr_assert(isnan(e.rms) && isnan(e.max) && isnan(e.relative) && isnan(e.rel_l2));
}

Test(history, keeps_the_start_and_the_end_and_thins_between) {
    supn_history history = {0};
    for (size_t i = 0; i <= 100000; i++)
        supn_history_add(&history, (supn_record){.iteration = i});
    cr_assert(history.count > 100 && history.count < 250);
    cr_assert_eq(history.records[20].iteration, 20);
    cr_assert_eq(history.records[history.count - 1].iteration, 100000);
}

#ifdef __x86_64__
/* OpenBLAS is put on its oldest kernels, as on a CPU that it does not know. */
Test(blas, tuning_leaves_the_fallback_kernels) {
    extern void gotoblas_dynamic_init(void) __attribute__((weak));
    extern void gotoblas_dynamic_quit(void) __attribute__((weak));
    if (!gotoblas_dynamic_init || !__builtin_cpu_supports("avx2"))
        cr_skip_test("this OpenBLAS or CPU offers no choice");
    setenv("OPENBLAS_CORETYPE", "Prescott", 1);
    gotoblas_dynamic_quit();
    gotoblas_dynamic_init();
    cr_assert_str_eq(supn_blas_tune(), "Prescott", "the user's choice stands");
    unsetenv("OPENBLAS_CORETYPE");
    cr_assert_str_eq(supn_blas_tune(), __builtin_cpu_supports("avx512vl") ? "SkylakeX" : "Haswell");
}
#endif
