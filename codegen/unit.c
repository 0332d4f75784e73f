#include "unit.h"

const vector_unit vector_units[UNIT_COUNT] = {
    [UNIT_AVX512] = {"avx512", 64, 16, 32},
    [UNIT_AVX2] = {"avx2", 32, 12, 16},
    [UNIT_NEON] = {"neon", 16, 16, 32},
    [UNIT_SSE2] = {"sse2", 16, 8, 16},
};
