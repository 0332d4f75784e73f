/* The AVX-512 intrinsics that generated C uses, on generic vectors, so that the kernels of that
   width can run on any processor. */
#ifndef SUPN_TESTS_GENERIC_IMMINTRIN_H
#define SUPN_TESTS_GENERIC_IMMINTRIN_H

typedef double generic_pd __attribute__((vector_size(64)));
typedef float generic_ps __attribute__((vector_size(64)));
typedef int __m512i __attribute__((vector_size(64)));
typedef float __m256 __attribute__((vector_size(32)));
typedef float __m128 __attribute__((vector_size(16)));

#define GENERIC __attribute__((noinline, unused)) static

#define GENERIC_LANES(type, value)                                                                 \
    type r;                                                                                        \
    for (unsigned i = 0; i < sizeof r / sizeof r[0]; i++)                                          \
        r[i] = (value);                                                                            \
    return r;

/* Interleaves the lower or upper halves of each 16 bytes. */
#define GENERIC_UNPACK(p, real, name, half)                                                        \
    GENERIC generic_##p _mm512_unpack##name##_##p(generic_##p a, generic_##p b) {                  \
        const unsigned n = 16 / sizeof(real);                                                      \
        GENERIC_LANES(generic_##p, (i % 2 ? b : a)[i / n * n + (half)*n / 2 + i % n / 2])          \
    }

#define GENERIC_INTRINSICS(p, real, f)                                                             \
    GENERIC generic_##p _mm512_set1_##p(real a){GENERIC_LANES(                                     \
        generic_##p, a)} GENERIC generic_##p _mm512_fmadd_##p(generic_##p a, generic_##p b,        \
                                                              generic_##p c){GENERIC_LANES(        \
        generic_##p,                                                                               \
        __builtin_fma##f(a[i], b[i], c[i]))} GENERIC generic_##p _mm512_min_##p(generic_##p a,     \
                                                                                generic_##p b){    \
        GENERIC_LANES(generic_##p, a[i] < b[i]                                                     \
                                       ? a[i]                                                      \
                                       : b[i])} GENERIC generic_##p _mm512_max_##p(generic_##p a,  \
                                                                                   generic_##p b){ \
        GENERIC_LANES(generic_##p, a[i] > b[i] ? a[i] : b[i])} GENERIC_UNPACK(p, real, lo, 0)      \
        GENERIC_UNPACK(p, real, hi, 1) GENERIC __m128 _mm_loadu_##p(const real *from) {            \
        __m128 r;                                                                                  \
        __builtin_memcpy(&r, from, sizeof r);                                                      \
        return r;                                                                                  \
    }

GENERIC_INTRINSICS(pd, double, )
GENERIC_INTRINSICS(ps, float, f)

GENERIC __m512i _mm512_min_epi32(__m512i a, __m512i b){
    GENERIC_LANES(__m512i, a[i] < b[i] ? a[i] : b[i])} GENERIC __m512i
    _mm512_max_epi32(__m512i a,
                     __m512i b){GENERIC_LANES(__m512i, a[i] > b[i] ? a[i] : b[i])} GENERIC __m256
    _mm256_set_m128(__m128 high, __m128 low){
        GENERIC_LANES(__m256, i < 4 ? low[i] : high[i - 4])} GENERIC generic_ps
    _mm512_castps256_ps512(__m256 low){
        GENERIC_LANES(generic_ps, i < 8 ? low[i] : 0)} GENERIC generic_ps
    _mm512_insertf32x8(generic_ps a, __m256 b, unsigned half) {
    GENERIC_LANES(generic_ps, i / 8 == half ? b[i % 8] : a[i])
}

#endif
