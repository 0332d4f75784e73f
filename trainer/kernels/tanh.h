/* With e = expm1(2|z|): tanh |z| = e / (e + 2) and sech^2 z = 4 (e + 1) / (e + 2)^2. Neither
   cancels, so a tiny argument keeps its relative accuracy, and they share one division. */
#ifndef SUPN_TRAINER_KERNELS_TANH_H
#define SUPN_TRAINER_KERNELS_TANH_H

#include "kernels/dialect.h"

/* For 0 <= x <= 40. With x = n ln 2 + r, the result is 2^n expm1(r) + (2^n - 1). */
SUPN_INLINE double supn_bounded_expm1(double x) {
    const double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
    const double shifter = 0x1.8p52 + 1023; /* leaves n's biased exponent in the low bits */
    const double shifted = x * 0x1.71547652b82fep0 + shifter, n = shifted - shifter;
    const double r = x - n * ln2_high - n * ln2_low, r2 = r * r, r4 = r2 * r2;

    /* Taylor's series to r^13, in Estrin's order: the remainder is 2e-17 r at |r| = ln 2 / 2. */
    const double low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
    const double middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
    const double high =
        (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600 + r * (1. / 6227020800));
    const double series = r + r2 * (low + r4 * (middle + r4 * high));

    uint64_t bits;
    double power;
    __builtin_memcpy(&bits, &shifted, sizeof bits);
    bits <<= 52;
    __builtin_memcpy(&power, &bits, sizeof power);
    return power * series + (power - 1);
}

/* tanh z, and the slope sech^2 z. Both are within 1e-15 of the truth, relatively, except that the
   slope stops falling at |z| = 20, where it is 2e-17. NaN gives NaN. */
SUPN_INLINE double supn_tanh(double z, double *slope) {
    const double x = 2 * __builtin_fabs(z);
    const double e = supn_bounded_expm1(x > 40 ? 40 : x), inverse = 1 / (e + 2);
    *slope = 4 * (e + 1) * inverse * inverse;
    return __builtin_copysign(e * inverse, z);
}

#endif
