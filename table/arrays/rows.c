/* The layouts of arrays that have a row for each point: vectors of one length, and matrices whose
   columns are variables. */
#include "arrays/plan.h"

static bool has_length(const supn_array *array, size_t length) {
    const supn_extent extent = supn_array_extent(array);
    return array->count == length ||
           (extent.rank == 2 && (extent.lengths[0] == length || extent.lengths[1] == length));
}

static bool all_have_length(const supn_plan *plan, size_t length) {
    const supn_picks *lists[] = {&plan->inputs, &plan->outputs};
    for (size_t l = 0; l < SUPN_LENGTH(lists); l++)
        for (size_t i = 0; i < lists[l]->count; i++)
            if (!has_length(lists[l]->at[i].array, length))
                return false;
    return true;
}

/* The points run along the first dimension, unless only the second is common to the arrays. */
static size_t count_rows(const supn_plan *plan) {
    const supn_array *values = plan->outputs.at->array;
    if (plan->store->lone && values->rank)
        return values->shape[0];
    const supn_extent extent = supn_array_extent(values);
    if (extent.rank < 2)
        return values->count;
    return extent.lengths[!all_have_length(plan, extent.lengths[0]) &&
                          all_have_length(plan, extent.lengths[1])];
}

static bool was_added(const supn_plan *plan, const supn_array *array) {
    for (size_t c = 0; c < plan->column_count; c++)
        if (plan->columns[c].pick.array == array)
            return true;
    return false;
}

static supn_status add_array(supn_plan *plan, const supn_pick *pick, supn_table_part part) {
    const supn_array *array = pick->array;
    const supn_extent extent = supn_array_extent(array);
    const size_t rows = plan->grid.lengths[0];
    supn_planned_column column = {.pick = *pick,
                                  .part = pick->partly ? SUPN_TABLE_PART_UNKNOWN : part};
    if (array->count == 1 || (array->count == rows && extent.rank == 1)) {
        column.strides[0] = array->count > 1;
        return supn_plan_add_column(plan, column);
    }
    size_t step = 1; /* from one column to the next */
    if (extent.rank == 2 && has_length(array, rows) && array->count != rows) {
        const size_t down = extent.lengths[0] != rows;
        column.strides[0] = extent.strides[down];
        step = extent.strides[!down];
    } else if (rows > 1 || extent.rank > 1) {
        return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                         "%s: '%s' (%s) does not have a row for each of the %zu of '%s'",
                         plan->store->origin, array->path, supn_array_shape(array).text, rows,
                         plan->outputs.at->array->path);
    }
    for (; column.number++ < array->count / rows; column.offset += step)
        SUPN_TRY(supn_plan_add_column(plan, column));
    return SUPN_OK;
}

supn_status supn_plan_rows(supn_plan *plan) {
    plan->grid = (supn_extent){.rank = 1, .lengths = {count_rows(plan)}};
    /* Without inputs, "outputs" that the user did not name are only the table's columns. */
    const bool known = plan->inputs.count || plan->outputs.at->named;
    const supn_picks *lists[] = {&plan->inputs, &plan->others, &plan->outputs};
    const supn_table_part parts[] = {SUPN_TABLE_PART_INPUT, SUPN_TABLE_PART_UNKNOWN,
                                     known ? SUPN_TABLE_PART_OUTPUT : SUPN_TABLE_PART_UNKNOWN};
    for (size_t l = 0; l < SUPN_LENGTH(lists); l++)
        for (const supn_pick *pick = lists[l]->at; pick < lists[l]->at + lists[l]->count; pick++)
            if (!was_added(plan, pick->array))
                SUPN_TRY(add_array(plan, pick, parts[l]));
    return SUPN_OK;
}

supn_status supn_plan_matrix(supn_plan *plan) {
    const supn_pick *matrix = plan->outputs.at;
    const supn_extent extent = supn_array_extent(matrix->array);
    const size_t axes = (size_t)plan->reading->matrix;
    if (plan->outputs.count > 1 || extent.rank != 2 || extent.lengths[1] <= axes)
        return SUPN_FAIL(
            plan->error, SUPN_ERROR_INPUT,
            "%s: --matrix %zu needs one array of more than %zu columns, not '%s' (%s)%s",
            plan->store->origin, axes, axes, matrix->array->path,
            supn_array_shape(matrix->array).text, plan->outputs.count > 1 ? " and others" : "");
    plan->grid =
        (supn_extent){.rank = 2, .lengths = {extent.lengths[0] - 1, extent.lengths[1] - axes}};
    const size_t down = extent.strides[0], across = extent.strides[1];
    for (size_t c = 0; c < axes + 2; c++) {
        const bool top = c == axes, side = c < axes;
        const supn_planned_column column = {.pick = *matrix,
                                            .part = top || side ? SUPN_TABLE_PART_INPUT
                                                                : SUPN_TABLE_PART_OUTPUT,
                                            .number = c + 1,
                                            .offset = (top ? 0 : down) + (side ? c : axes) * across,
                                            .strides = {top ? 0 : down, side ? 0 : across}};
        SUPN_TRY(supn_plan_add_column(plan, column));
    }
    return SUPN_OK;
}
