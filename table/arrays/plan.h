/* How a store's arrays become a table. The rows are the nodes of a grid, with its last dimension
   running fastest, and each column steps through one array by a stride for each dimension.

   Where the file leaves a choice, planning goes on with the first candidate and records a doubt. A
   plan with a doubt is never carried out: it becomes the command that the error suggests. */
#ifndef SUPN_TABLE_ARRAYS_PLAN_H
#define SUPN_TABLE_ARRAYS_PLAN_H

#include "arrays/shape.h"

/* An array, or else an axis from the user, that was chosen for a part. */
typedef struct supn_pick {
    supn_array *array;
    const supn_axis *axis;
    bool named;       /* in the user's list for that part */
    bool partly;      /* only some of its columns were named, such as "X_2" */
    bool placed;      /* an input whose dimension is settled */
    size_t dimension; /* of the grid; SUPN_NO_DIMENSION if it runs along none, or several */
} supn_pick;

typedef struct supn_picks {
    supn_pick *at; /* has room for every array and axis */
    size_t count;
} supn_picks;

typedef struct supn_planned_column {
    supn_pick pick;
    supn_table_part part;
    size_t number; /* from 1, for one column of a matrix; otherwise 0 */
    size_t offset, strides[SUPN_ARRAY_MAX_RANK];
} supn_planned_column;

typedef struct supn_plan {
    supn_store *store;
    const supn_reading *reading;
    supn_table *table; /* takes the warnings */
    supn_error *error;
    supn_picks inputs, outputs, others;
    supn_extent grid;
    bool bare[SUPN_ARRAY_MAX_RANK]; /* dimensions that have no axis, which is a doubt */
    supn_planned_column *columns;
    size_t column_count;
    bool names_inputs; /* --inputs names an array or an axis */
    bool nameless;     /* the columns have only numbers */
    supn_error doubt;  /* the first, or "" */
} supn_plan;

/* ---- plan.c ---- */

void supn_plan_doubt(supn_plan *plan, const char *format, ...) SUPN_PRINTF(2, 3);
supn_status supn_plan_add_column(supn_plan *plan, supn_planned_column column);
bool supn_plan_uses(const supn_plan *plan, const supn_array *array);
const char *supn_pick_name(const supn_pick *pick);
/* Its number of levels or values; 0 for an axis that is given as a range. */
size_t supn_pick_length(const supn_pick *pick);

/* A short list for a message: "'a', 'b', ...". It starts as {0}. */
typedef struct supn_names {
    char text[400];
    size_t count;
} supn_names;

/* `shape` says whether the array's shape follows its path. */
void supn_names_add(supn_names *names, const supn_array *array, bool shape);

/* ---- The steps, which tabulate.c takes ---- */

/* Resolves a list of names. Of several arrays with one name, it takes that nearest the outputs. */
supn_status supn_plan_select(supn_plan *plan, const char *list, supn_picks *picks);
/* Picks the outputs, where the user has not. */
supn_status supn_plan_values(supn_plan *plan);
/* The three layouts. Each sets the grid and adds the columns. */
supn_status supn_plan_grid(supn_plan *plan);
supn_status supn_plan_flat(supn_plan *plan);
supn_status supn_plan_rows(supn_plan *plan);
/* Fills strides[], which start as 0, with the array's along those dimensions of the grid that it
 * has. */
supn_status supn_plan_align(const supn_plan *plan, const supn_array *array, size_t *strides);
/* `stacked` is a dimension that counts outputs, or SUPN_NO_DIMENSION. */
supn_status supn_plan_grid_columns(supn_plan *plan, size_t stacked);
/* Whether axes in the file multiply to the length of the first output. If so, it picks them. */
supn_status supn_plan_flat_axes(supn_plan *plan, bool *found);
/* The layout of --matrix N: a matrix whose first row and first N columns are axes. */
supn_status supn_plan_matrix(supn_plan *plan);
/* Fails with the doubt, and a command that would settle it. */
supn_status supn_plan_ask(const supn_plan *plan);
supn_status supn_plan_fill(supn_plan *plan);
/* Fills the reading's listing. */
supn_status supn_plan_list(supn_plan *plan);

#endif
