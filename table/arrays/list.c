/* The listing of a file of arrays. It reads no array but the vectors that could be axes. */
#include "arrays/candidates.h"

#include <stdio.h>
#include <stdlib.h>

/* Appends each dimension's name; or else the one vector that fits it, or "?". */
static supn_status describe_axes(supn_plan *plan, const supn_array *array, supn_text *axes) {
    const supn_extent extent = supn_array_extent(array);
    if (!supn_array_is_readable(array) || supn_array_is_scale(array) ||
        (extent.rank < 2 && !extent.names[0]))
        return SUPN_OK;
    for (size_t d = 0; d < extent.rank; d++) {
        supn_candidates found = {0};
        if (!extent.names[d])
            SUPN_TRY(supn_candidates_of_vectors(plan, array, d, &found));
        for (size_t e = 0; e < extent.rank; e++)
            found.names.count +=
                e != d && !extent.names[e] && extent.lengths[e] == extent.lengths[d];
        const char *fitting = found.first && found.names.count == 1 ? found.first->path : "?";
        supn_text_printf(axes, "%s%s", d ? ", " : "", extent.names[d] ? extent.names[d] : fitting);
    }
    return axes->failed ? SUPN_FAIL_MEMORY(plan->error) : SUPN_OK;
}

static supn_status list_array(supn_plan *plan, const supn_array *array) {
    char kind[128];
    const char *type = array->kind == 'f' ? "float" : array->kind == 'i' ? "int" : "uint";
    const bool packed = array->packing.scale != 1 || array->packing.offset != 0;
    if (array->refusal)
        snprintf(kind, sizeof kind, "(%s)", array->refusal);
    else if (array->attribute)
        snprintf(kind, sizeof kind, "attribute");
    else
        snprintf(kind, sizeof kind, "%s%s%zu", packed ? "packed " : "", type, array->bits);
    const supn_shape_text shape = supn_array_shape(array);
    supn_text axes = {0};
    supn_status status = describe_axes(plan, array, &axes);
    const supn_table_entry entry = {array->path, kind,
                                    array->refusal && !array->rank ? "" : shape.text, axes.data,
                                    array->units};
    if (status == SUPN_OK)
        status = supn_listing_add(plan->reading->listing, entry, plan->error);
    free(axes.data);
    return status;
}

supn_status supn_plan_list(supn_plan *plan) {
    if (plan->store->count == 0)
        return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT, "%s holds no array", plan->store->origin);
    for (size_t i = 0; i < plan->store->count; i++)
        SUPN_TRY(list_array(plan, plan->store->arrays[i]));
    return SUPN_OK;
}
