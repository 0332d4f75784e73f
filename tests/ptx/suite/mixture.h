/* Ordinary C that the tests build twice, for the host and as PTX. */
#ifndef SUPN_TESTS_PTX_MIXTURE_H
#define SUPN_TESTS_PTX_MIXTURE_H

#include <stdint.h>

enum { MIXTURE_RESULTS = 20 };

__attribute__((noinline)) static double lookup(const double *local, int k) {
    const signed char weights[] = {3, -7, 100, -128, 5};
    return local[k] * weights[k];
}

/* b must be positive. */
static void mixture(int64_t a, int32_t b, double x, double y, int64_t *n, double *r) {
    const uint64_t u = (uint64_t)a;
    const int32_t c = (int32_t)a;
    double local[5];
    for (int k = 0; k < 5; k++)
        local[k] = x + k * y;
    // clang-format off
    const int64_t integers[MIXTURE_RESULTS] = {
        a / b, a % b, (int64_t)(u / (uint32_t)b), a / 7, (int64_t)(u % 1000), c / 10,
        (uint32_t)c % (uint32_t)b, (int64_t)c * b, (uint32_t)c * (uint32_t)b + 9,
        a >> (b & 63), (int64_t)(u << (b & 63)), (int64_t)(u >> 13 & 0x3ff), (int16_t)a,
        c < b ? c : b, u > (uint32_t)b, (int64_t)(x * 1e9), (int32_t)y, x < y && c > 0,
        !(x >= y) || c == b, ~a ^ (a >> 3 | b)};
    const double reals[MIXTURE_RESULTS] = {
        x + y, x - y, x * y, x / y, 1 / x, __builtin_sqrt(__builtin_fabs(x)), -x,
        __builtin_fmin(x, y), __builtin_fmax(x, y), __builtin_floor(x), __builtin_ceil(y),
        __builtin_trunc(x), __builtin_rint(y), __builtin_copysign(x, y), (double)a, (double)u,
        (float)x / (float)y, (float)a, x > y ? x : c, lookup(local, b % 5)};
    // clang-format on
    for (int k = 0; k < MIXTURE_RESULTS; k++) {
        n[k] = integers[k];
        r[k] = reals[k];
    }
}

#endif
