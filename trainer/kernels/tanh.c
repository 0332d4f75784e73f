/* With e = expm1(2|z|): tanh |z| = e / (e + 2) and sech^2 z = 4 (e + 1) / (e + 2)^2. Neither
   cancels, so a tiny argument keeps its relative accuracy, and they share one division. */
#include "kernels/block.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* For 0 <= x <= 40. With x = n ln 2 + r, the result is 2^n expm1(r) + (2^n - 1). */
static inline double bounded_expm1(double x) {
    const double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
    const double shifter = 0x1.8p52 + 1023; /* leaves n's biased exponent in the low bits */
    const double shifted = x * M_LOG2E + shifter, n = shifted - shifter;
    const double r = x - n * ln2_high - n * ln2_low, r2 = r * r, r4 = r2 * r2;

    /* Taylor's series to r^13, whose remainder is 2e-17 r for |r| <= ln 2 / 2, in Estrin's order.
     */
    const double low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
    const double middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
    const double high =
        (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600 + r * (1. / 6227020800));
    const double series = r + r2 * (low + r4 * (middle + r4 * high));

    uint64_t bits;
    double power;
    memcpy(&bits, &shifted, sizeof bits);
    bits <<= 52;
    memcpy(&power, &bits, sizeof power);
    return power * series + (power - 1);
}

SUPN_VECTORISED static void tanh_lanes(size_t count, double *restrict z, double *restrict slope) {
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        const double x = 2 * fabs(z[k]);
        const double e = bounded_expm1(x > 40 ? 40 : x), inverse = 1 / (e + 2);
        z[k] = copysign(e * inverse, z[k]);
        slope[k] = 4 * (e + 1) * inverse * inverse;
    }
}

void supn_block_tanh(size_t n, double *z, double *slope) {
    tanh_lanes(n * SUPN_BLOCK, z, slope);
}
