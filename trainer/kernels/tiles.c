#include "kernels/tiles.h"

#ifdef __x86_64__

#include "kernels/block.h"

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
/* A tile's sizes are constants at each call, so its loops unroll and its sums stay in registers. */
#define TILE static inline __attribute__((always_inline)) AVX2
#define UNROLLED _Pragma("GCC unroll 4")

/* A tile keeps twelve sums in registers, which leaves four registers for the operands. */
enum { LANES = 4, TALL = 3, WIDE = 4 };

TILE __m256d kept(double keep, const double *y) {
    if (keep == 0)
        return _mm256_setzero_pd();
    return _mm256_set1_pd(keep) * _mm256_loadu_pd(y);
}

TILE void apply_tile(size_t tall, size_t n, const double *a, size_t down, size_t across,
                     const double *x, double keep, double *y) {
    for (size_t k = 0; k < SUPN_BLOCK; k += (size_t)WIDE * LANES) {
        __m256d sum[TALL][WIDE];
        UNROLLED for (size_t i = 0; i < tall; i++) UNROLLED for (size_t v = 0; v < WIDE; v++)
            sum[i][v] = kept(keep, y + i * SUPN_BLOCK + k + v * LANES);
        for (size_t j = 0; j < n; j++)
            UNROLLED for (size_t v = 0; v < WIDE; v++) {
                const __m256d line = _mm256_loadu_pd(x + j * SUPN_BLOCK + k + v * LANES);
                UNROLLED for (size_t i = 0; i < tall; i++) sum[i][v] =
                    _mm256_fmadd_pd(_mm256_set1_pd(a[i * down + j * across]), line, sum[i][v]);
            }
        UNROLLED for (size_t i = 0; i < tall; i++) UNROLLED for (size_t v = 0; v < WIDE; v++)
            _mm256_storeu_pd(y + i * SUPN_BLOCK + k + v * LANES, sum[i][v]);
    }
}

AVX2 static void apply(size_t m, size_t n, const double *a, size_t down, size_t across,
                       const double *x, double keep, double *y) {
    for (; m >= TALL; m -= TALL, a += TALL * down, y += (size_t)TALL * SUPN_BLOCK)
        apply_tile(TALL, n, a, down, across, x, keep, y);
    if (m == 2)
        apply_tile(2, n, a, down, across, x, keep, y);
    if (m == 1)
        apply_tile(1, n, a, down, across, x, keep, y);
}

/* Lane v of the result is the sum over the lanes of parts[v]. */
TILE __m256d totals(const __m256d parts[WIDE]) {
    const __m256d low =
        _mm256_unpacklo_pd(parts[0], parts[1]) + _mm256_unpackhi_pd(parts[0], parts[1]);
    const __m256d high =
        _mm256_unpacklo_pd(parts[2], parts[3]) + _mm256_unpackhi_pd(parts[2], parts[3]);
    return _mm256_blend_pd(low, high, 0xc) + _mm256_permute2f128_pd(low, high, 0x21);
}

TILE void correlate_tile(size_t tall, size_t wide, const double *x, const double *y, double *sums,
                         size_t stride) {
    __m256d sum[TALL][WIDE];
    UNROLLED for (size_t i = 0; i < tall; i++) UNROLLED for (size_t j = 0; j < WIDE; j++)
        sum[i][j] = _mm256_setzero_pd();
    for (size_t k = 0; k < SUPN_BLOCK; k += LANES)
        UNROLLED for (size_t j = 0; j < wide; j++) {
            const __m256d line = _mm256_loadu_pd(y + j * SUPN_BLOCK + k);
            UNROLLED for (size_t i = 0; i < tall; i++) sum[i][j] =
                _mm256_fmadd_pd(_mm256_loadu_pd(x + i * SUPN_BLOCK + k), line, sum[i][j]);
        }
    UNROLLED for (size_t i = 0; i < tall; i++, sums += stride) {
        const __m256d total = totals(sum[i]);
        if (wide == WIDE)
            _mm256_storeu_pd(sums, _mm256_loadu_pd(sums) + total);
        else
            UNROLLED for (size_t j = 0; j < wide; j++) sums[j] += total[j];
    }
}

TILE void correlate_strip(size_t tall, size_t n, const double *x, const double *y, double *sums,
                          size_t stride) {
    for (; n >= WIDE; n -= WIDE, y += (size_t)WIDE * SUPN_BLOCK, sums += WIDE)
        correlate_tile(tall, WIDE, x, y, sums, stride);
    if (n == 3)
        correlate_tile(tall, 3, x, y, sums, stride);
    if (n == 2)
        correlate_tile(tall, 2, x, y, sums, stride);
    if (n == 1)
        correlate_tile(tall, 1, x, y, sums, stride);
}

AVX2 static void correlate(size_t m, size_t n, const double *x, const double *y, double *sums,
                           size_t stride) {
    for (; m >= TALL; m -= TALL, x += (size_t)TALL * SUPN_BLOCK, sums += TALL * stride)
        correlate_strip(TALL, n, x, y, sums, stride);
    if (m == 2)
        correlate_strip(2, n, x, y, sums, stride);
    if (m == 1)
        correlate_strip(1, n, x, y, sums, stride);
}

const supn_tiles *supn_tiles_find(void) {
    static const supn_tiles tiles = {apply, correlate};
    const bool widest = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                        !__builtin_cpu_supports("avx512vl");
    return widest ? &tiles : NULL;
}

#else

const supn_tiles *supn_tiles_find(void) {
    return NULL;
}

#endif
