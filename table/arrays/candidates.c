#include "arrays/candidates.h"

#include "path.h"

#include <string.h>

supn_array *supn_store_find_scale(const supn_store *store, const supn_array *values,
                                  size_t dimension) {
    const supn_extent extent = supn_array_extent(values);
    const char *name = extent.names[dimension];
    supn_array *best = NULL;
    for (size_t i = 0; name && i < store->count; i++) {
        supn_array *array = store->arrays[i];
        if (array->count != extent.lengths[dimension] || array == values ||
            supn_path_compare(array->path, name, strlen(name)) < SUPN_PATH_TAIL ||
            !supn_array_is_vector(array) || !supn_array_is_readable(array))
            continue;
        if (!best || supn_path_nearness(array->path, values->path) >
                         supn_path_nearness(best->path, values->path))
            best = array;
    }
    return best;
}

bool supn_array_is_scale(const supn_array *array) {
    const char *name = array->rank == 1 ? array->dimensions[0] : NULL;
    return name && supn_path_compare(array->path, name, strlen(name)) >= SUPN_PATH_TAIL;
}

/* What is looked for: arrays of this extent that run along one dimension of it. */
typedef struct pattern {
    supn_extent extent;
    size_t count, along;
} pattern;

static bool has_extent(const supn_array *array, const pattern *wanted) {
    if (array->count != wanted->count || !supn_array_is_readable(array))
        return false;
    const supn_extent extent = supn_array_extent(array);
    const char *name = extent.names[wanted->along], *other = wanted->extent.names[wanted->along];
    return supn_extent_same_lengths(&extent, &wanted->extent) &&
           !(name && other && strcmp(name, other) != 0);
}

/* Another array's attribute says nothing of these values, unless a group holds them both. */
static bool is_foreign_attribute(const supn_store *store, const supn_array *array,
                                 const supn_array *values) {
    const size_t owner = (size_t)(supn_path_name(array->path) - array->path);
    for (size_t i = 0; array->attribute && owner && i < store->count; i++) {
        const char *path = store->arrays[i]->path;
        if (strncmp(path, array->path, owner - 1) == 0 && !path[owner - 1])
            return store->arrays[i] != values;
    }
    return false;
}

static supn_status gather(supn_plan *plan, const supn_array *values, const pattern *wanted,
                          supn_candidates *found) {
    *found = (supn_candidates){0};
    size_t nearest = 0;
    for (size_t i = 0; i < plan->store->count; i++) {
        supn_array *array = plan->store->arrays[i];
        if (array == values || !has_extent(array, wanted) || supn_plan_uses(plan, array) ||
            is_foreign_attribute(plan->store, array, values))
            continue;
        const size_t nearness = supn_path_nearness(array->path, values->path);
        if (nearness < nearest)
            continue;
        SUPN_TRY(supn_array_find_run(plan->store, array, plan->error));
        if (array->along != wanted->along)
            continue;
        if (nearness > nearest || !found->first)
            *found = (supn_candidates){.first = array};
        else if (supn_array_same_levels(found->first, array))
            continue;
        nearest = nearness;
        supn_names_add(&found->names, array, false);
        found->tied =
            supn_array_extent(array).names[wanted->along] && wanted->extent.names[wanted->along];
    }
    return SUPN_OK;
}

supn_status supn_candidates_of_vectors(supn_plan *plan, const supn_array *values, size_t dimension,
                                       supn_candidates *found) {
    *found = (supn_candidates){.first = supn_store_find_scale(plan->store, values, dimension),
                               .tied = true};
    if (found->first) {
        supn_names_add(&found->names, found->first, false);
        return SUPN_OK;
    }
    const supn_extent extent = supn_array_extent(values);
    const size_t length = extent.lengths[dimension];
    const pattern vector = {
        .extent = {.rank = 1, .lengths = {length}, .names = {extent.names[dimension]}},
        .count = length};
    return gather(plan, values, &vector, found);
}

/* Whether a vector that has been looked at goes through the levels of the mesh grid. */
static bool is_confirmed(const supn_store *store, const supn_array *mesh) {
    for (size_t i = 0; i < store->count; i++) {
        const supn_array *array = store->arrays[i];
        if (array->examined && array->along == 0 && supn_array_is_vector(array) &&
            supn_array_same_levels(array, mesh))
            return true;
    }
    return false;
}

supn_status supn_candidates_find(supn_plan *plan, const supn_array *values, size_t dimension,
                                 supn_candidates *found) {
    SUPN_TRY(supn_candidates_of_vectors(plan, values, dimension, found));
    const pattern grid = {supn_array_extent(values), values->count, dimension};
    if (found->tied || grid.extent.rank < 2)
        return SUPN_OK;
    supn_candidates meshes;
    SUPN_TRY(gather(plan, values, &grid, &meshes));
    if (!meshes.first)
        return SUPN_OK;
    /* An output that depends on one input alone looks like a mesh grid too. */
    if (found->first && !is_confirmed(plan->store, meshes.first))
        supn_names_add(&meshes.names, found->first, false);
    *found = meshes;
    found->tied = true;
    return SUPN_OK;
}
