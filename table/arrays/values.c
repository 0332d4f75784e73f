/* Which arrays are the outputs, when the user does not say. Arrays of one group and one shape form
   a set, and one set must suit better than all others. */
#include "arrays/candidates.h"
#include "path.h"

#include <string.h>

static bool is_one_set(const supn_array *a, const supn_array *b) {
    if (a->count != b->count || !supn_path_same_group(a->path, b->path))
        return false;
    const supn_extent first = supn_array_extent(a), second = supn_array_extent(b);
    size_t shared = 0, named = 0; /* named dimensions may come in any order */
    for (size_t d = 0; d < first.rank; d++)
        for (size_t e = 0; first.names[d] && e < second.rank; e++) {
            named += second.names[e] != NULL;
            shared += second.names[e] && strcmp(first.names[d], second.names[e]) == 0;
        }
    if (named == first.rank * second.rank && named)
        return first.rank == second.rank && shared >= first.rank;
    return supn_extent_same_lengths(&first, &second);
}

/* From the worst to the best. */
typedef enum fitness {
    NO_VALUES,
    SCALAR,
    VECTOR,
    GRID,
    SHARES_A_LENGTH,  /* with an input */
    LIKE_THE_INPUTS,  /* it has a value for each of theirs */
    SPANS_THE_INPUTS, /* it has a value for each node of their grid */
} fitness;

static fitness fitness_of(const supn_plan *plan, const supn_array *array) {
    if (array->secondary || !array->kind || array->count == 0 || supn_array_is_scale(array))
        return NO_VALUES;
    const supn_extent extent = supn_array_extent(array);
    double nodes = 1;
    bool alike = true, shares = false;
    for (size_t i = 0; i < plan->inputs.count; i++) {
        const supn_pick *input = &plan->inputs.at[i];
        const size_t length = supn_pick_length(input);
        nodes *= (double)length;
        alike &= length == array->count;
        for (size_t d = 0; d < extent.rank && input->array; d++)
            for (size_t e = 0; e < input->array->rank; e++)
                shares |= extent.lengths[d] == input->array->shape[e];
    }
    if (supn_plan_uses(plan, array))
        return NO_VALUES;
    if (plan->inputs.count && (nodes == (double)array->count || alike))
        return nodes == (double)array->count ? SPANS_THE_INPUTS : LIKE_THE_INPUTS;
    return shares ? SHARES_A_LENGTH : extent.rank > 1 ? GRID : extent.rank ? VECTOR : SCALAR;
}

/* Of sets that fit equally, that nearest the inputs is better. */
static size_t merit(const supn_plan *plan, const supn_array *array) {
    const size_t fit = fitness_of(plan, array);
    const supn_array *input = plan->inputs.count ? plan->inputs.at->array : NULL;
    const size_t nearness = fit && input ? supn_path_nearness(array->path, input->path) : 0;
    return fit * 2 * SUPN_STORE_MAX_DEPTH + nearness;
}

static supn_status refuse_empty(const supn_plan *plan) {
    const supn_store *store = plan->store;
    for (size_t i = 0; i < store->count; i++)
        if (!supn_plan_uses(plan, store->arrays[i]))
            SUPN_TRY(supn_store_require_readable(store, store->arrays[i], plan->error));
    return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT, "%s holds no array of values%s", store->origin,
                     store->count ? "; name one with --outputs" : "");
}

/* Gives the first array of the largest set among those of the best merit. */
static const supn_array *choose_set(supn_plan *plan) {
    const supn_store *store = plan->store;
    const supn_array *chosen = NULL;
    size_t best = 0;
    for (size_t i = 0; i < store->count; i++) {
        const supn_array *array = store->arrays[i];
        const size_t found = merit(plan, array);
        if (found > best || (chosen && found == best && supn_array_is_readable(array) &&
                             (array->count > chosen->count || !supn_array_is_readable(chosen)))) {
            chosen = array;
            best = found;
        }
    }
    supn_names rivals = {0};
    for (size_t i = 0; chosen && i < store->count; i++)
        if (merit(plan, store->arrays[i]) == best && !is_one_set(chosen, store->arrays[i]))
            supn_names_add(&rivals, store->arrays[i], true);
    if (rivals.count)
        supn_plan_doubt(plan, "the values could be '%s' (%s) or %s", chosen->path,
                        supn_array_shape(chosen).text, rivals.text);
    return chosen;
}

/* Takes the mesh grids out of the outputs, unless nothing else is there. */
static supn_status drop_meshes(supn_plan *plan) {
    supn_picks *outputs = &plan->outputs;
    size_t kept = 0;
    for (size_t q = 0; q < outputs->count; q++) {
        supn_array *array = outputs->at[q].array;
        SUPN_TRY(supn_store_load(plan->store, array, plan->error));
        SUPN_TRY(supn_array_find_run(plan->store, array, plan->error));
        if (array->along == SUPN_NO_DIMENSION ||
            supn_store_find_scale(plan->store, array, array->along))
            outputs->at[kept++] = outputs->at[q];
    }
    outputs->count = kept ? kept : outputs->count;
    return SUPN_OK;
}

static void set_bounds_aside(const supn_store *store) {
    for (size_t i = 0; i < store->count; i++) {
        const char *bounds = store->arrays[i]->bounds;
        for (size_t j = 0; bounds && j < store->count; j++)
            store->arrays[j]->secondary |=
                supn_path_compare(store->arrays[j]->path, bounds, strlen(bounds)) >= SUPN_PATH_TAIL;
    }
}

supn_status supn_plan_values(supn_plan *plan) {
    const supn_store *store = plan->store;
    set_bounds_aside(store);
    const supn_array *chosen = choose_set(plan);
    if (!chosen)
        return refuse_empty(plan);
    const bool scalars = chosen->count == 1;
    for (size_t i = 0; i < store->count; i++) {
        supn_array *array = store->arrays[i];
        /* Next to an array that is refused, a few scalars are not what the user came for. */
        if (scalars && !array->kind && !array->secondary && !store->lone)
            SUPN_TRY(supn_store_require_readable(store, array, plan->error));
        if (!is_one_set(chosen, array) || !fitness_of(plan, array))
            continue;
        SUPN_TRY(supn_store_require_readable(store, array, plan->error));
        plan->outputs.at[plan->outputs.count++] = (supn_pick){.array = array};
    }
    return supn_array_extent(chosen).rank > 1 ? drop_meshes(plan) : SUPN_OK;
}
