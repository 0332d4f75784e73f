/* From lists of choices to the list of fits. */
#ifndef SUPN_STUDY_SWEEP_PLAN_H
#define SUPN_STUDY_SWEEP_PLAN_H

#include "status.h"

#include <stdbool.h>
#include <supn/sweep.h>

enum { SUPN_SWEEP_MOST_SEEDS = 1000, SUPN_GRID_MOST_SIZES = 12 };

/* Lists as in supn_sweep_options, with the same defaults. */
typedef struct supn_sizes {
    const char *families, *widths, *degrees, *depths, *index_sets;
} supn_sizes;

/* Every combination of its lists. */
typedef struct supn_grid {
    const char *experiments; /* that it serves; its fits bear the first name */
    const char *targets, *optimizers, *designs, *counts;
    size_t seeds, iterations, test_count;
    supn_sizes sizes[SUPN_GRID_MOST_SIZES]; /* up to the first without families */
} supn_grid;

/* Starts as {0}, or with a table's rows. The owner frees `fits`. Seeds follow one another. */
typedef struct supn_sweep_plan {
    size_t table_rows; /* that can be trained on; 0 for targets */
    size_t count, capacity;
    supn_sweep_fit *fits;
} supn_sweep_plan;

supn_status supn_sweep_plan_add(supn_sweep_plan *plan, const supn_grid *grid, supn_error *error);
/* Adds the grids of the paper's experiments: those listed, or all for NULL. */
supn_status supn_sweep_plan_add_study(supn_sweep_plan *plan, const char *form,
                                      const char *experiments, supn_error *error);

/* Copies the list's next item, cut to fit, and moves past it. False once *list is NULL. */
bool supn_list_next(const char **list, char item[SUPN_SWEEP_NAME_SIZE]);

#endif
