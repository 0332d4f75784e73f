/* The widest vector of doubles that the build's target has. */
#ifndef SUPN_BENCH_LANES_H
#define SUPN_BENCH_LANES_H

#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#else
#define LANES 2
#endif

typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

#endif
