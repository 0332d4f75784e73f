/* The layout of values that have a dimension for each axis. The user's inputs are placed first, and
   the file supplies the rest. */
#include "arrays/candidates.h"
#include "path.h"

#include <string.h>

typedef struct placing {
    supn_plan *plan;
    const supn_array *values; /* the first output, whose extent is the grid */
    bool covered[SUPN_ARRAY_MAX_RANK];
    size_t stacked; /* the dimension that counts outputs, or SUPN_NO_DIMENSION */
    bool by_order;  /* only the order of the inputs told two dimensions apart */
} placing;

/* ---- The user's inputs ---- */

static void place(placing *self, supn_pick *pick, size_t dimension) {
    pick->placed = true;
    pick->dimension = dimension;
    if (dimension != SUPN_NO_DIMENSION)
        self->covered[dimension] = true;
}

/* A mesh grid covers the dimension along which it runs. Any other such array, as of a curved or a
   measured grid, covers all that it has. */
static supn_status place_mesh(placing *self, supn_pick *pick) {
    supn_array *array = pick->array;
    size_t strides[SUPN_ARRAY_MAX_RANK] = {0};
    SUPN_TRY(supn_plan_align(self->plan, array, strides));
    SUPN_TRY(supn_array_find_run(self->plan->store, array, self->plan->error));
    place(self, pick, SUPN_NO_DIMENSION);
    for (size_t d = 0; d < self->plan->grid.rank; d++)
        if (strides[d] && array->along == SUPN_NO_DIMENSION)
            self->covered[d] = true;
        else if (strides[d] && strides[d] == supn_array_extent(array).strides[array->along])
            place(self, pick, d);
    return SUPN_OK;
}

/* Places an input of which the file itself says where it belongs. */
static supn_status place_evident(placing *self, supn_pick *pick) {
    const supn_extent *grid = &self->plan->grid;
    if (supn_pick_length(pick) == 1) {
        place(self, pick, SUPN_NO_DIMENSION);
        return SUPN_OK;
    }
    if (pick->array && !supn_array_is_vector(pick->array))
        return place_mesh(self, pick);
    const char *name = pick->array ? supn_array_extent(pick->array).names[0] : pick->axis->name;
    for (size_t d = 0; d < grid->rank && !pick->placed; d++) {
        if (!grid->names[d] || self->covered[d])
            continue;
        const bool named =
            name && supn_path_compare(grid->names[d], name, strlen(name)) >= SUPN_PATH_TAIL;
        if (pick->array
                ? (named && pick->array->count == grid->lengths[d]) ||
                      supn_store_find_scale(self->plan->store, self->values, d) == pick->array
                : named)
            place(self, pick, d);
    }
    return SUPN_OK;
}

static bool fits(const placing *self, const supn_pick *pick, size_t d) {
    const size_t length = supn_pick_length(pick);
    return !self->covered[d] && (length == 0 || length == self->plan->grid.lengths[d]);
}

static size_t count_open(const placing *self, const supn_pick *pick, size_t *first) {
    size_t count = 0;
    for (size_t d = self->plan->grid.rank; d-- > 0;)
        if (fits(self, pick, d)) {
            *first = d;
            count++;
        }
    return count;
}

static size_t count_surplus_dimensions(const placing *self) {
    size_t open = 0, waiting = 0;
    for (size_t d = 0; d < self->plan->grid.rank; d++)
        open += !self->covered[d];
    for (size_t i = 0; i < self->plan->inputs.count; i++)
        waiting += !self->plan->inputs.at[i].placed;
    return open > waiting ? open - waiting : 0;
}

/* A vector that fits only by its length could belong to any open dimension of that length. */
static bool has_twin(const placing *self, size_t dimension) {
    const supn_extent *grid = &self->plan->grid;
    for (size_t d = 0; d < grid->rank; d++)
        if (d != dimension && !self->covered[d] && grid->lengths[d] == grid->lengths[dimension])
            return true;
    return false;
}

static bool is_wanted(const placing *self, size_t d) {
    const supn_picks *inputs = &self->plan->inputs;
    for (size_t i = 0; i < inputs->count; i++)
        if (!inputs->at[i].placed && fits(self, &inputs->at[i], d))
            return true;
    return false;
}

/* Places the waiting inputs in the order given, if they match one for one the dimensions that any
   of them fits. Between --inputs and an --axis that it does not name there is no order. */
static void place_in_order(placing *self) {
    const supn_picks *inputs = &self->plan->inputs;
    supn_pick *chosen[SUPN_ARRAY_MAX_RANK] = {0};
    const supn_pick *previous = NULL;
    size_t d = 0;
    for (supn_pick *pick = inputs->at; pick < inputs->at + inputs->count; pick++) {
        if (pick->placed)
            continue;
        while (d < self->plan->grid.rank && !is_wanted(self, d))
            d++;
        if (d == self->plan->grid.rank || !fits(self, pick, d) ||
            (previous && previous->named != pick->named))
            return;
        previous = chosen[d++] = pick;
    }
    for (size_t e = d; e < self->plan->grid.rank; e++)
        if (is_wanted(self, e))
            return;
    while (d-- > 0)
        if (chosen[d]) {
            self->by_order |= chosen[d]->array && has_twin(self, d);
            place(self, chosen[d], d);
        }
}

/* A range fits any dimension, so only its position among all the inputs can place it. */
static bool needs_order(const placing *self) {
    const supn_picks *inputs = &self->plan->inputs;
    size_t ranges = 0;
    for (size_t i = 0; i < inputs->count; i++)
        ranges += !inputs->at[i].placed && supn_pick_length(&inputs->at[i]) == 0;
    return ranges > 1 && inputs->at->named == inputs->at[inputs->count - 1].named &&
           !count_surplus_dimensions(self);
}

/* Places each waiting input that only one open dimension fits. With `anyhow`, it places all. */
static supn_status place_by_length(placing *self, bool anyhow) {
    supn_plan *plan = self->plan;
    for (supn_pick *pick = plan->inputs.at; pick < plan->inputs.at + plan->inputs.count; pick++) {
        size_t d = 0;
        if (pick->placed || (!anyhow && supn_pick_length(pick) == 0))
            continue;
        const size_t open = count_open(self, pick, &d);
        if (open == 0 && supn_pick_length(pick))
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%s' has %zu levels, and fits no free dimension of '%s' (%s)",
                             plan->store->origin, supn_pick_name(pick), supn_pick_length(pick),
                             self->values->path, supn_array_shape(self->values).text);
        if (open == 0)
            return SUPN_FAIL(
                plan->error, SUPN_ERROR_INPUT,
                "%s: every dimension of '%s' (%s) has an axis without '%s'; name those "
                "that you want with --inputs",
                plan->store->origin, self->values->path, supn_array_shape(self->values).text,
                supn_pick_name(pick));
        if (open > 1 && anyhow)
            supn_plan_doubt(plan, "'%s' could be the axis of %zu dimensions of '%s' (%s)",
                            supn_pick_name(pick), open, self->values->path,
                            supn_array_shape(self->values).text);
        if (open == 1 || anyhow)
            place(self, pick, d);
    }
    return SUPN_OK;
}

/* ---- The file's axes ---- */

static void adopt(placing *self, supn_array *array, size_t dimension) {
    supn_pick *pick = &self->plan->inputs.at[self->plan->inputs.count++];
    *pick = (supn_pick){.array = array};
    place(self, pick, dimension);
}

/* Those that are tied to a dimension come first, since they may leave a twin the only one open. */
static supn_status adopt_certain(placing *self) {
    for (int pass = 0; pass < 2; pass++)
        for (size_t d = 0; d < self->plan->grid.rank; d++) {
            supn_candidates found;
            if (self->covered[d])
                continue;
            SUPN_TRY(supn_candidates_find(self->plan, self->values, d, &found));
            if (found.names.count == 1 && !supn_plan_uses(self->plan, found.first) &&
                (found.tied || (pass && !has_twin(self, d))))
                adopt(self, found.first, d);
        }
    return SUPN_OK;
}

/* An unused vector of this length, in no order, or NULL. */
static supn_array *find_unordered(const supn_plan *plan, size_t length) {
    for (size_t i = 0; i < plan->store->count; i++) {
        supn_array *array = plan->store->arrays[i];
        if (array->count == length && supn_array_is_vector(array) && !array->secondary &&
            supn_array_is_readable(array) && !supn_plan_uses(plan, array))
            return array;
    }
    return NULL;
}

/* If the user's inputs leave one dimension, and nothing could be its axis, it counts outputs. */
static supn_status find_stacked(placing *self) {
    supn_plan *plan = self->plan;
    size_t open = 0, last = 0;
    for (size_t d = 0; d < plan->grid.rank; d++)
        if (!self->covered[d])
            open++, last = d;
    if (open != 1 || !plan->names_inputs || plan->grid.rank < 3)
        return SUPN_OK;
    supn_candidates found;
    SUPN_TRY(supn_candidates_find(plan, self->values, last, &found));
    if (found.first)
        return SUPN_OK;
    self->stacked = last;
    self->covered[last] = true;
    return supn_table_warn(plan->table, 0, plan->error,
                           "'%s' (%s) has a dimension without an axis, and is read as %zu outputs; "
                           "--axis would make that an input",
                           self->values->path, supn_array_shape(self->values).text,
                           plan->grid.lengths[last]);
}

static supn_status adopt_doubtful(placing *self, size_t d) {
    supn_plan *plan = self->plan;
    const char *path = self->values->path;
    const supn_shape_text shape = supn_array_shape(self->values);
    const size_t length = plan->grid.lengths[d];
    supn_candidates found;
    SUPN_TRY(supn_candidates_find(plan, self->values, d, &found));
    if (found.first && supn_plan_uses(plan, found.first))
        found.first = NULL;
    supn_array *axis = found.first ? found.first : find_unordered(plan, length);
    if (found.first && !found.tied && has_twin(self, d))
        supn_plan_doubt(plan,
                        "'%s' (%s) has dimensions of one length, and nothing tells which of %s "
                        "belongs to which; name the axes in the order of its indices",
                        path, shape.text, found.names.text);
    else if (found.first)
        supn_plan_doubt(plan, "the axis of length %zu of '%s' (%s) could be any of %s", length,
                        path, shape.text, found.names.text);
    else if (axis)
        supn_plan_doubt(plan,
                        "'%s' has the length of a dimension of '%s' (%s), but it neither rises nor "
                        "falls as an axis does",
                        axis->path, path, shape.text);
    else
        supn_plan_doubt(plan,
                        "'%s' (%s) has no axis for its dimension of length %zu; give the levels "
                        "with --axis%s",
                        path, shape.text, length,
                        plan->grid.rank == 2
                            ? " (or --matrix 0, if its columns are variables)"
                            : " (or leave it out of --inputs, if it counts outputs)");
    if (axis)
        adopt(self, axis, d);
    plan->bare[d] = !axis;
    return SUPN_OK;
}

static void sort_inputs(supn_picks *inputs) {
    for (size_t i = 1; i < inputs->count; i++) {
        const supn_pick moved = inputs->at[i];
        size_t j = i;
        for (; j > 0 && inputs->at[j - 1].dimension > moved.dimension; j--)
            inputs->at[j] = inputs->at[j - 1];
        inputs->at[j] = moved;
    }
}

supn_status supn_plan_grid(supn_plan *plan) {
    placing self = {.plan = plan, .values = plan->outputs.at->array, .stacked = SUPN_NO_DIMENSION};
    plan->grid = supn_array_extent(self.values);
    for (size_t i = 0; i < plan->inputs.count; i++)
        SUPN_TRY(place_evident(&self, &plan->inputs.at[i]));
    place_in_order(&self);
    if (needs_order(&self))
        supn_plan_doubt(plan, "the axes do not fit the dimensions of '%s' (%s) in the order given",
                        self.values->path, supn_array_shape(self.values).text);
    SUPN_TRY(place_by_length(&self, false));
    if (count_surplus_dimensions(&self))
        SUPN_TRY(adopt_certain(&self));
    place_in_order(&self);
    SUPN_TRY(place_by_length(&self, true));
    SUPN_TRY(adopt_certain(&self));
    SUPN_TRY(find_stacked(&self));
    for (size_t d = 0; d < plan->grid.rank; d++)
        if (!self.covered[d])
            SUPN_TRY(adopt_doubtful(&self, d));
    sort_inputs(&plan->inputs);
    SUPN_TRY(supn_plan_grid_columns(plan, self.stacked));
    if (!self.by_order || !plan->store->matlab)
        return SUPN_OK;
    return supn_table_warn(plan->table, 0, plan->error,
                           "'%s' is taken to run down the first index of '%s'; if the values are "
                           "laid out as meshgrid(x, y) does, name y first",
                           supn_pick_name(plan->inputs.at), self.values->path);
}
