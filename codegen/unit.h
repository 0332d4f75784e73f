/* The vector units that kernels are shaped for. */
#ifndef SUPN_CODEGEN_UNIT_H
#define SUPN_CODEGEN_UNIT_H

#include <stdbool.h>

typedef struct vector_unit {
    const char *name;
    unsigned bytes; /* in a register */
    /* A batch kernel holds `tile` neurons by `registers` registers of points. */
    unsigned registers, tile;
    bool crowded; /* that takes every register and one more, to be read from memory */
} vector_unit;

/* Every register is made of slices of this size, within which shuffles are cheap. */
enum { SLICE_BYTES = 16 };

typedef enum unit_id { UNIT_AVX512, UNIT_AVX2, UNIT_NEON, UNIT_SSE2, UNIT_COUNT } unit_id;

extern const vector_unit vector_units[UNIT_COUNT];

#endif
