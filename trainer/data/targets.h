/* The test functions of the SUPN paper, on [-1, 1]^inputs. */
#ifndef SUPN_TRAINER_DATA_TARGETS_H
#define SUPN_TRAINER_DATA_TARGETS_H

#include <supn/table.h>

typedef struct supn_target {
    const char *name;
    size_t inputs;
    double (*evaluate)(const double *x);
} supn_target;

/* NULL for an unknown name. */
const supn_target *supn_target_find(const char *name);

/* The target on a tensor grid of a rule from nodes.h, with `count` nodes in each input. The columns
   are "x" or "x1", "x2", ..., then "y" and "weight". */
supn_status supn_target_tabulate(const supn_target *target,
                                 void (*rule)(size_t count, double *nodes, double *weights),
                                 size_t count, supn_table **table, supn_error *error);

#endif
