/* The AVX-512 intrinsics that generated C uses, on generic vectors, so that the kernels of that
   width can run on any processor. */
#ifndef SUPN_TESTS_GENERIC_IMMINTRIN_H
#define SUPN_TESTS_GENERIC_IMMINTRIN_H

typedef double generic_pd __attribute__((vector_size(64)));
typedef float generic_ps __attribute__((vector_size(64)));

#define GENERIC_LANES(type, value)                                                                 \
    type r;                                                                                        \
    for (unsigned i = 0; i < sizeof r / sizeof r[0]; i++)                                          \
        r[i] = (value);                                                                            \
    return r;

#define GENERIC_INTRINSICS(p, real, f)                                                             \
    __attribute__((noinline, unused)) static generic_##p _mm512_set1_##p(real a) {                 \
        GENERIC_LANES(generic_##p, a)                                                              \
    }                                                                                              \
    __attribute__((noinline, unused)) static generic_##p _mm512_fmadd_##p(                         \
        generic_##p a, generic_##p b, generic_##p c) {                                             \
        GENERIC_LANES(generic_##p, __builtin_fma##f(a[i], b[i], c[i]))                             \
    }                                                                                              \
    __attribute__((noinline, unused)) static generic_##p _mm512_min_##p(generic_##p a,             \
                                                                        generic_##p b) {           \
        GENERIC_LANES(generic_##p, a[i] < b[i] ? a[i] : b[i])                                      \
    }                                                                                              \
    __attribute__((noinline, unused)) static generic_##p _mm512_max_##p(generic_##p a,             \
                                                                        generic_##p b) {           \
        GENERIC_LANES(generic_##p, a[i] > b[i] ? a[i] : b[i])                                      \
    }

GENERIC_INTRINSICS(pd, double, )
GENERIC_INTRINSICS(ps, float, f)

#endif
