/* The AVX-512 intrinsics that generated C uses, on generic vectors, so that the kernels of that
   width can run on any processor. */
#ifndef SUPN_TESTS_GENERIC_IMMINTRIN_H
#define SUPN_TESTS_GENERIC_IMMINTRIN_H

typedef double pd __attribute__((vector_size(64)));
typedef float ps __attribute__((vector_size(64)));
typedef float any_float __attribute__((may_alias));
/* NOLINTBEGIN(bugprone-reserved-identifier): the names are the real header's */
typedef int __m512i __attribute__((vector_size(64)));
typedef float __m128 __attribute__((vector_size(16)));
/* NOLINTEND(bugprone-reserved-identifier) */

/* A function whose result has `value` in each lane i. */
#define LANES(type, name, parameters, value)                                                       \
    __attribute__((noinline, unused)) static type name parameters {                                \
        type r;                                                                                    \
        for (unsigned i = 0; i < sizeof r / sizeof r[0]; i++)                                      \
            r[i] = (value);                                                                        \
        return r;                                                                                  \
    }

/* Interleaves the lower or the upper halves of each n lanes. */
#define UNPACKED(n, half) (i % 2 ? b : a)[i / (n) * (n) + (half) * (n) / 2 + i % (n) / 2]

LANES(pd, _mm512_set1_pd, (double a), a)
LANES(ps, _mm512_set1_ps, (float a), a)
LANES(pd, _mm512_fmadd_pd, (pd a, pd b, pd c), __builtin_fma(a[i], b[i], c[i]))
LANES(ps, _mm512_fmadd_ps, (ps a, ps b, ps c), __builtin_fmaf(a[i], b[i], c[i]))
LANES(pd, _mm512_min_pd, (pd a, pd b), a[i] < b[i] ? a[i] : b[i])
LANES(ps, _mm512_min_ps, (ps a, ps b), a[i] < b[i] ? a[i] : b[i])
LANES(pd, _mm512_max_pd, (pd a, pd b), a[i] > b[i] ? a[i] : b[i])
LANES(ps, _mm512_max_ps, (ps a, ps b), a[i] > b[i] ? a[i] : b[i])
LANES(pd, _mm512_roundscale_pd, (pd a, int mode), mode % 4 == 3 ? __builtin_trunc(a[i]) : a[i])
LANES(ps, _mm512_roundscale_ps, (ps a, int mode), mode % 4 == 3 ? __builtin_truncf(a[i]) : a[i])
LANES(__m512i, _mm512_min_epi32, (__m512i a, __m512i b), a[i] < b[i] ? a[i] : b[i])
LANES(__m512i, _mm512_max_epi32, (__m512i a, __m512i b), a[i] > b[i] ? a[i] : b[i])
LANES(pd, _mm512_unpacklo_pd, (pd a, pd b), UNPACKED(2, 0))
LANES(ps, _mm512_unpacklo_ps, (ps a, ps b), UNPACKED(4, 0))
LANES(pd, _mm512_unpackhi_pd, (pd a, pd b), UNPACKED(2, 1))
LANES(ps, _mm512_unpackhi_ps, (ps a, ps b), UNPACKED(4, 1))
LANES(ps, _mm512_castps128_ps512, (__m128 a), i < 4 ? a[i] : 0)
LANES(ps, _mm512_insertf32x4, (ps a, __m128 b, unsigned at), i / 4 == at ? b[i % 4] : a[i])
LANES(__m128, _mm_loadu_ps, (const void *p), ((const any_float *)p)[i])
#define _mm_loadu_pd _mm_loadu_ps /* NOLINT(bugprone-reserved-identifier) */

#endif
