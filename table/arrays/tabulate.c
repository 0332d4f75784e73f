/* From a store to a table: pick the arrays, decide which layout they have, and fill the rows. */
#include "arrays/candidates.h"
#include "path.h"

#include <stdlib.h>
#include <string.h>

/* A matrix of points has at least this many rows for each column. */
enum { LEAST_ROWS_PER_COLUMN = 2 };

/* Whether every input is an array with a dimension of this length. */
static bool inputs_have_rows(const supn_plan *plan, size_t rows) {
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const supn_array *array = plan->inputs.at[i].array;
        bool found = array && array->count == 1;
        for (size_t d = 0; array && d < array->rank; d++)
            found |= array->shape[d] == rows;
        if (!found)
            return false;
    }
    return true;
}

/* Adds the unused vectors of this length to `picks`, and says whether the file has other lengths.
 */
static bool add_companions(supn_plan *plan, size_t length, supn_picks *picks) {
    const char *home = plan->outputs.at->array->path;
    bool other_lengths = false;
    for (size_t i = 0; i < plan->store->count; i++) {
        supn_array *array = plan->store->arrays[i];
        if (array->secondary || !supn_array_is_readable(array) || !supn_array_is_vector(array) ||
            !supn_path_same_group(array->path, home))
            continue;
        other_lengths |= array->count != length;
        if (array->count == length && !supn_plan_uses(plan, array))
            picks->at[picks->count++] = (supn_pick){.array = array};
    }
    return other_lengths;
}

/* The values are a vector, and the user has named no input. */
static supn_status lay_out_lone_vector(supn_plan *plan) {
    const supn_array *values = plan->outputs.at->array;
    if (values->count == 1)
        return supn_plan_rows(plan);
    supn_array *scale = supn_store_find_scale(plan->store, values, 0);
    /* The scale of a table that was once a DataFrame only numbers its rows. */
    if (scale && strcmp(supn_path_name(scale->path), "index") != 0) {
        plan->inputs.at[plan->inputs.count++] = (supn_pick){.array = scale};
        return supn_plan_rows(plan);
    }
    bool flat;
    SUPN_TRY(supn_plan_flat_axes(plan, &flat));
    if (flat)
        return supn_plan_flat(plan);
    const size_t before = plan->others.count;
    if (add_companions(plan, values->count, &plan->others) && plan->others.count > before + 1) {
        supn_candidates found;
        supn_names names = {0};
        supn_array *first = plan->others.at[before].array;
        for (size_t i = before; i < plan->others.count; i++)
            supn_names_add(&names, plan->others.at[i].array, false);
        plan->others.count = before;
        SUPN_TRY(supn_candidates_of_vectors(plan, values, 0, &found));
        supn_plan_doubt(plan, "the inputs of '%s' could be any of %s", values->path, names.text);
        plan->inputs.at[plan->inputs.count++] =
            (supn_pick){.array = found.first ? found.first : first};
    }
    return supn_plan_rows(plan);
}

/* Whether an input is a matrix of points, and so neither a mesh grid nor part of a curved grid. */
static supn_status find_matrix_input(supn_plan *plan, const supn_extent *grid, bool *found) {
    for (size_t i = 0; i < plan->inputs.count; i++) {
        supn_array *array = plan->inputs.at[i].array;
        const supn_extent extent = supn_array_extent(array);
        if (extent.rank != 2)
            continue;
        SUPN_TRY(supn_array_find_run(plan->store, array, plan->error));
        *found |=
            plan->inputs.at[i].partly ||
            (array->along == SUPN_NO_DIMENSION &&
             (plan->inputs.count == 1 || array->count != grid->lengths[0] * grid->lengths[1]));
    }
    return SUPN_OK;
}

/* Whether a matrix of values has a row for each point and a column for each variable, and so is no
   grid. It is so if nothing could be an axis across the columns, nor is it smooth across them. */
static supn_status holds_points(supn_plan *plan, bool *points) {
    supn_array *values = plan->outputs.at->array;
    const supn_extent grid = supn_array_extent(values);
    *points = plan->reading->matrix == 0 || plan->outputs.at->partly;
    SUPN_TRY(find_matrix_input(plan, &grid, points));
    if (*points)
        return SUPN_OK;
    const size_t down = !inputs_have_rows(plan, grid.lengths[0]);
    for (size_t i = 0; i < plan->inputs.count; i++)
        if (plan->inputs.at[i].array->count != grid.lengths[down])
            return SUPN_OK;
    if (plan->inputs.count > 1) {
        *points = grid.lengths[0] != grid.lengths[1];
        return SUPN_OK;
    }
    supn_candidates along = {0}, across;
    if (plan->inputs.count == 0)
        SUPN_TRY(supn_candidates_find(plan, values, down, &along));
    SUPN_TRY(supn_candidates_find(plan, values, !down, &across));
    SUPN_TRY(supn_store_load(plan->store, values, plan->error));
    *points = !along.first && !across.first && !supn_array_is_smooth(values, !down) &&
              grid.lengths[down] >= LEAST_ROWS_PER_COLUMN * grid.lengths[!down];
    return SUPN_OK;
}

static supn_status lay_out_points(supn_plan *plan) {
    const supn_array *values = plan->outputs.at->array;
    if (plan->inputs.count || plan->outputs.at->partly)
        return supn_plan_rows(plan);
    if (!plan->outputs.at->named)
        add_companions(plan, supn_array_extent(values).lengths[0], &plan->outputs);
    if (plan->reading->matrix != 0)
        SUPN_TRY(supn_table_warn(plan->table, 0, plan->error,
                                 "'%s' (%s) has no axes, and is read as a row for each point; "
                                 "--matrix 0 confirms that, and --axis makes it a grid",
                                 values->path, supn_array_shape(values).text));
    return supn_plan_rows(plan);
}

static supn_status lay_out(supn_plan *plan) {
    const supn_array *values = plan->outputs.at->array;
    const size_t rank = supn_array_extent(values).rank;
    if (plan->reading->matrix > 0)
        return supn_plan_matrix(plan);
    if (rank < 2 && plan->inputs.count == 0)
        return lay_out_lone_vector(plan);
    if (rank < 2)
        return inputs_have_rows(plan, values->count) ? supn_plan_rows(plan) : supn_plan_flat(plan);
    bool points = false;
    if (rank == 2 && plan->reading->axis_count == 0)
        SUPN_TRY(holds_points(plan, &points));
    return points ? lay_out_points(plan) : supn_plan_grid(plan);
}

/* A nameless vector or matrix is a table of numbered columns, like a text without a header. */
static bool is_bare_table(const supn_plan *plan) {
    const supn_store *store = plan->store;
    return store->lone && store->count == 1 &&
           strcmp(store->arrays[0]->path, SUPN_LONE_NAME) == 0 && store->arrays[0]->rank <= 2 &&
           plan->reading->axis_count == 0;
}

static supn_status lay_out_bare_table(supn_plan *plan) {
    supn_array *array = plan->store->arrays[0];
    plan->outputs.at[plan->outputs.count++] = (supn_pick){.array = array};
    plan->nameless = true;
    SUPN_TRY(supn_store_load(plan->store, array, plan->error));
    if (plan->reading->matrix > 0)
        return supn_plan_matrix(plan);
    if (plan->reading->matrix != 0 && supn_array_extent(array).rank == 2 &&
        supn_array_is_smooth(array, 0) && supn_array_is_smooth(array, 1))
        SUPN_TRY(supn_table_warn(plan->table, 0, plan->error,
                                 "the %s array looks like a grid, but is read as a row for each "
                                 "point; give its two axes with --axis, or confirm with --matrix 0",
                                 supn_array_shape(array).text));
    return supn_plan_rows(plan);
}

/* A nameless vector of records is a table too, with a column for each field. */
static bool is_record_table(const supn_plan *plan) {
    bool found = false;
    for (size_t i = 0; plan->store->lone && i < plan->store->count; i++)
        found |= plan->store->arrays[i]->rank == 1;
    return found && plan->reading->axis_count == 0;
}

static supn_status lay_out_record_table(supn_plan *plan) {
    for (size_t i = 0; i < plan->store->count; i++)
        if (supn_array_is_readable(plan->store->arrays[i]))
            plan->outputs.at[plan->outputs.count++] = (supn_pick){.array = plan->store->arrays[i]};
    return plan->outputs.count
               ? supn_plan_rows(plan)
               : supn_store_require_readable(plan->store, plan->store->arrays[0], plan->error);
}

static void add_unnamed_axes(supn_plan *plan) {
    supn_picks *inputs = &plan->inputs;
    for (size_t a = 0; a < plan->reading->axis_count; a++) {
        size_t i = 0;
        while (i < inputs->count && inputs->at[i].axis != &plan->reading->axes[a])
            i++;
        if (i == inputs->count)
            inputs->at[inputs->count++] = (supn_pick){.axis = &plan->reading->axes[a]};
    }
}

static supn_status make_plan(supn_plan *plan) {
    const supn_reading *reading = plan->reading;
    if (is_bare_table(plan))
        return lay_out_bare_table(plan);
    if (is_record_table(plan))
        return lay_out_record_table(plan);
    SUPN_TRY(supn_plan_select(plan, reading->outputs, &plan->outputs));
    SUPN_TRY(supn_plan_select(plan, reading->inputs, &plan->inputs));
    plan->names_inputs = plan->inputs.count;
    /* A file of validation rows need not have the weights, so their absence is for the caller. */
    if (supn_plan_select(plan, reading->others, &plan->others) != SUPN_OK)
        plan->others.count = 0;
    add_unnamed_axes(plan);
    if (plan->outputs.count == 0)
        SUPN_TRY(supn_plan_values(plan));
    return lay_out(plan);
}

static supn_status tabulate(supn_plan *plan) {
    const supn_reading *reading = plan->reading;
    if (reading->listing)
        return supn_plan_list(plan);
    if (reading->sheet || reading->first_row > 1 || reading->last_row < SIZE_MAX)
        SUPN_TRY(supn_table_warn(plan->table, 0, plan->error,
                                 "--sheet and --rows do not apply to a file of arrays"));
    SUPN_TRY(make_plan(plan));
    return *plan->doubt.message ? supn_plan_ask(plan) : supn_plan_fill(plan);
}

supn_status supn_store_tabulate(supn_store *store, const supn_reading *reading, supn_table *table,
                                supn_error *error) {
    const size_t room = store->count + reading->axis_count + 1;
    supn_pick *picks = calloc(3 * room, sizeof *picks);
    if (!picks)
        return SUPN_FAIL_MEMORY(error);
    supn_plan plan = {.store = store,
                      .reading = reading,
                      .table = table,
                      .error = error,
                      .inputs = {.at = picks},
                      .outputs = {.at = picks + room},
                      .others = {.at = picks + 2 * room}};
    const supn_status status = tabulate(&plan);
    free(plan.columns);
    free(picks);
    return status;
}
