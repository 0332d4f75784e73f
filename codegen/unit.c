#include "unit.h"

const vector_unit vector_units[UNIT_COUNT] = {
    [UNIT_AVX512] = {"avx512", 64, 4, 4, false},
    [UNIT_AVX2] = {"avx2", 32, 4, 3, true},
    [UNIT_NEON] = {"neon", 16, 4, 4, false},
    [UNIT_SSE2] = {"sse2", 16, 4, 2, false},
};
