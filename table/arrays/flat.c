/* The layout of a grid whose values were saved as one long vector. Nothing in such a file says
   which axis runs fastest, so the user must. */
#include "arrays/plan.h"

#include <stdlib.h>

/* The search for axes tries every subset of this many vectors. */
enum { MOST_SEARCHED = 12 };

static supn_status gather_axes(supn_plan *plan, size_t values, supn_array **axes, size_t *count) {
    for (size_t i = 0; i < plan->store->count && *count < MOST_SEARCHED; i++) {
        supn_array *array = plan->store->arrays[i];
        if (!supn_array_is_readable(array) || !supn_array_is_vector(array) ||
            array->count >= values || values % array->count || supn_plan_uses(plan, array))
            continue;
        SUPN_TRY(supn_array_find_run(plan->store, array, plan->error));
        if (array->along == 0)
            axes[(*count)++] = array;
    }
    return SUPN_OK;
}

supn_status supn_plan_flat_axes(supn_plan *plan, bool *found) {
    supn_array *values = plan->outputs.at->array, *axes[MOST_SEARCHED], *chosen[MOST_SEARCHED];
    size_t count = 0, rank = 0, lengths[MOST_SEARCHED], order[MOST_SEARCHED];
    SUPN_TRY(gather_axes(plan, values->count, axes, &count));
    *found = false;
    for (unsigned subset = 1; subset < 1u << count && !*found; subset++) {
        double nodes = 1;
        rank = 0;
        for (size_t i = 0; i < count; i++)
            if (subset >> i & 1) {
                chosen[rank] = axes[i];
                lengths[rank++] = axes[i]->count;
                nodes *= (double)axes[i]->count;
            }
        *found = nodes == (double)values->count;
    }
    if (!*found)
        return SUPN_OK;
    SUPN_TRY(supn_store_load(plan->store, values, plan->error));
    supn_array_find_order(values, lengths, rank, order);
    supn_names names = {0};
    for (size_t d = 0; d < rank; d++) {
        plan->inputs.at[plan->inputs.count++] = (supn_pick){.array = chosen[order[d]]};
        supn_names_add(&names, chosen[order[d]], true);
    }
    supn_plan_doubt(plan,
                    "'%s' (%zu) could be a flat grid over %s; name its axes, the slowest first",
                    values->path, values->count, names.text);
    return SUPN_OK;
}

/* One axis may be a range, and then has as many levels as the others leave it. */
static supn_status measure_grid(supn_plan *plan) {
    const supn_array *values = plan->outputs.at->array;
    supn_extent *grid = &plan->grid;
    size_t range = SUPN_NO_DIMENSION;
    double nodes = 1;
    for (supn_pick *pick = plan->inputs.at; pick < plan->inputs.at + plan->inputs.count; pick++) {
        const size_t length = supn_pick_length(pick);
        if (grid->rank == SUPN_ARRAY_MAX_RANK ||
            (pick->array && length > 1 && !supn_array_is_vector(pick->array)))
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%s' cannot be an axis of the flat values '%s' (%zu)",
                             plan->store->origin, supn_pick_name(pick), values->path,
                             values->count);
        if (length == 0 && range != SUPN_NO_DIMENSION)
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%s' is flat, so only one --axis may be a range; list the levels "
                             "of the others",
                             plan->store->origin, values->path);
        if (pick->named != plan->inputs.at->named)
            supn_plan_doubt(plan,
                            "'%s' is flat, so --inputs must name every axis, the slowest first",
                            values->path);
        range = length ? range : grid->rank;
        nodes *= length ? (double)length : 1;
        pick->dimension = grid->rank;
        grid->lengths[grid->rank++] = length;
    }
    if (range != SUPN_NO_DIMENSION && nodes <= (double)values->count) {
        grid->lengths[range] = values->count / (size_t)nodes;
        nodes *= (double)grid->lengths[range];
    }
    if (nodes != (double)values->count)
        return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                         "%s: the axes make a grid of %.0f nodes, but '%s' has %zu values",
                         plan->store->origin, nodes, values->path, values->count);
    for (size_t d = grid->rank, stride = 1; d-- > 0; stride *= grid->lengths[d])
        grid->strides[d] = stride;
    return SUPN_OK;
}

/* Any order of the axes gives a table, and only its roughness betrays a wrong one. */
static supn_status check_order(supn_plan *plan) {
    supn_array *values = plan->outputs.at->array;
    size_t order[SUPN_ARRAY_MAX_RANK];
    SUPN_TRY(supn_store_load(plan->store, values, plan->error));
    if (!supn_array_find_order(values, plan->grid.lengths, plan->grid.rank, order))
        return SUPN_OK;
    supn_text names = {0};
    for (size_t d = 0; d < plan->grid.rank; d++)
        supn_text_printf(&names, "%s%s", d ? "," : "", supn_pick_name(&plan->inputs.at[order[d]]));
    const supn_status status =
        names.failed ? SUPN_FAIL_MEMORY(plan->error)
                     : supn_table_warn(plan->table, 0, plan->error,
                                       "'%s' is far smoother with its axes in the order %s; the "
                                       "slowest must come first",
                                       values->path, names.data);
    free(names.data);
    return status;
}

static supn_status add_values(supn_plan *plan, const supn_picks *picks, supn_table_part part) {
    const supn_array *values = plan->outputs.at->array;
    for (const supn_pick *pick = picks->at; pick < picks->at + picks->count; pick++) {
        if (pick->array->count != values->count || supn_array_extent(pick->array).rank > 1)
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%s' (%s) and '%s' (%s) differ in shape", plan->store->origin,
                             values->path, supn_array_shape(values).text, pick->array->path,
                             supn_array_shape(pick->array).text);
        supn_planned_column column = {.pick = *pick, .part = part};
        for (size_t d = 0; d < plan->grid.rank; d++)
            column.strides[d] = plan->grid.strides[d];
        SUPN_TRY(supn_plan_add_column(plan, column));
    }
    return SUPN_OK;
}

supn_status supn_plan_flat(supn_plan *plan) {
    SUPN_TRY(measure_grid(plan));
    for (size_t d = 0; d < plan->grid.rank; d++) {
        supn_planned_column column = {.pick = plan->inputs.at[d], .part = SUPN_TABLE_PART_INPUT};
        column.strides[d] = 1;
        SUPN_TRY(supn_plan_add_column(plan, column));
    }
    SUPN_TRY(add_values(plan, &plan->others, SUPN_TABLE_PART_UNKNOWN));
    SUPN_TRY(add_values(plan, &plan->outputs, SUPN_TABLE_PART_OUTPUT));
    return check_order(plan);
}
