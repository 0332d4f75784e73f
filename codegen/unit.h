/* The vector units that kernels are shaped for. */
#ifndef SUPN_CODEGEN_UNIT_H
#define SUPN_CODEGEN_UNIT_H

#include <stdbool.h>

typedef struct vector_unit {
    const char *name;
    unsigned bytes; /* in a register */
    unsigned sums;  /* the most registers that a batch's tile fills with sums */
    unsigned file;  /* how many registers the unit has */
} vector_unit;

/* Every register is made of slices of this size, within which shuffles are cheap. */
enum { SLICE_BYTES = 16 };

typedef enum unit_id { UNIT_AVX512, UNIT_AVX2, UNIT_NEON, UNIT_SSE2, UNIT_COUNT } unit_id;

extern const vector_unit vector_units[UNIT_COUNT];

#endif
