/* The test functions of the SUPN paper, on [-1, 1]^inputs. */
#ifndef SUPN_TABLE_DESIGNS_TARGETS_H
#define SUPN_TABLE_DESIGNS_TARGETS_H

#include <stddef.h>

typedef struct supn_target {
    const char *name;
    size_t inputs;
    double (*evaluate)(const double *x);
} supn_target;

/* NULL for an unknown name. */
const supn_target *supn_target_find(const char *name);

#endif
