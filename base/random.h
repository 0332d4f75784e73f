/* SplitMix64: the same stream from the same seed on every machine. */
#ifndef SUPN_BASE_RANDOM_H
#define SUPN_BASE_RANDOM_H

#include <stdint.h>

typedef struct supn_random {
    uint64_t state; /* the seed, to begin with */
} supn_random;

static inline uint64_t supn_random_next(supn_random *random) {
    uint64_t z = random->state += 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

static inline double supn_random_uniform(supn_random *random, double low, double high) {
    return low + (high - low) * ((double)(supn_random_next(random) >> 11) * 0x1p-53);
}

#endif
