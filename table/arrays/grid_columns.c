/* The columns of a grid whose axes have been placed. */
#include "arrays/plan.h"
#include "path.h"

#include <string.h>

/* The one dimension of the grid that has this name or, if either lacks names, this length. */
static size_t counterpart(const supn_extent *grid, const char *name, size_t length) {
    size_t found = SUPN_NO_DIMENSION, matches = 0;
    for (size_t d = 0; d < grid->rank; d++)
        if (grid->lengths[d] == length &&
            (!name || !grid->names[d] || strcmp(name, grid->names[d]) == 0)) {
            found = d;
            matches++;
        }
    return matches == 1 ? found : SUPN_NO_DIMENSION;
}

static bool agrees(const supn_extent *a, const supn_extent *b) {
    bool same = supn_extent_same_lengths(a, b);
    for (size_t d = 0; same && d < a->rank; d++)
        same = !a->names[d] || !b->names[d] || strcmp(a->names[d], b->names[d]) == 0;
    return same;
}

supn_status supn_plan_align(const supn_plan *plan, const supn_array *array, size_t *strides) {
    const supn_array *values = plan->outputs.at->array;
    const supn_extent *grid = &plan->grid, extent = supn_array_extent(array);
    const bool same = agrees(grid, &extent);
    for (size_t e = 0; e < extent.rank; e++) {
        const size_t d = same ? e : counterpart(grid, extent.names[e], extent.lengths[e]);
        if (d == SUPN_NO_DIMENSION || strides[d])
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%s' (%s) does not lie on the grid of '%s' (%s)",
                             plan->store->origin, array->path, supn_array_shape(array).text,
                             values->path, supn_array_shape(values).text);
        strides[d] = extent.strides[e];
    }
    return SUPN_OK;
}

/* Fails if an output has an axis of its own, under the same name, with other levels. */
static supn_status check_shared(supn_plan *plan, supn_array *axis, const supn_array *output) {
    const supn_array *values = plan->outputs.at->array;
    const size_t nearness = supn_path_nearness(axis->path, output->path);
    for (size_t i = 0; i < plan->store->count && output != values; i++) {
        supn_array *own = plan->store->arrays[i];
        if (own->count != axis->count || !supn_array_is_readable(own) ||
            supn_path_nearness(own->path, output->path) <= nearness ||
            strcmp(supn_path_name(own->path), supn_path_name(axis->path)) != 0)
            continue;
        SUPN_TRY(supn_store_load(plan->store, own, plan->error));
        SUPN_TRY(supn_store_load(plan->store, axis, plan->error));
        if (memcmp(own->values, axis->values, own->count * sizeof *own->values) != 0)
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%s' and '%s' lie on different grids, since '%s' differs from "
                             "'%s'; choose one with --outputs",
                             plan->store->origin, values->path, output->path, axis->path,
                             own->path);
    }
    return SUPN_OK;
}

static supn_status add_stacked(supn_plan *plan, size_t stacked, supn_planned_column column) {
    const size_t step = column.strides[stacked];
    column.part = column.pick.partly ? SUPN_TABLE_PART_UNKNOWN : column.part;
    for (; column.number++ < plan->grid.lengths[stacked]; column.offset += step)
        SUPN_TRY(supn_plan_add_column(plan, column));
    return SUPN_OK;
}

static supn_status add_columns(supn_plan *plan, size_t stacked, const supn_picks *picks,
                               supn_table_part part) {
    const supn_array *values = plan->outputs.at->array;
    for (const supn_pick *pick = picks->at; pick < picks->at + picks->count; pick++) {
        supn_planned_column column = {.pick = *pick, .part = part};
        const bool output = part == SUPN_TABLE_PART_OUTPUT;
        if (part != SUPN_TABLE_PART_INPUT || !(pick->axis || supn_array_is_vector(pick->array)))
            SUPN_TRY(supn_plan_align(plan, pick->array, column.strides));
        else if (pick->dimension != SUPN_NO_DIMENSION)
            column.strides[pick->dimension] = 1;
        if (output && pick->array->count != values->count)
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: the outputs '%s' (%s) and '%s' (%s) differ in shape",
                             plan->store->origin, values->path, supn_array_shape(values).text,
                             pick->array->path, supn_array_shape(pick->array).text);
        for (size_t i = 0; output && i < plan->inputs.count; i++)
            if (plan->inputs.at[i].array)
                SUPN_TRY(check_shared(plan, plan->inputs.at[i].array, pick->array));
        const bool split = output && stacked != SUPN_NO_DIMENSION;
        SUPN_TRY(split ? add_stacked(plan, stacked, column) : supn_plan_add_column(plan, column));
    }
    return SUPN_OK;
}

supn_status supn_plan_grid_columns(supn_plan *plan, size_t stacked) {
    SUPN_TRY(add_columns(plan, stacked, &plan->inputs, SUPN_TABLE_PART_INPUT));
    SUPN_TRY(add_columns(plan, stacked, &plan->others, SUPN_TABLE_PART_UNKNOWN));
    SUPN_TRY(add_columns(plan, stacked, &plan->outputs, SUPN_TABLE_PART_OUTPUT));
    if (stacked != SUPN_NO_DIMENSION)
        plan->grid.lengths[stacked] = 1;
    return SUPN_OK;
}
