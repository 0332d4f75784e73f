/* What attributes say of an array, by the conventions of NetCDF, NeXus and Modelica's SDF. */
#include "arrays/store.h"
#include "readers/cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_one_of(const char *name, const char *words) {
    return supn_cell_is_one_of((supn_cell){.text = name, .length = strlen(name)}, words);
}

/* "x:y" or "x,y" names the dimensions, if it has a name for each. */
static supn_status name_dimensions(supn_array *array, const char *list, supn_error *error) {
    size_t names = 1;
    for (const char *at = list; (at = strpbrk(at, ":,")); at++)
        names++;
    for (size_t d = 0; names == array->rank && d < names; d++) {
        list += strspn(list, " ");
        const size_t length = strcspn(list, ":,");
        if (length && !array->dimensions[d]) {
            array->dimensions[d] = strndup(list, length);
            if (!array->dimensions[d])
                return SUPN_FAIL_MEMORY(error);
        }
        list += length + (list[length] != 0);
    }
    return SUPN_OK;
}

supn_status supn_store_note_text(supn_array *array, const char *name, const char *text,
                                 supn_error *error) {
    if (is_one_of(name, "axes|DIMENSION_LABELS"))
        return name_dimensions(array, text, error);
    if (is_one_of(name, "_Unsigned") && is_one_of(text, "true") && array->kind == 'i')
        array->packing.wrap = ldexp(1, (int)array->bits);
    if (is_one_of(name, "scale_factor|add_offset"))
        array->refusal = "has text for its scale_factor or add_offset";
    char **kept = is_one_of(name, "units|unit")           ? &array->units
                  : is_one_of(name, "bounds|climatology") ? &array->bounds
                                                          : NULL;
    if (!kept || *kept || !*text)
        return SUPN_OK;
    *kept = strdup(text);
    return *kept ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

static void note_packing(supn_array *array, const char *name, const double *values, size_t count) {
    supn_packing *packing = &array->packing;
    if (is_one_of(name, "scale_factor|add_offset") && count > 1)
        array->refusal = "has several numbers for its scale_factor or add_offset";
    if (is_one_of(name, "scale_factor"))
        packing->scale = values[0];
    if (is_one_of(name, "add_offset"))
        packing->offset = values[0];
    if (is_one_of(name, "valid_min|valid_range"))
        packing->least = values[0];
    if (is_one_of(name, "valid_max") || (is_one_of(name, "valid_range") && count == 2))
        packing->most = values[count - 1];
    if (is_one_of(name, "_FillValue"))
        packing->unwritten = values[0];
    if (!is_one_of(name, "missing_value|FillValue|fill_value"))
        return;
    if (packing->fill_count + count >= SUPN_PACKING_MAX_FILLS)
        array->refusal = "has too many values that stand for a missing one";
    for (size_t k = 0; k < count && !array->refusal; k++)
        packing->fills[packing->fill_count++] = values[k];
}

static bool states_shape(const supn_array *array, const double *values, size_t count) {
    bool same = array && count == array->rank;
    for (size_t d = 0; same && d < count; d++)
        same = values[d] == (double)array->shape[d];
    return same;
}

supn_status supn_store_note_numbers(supn_store *store, const char *owner, supn_array *array,
                                    const char *name, const double *values, size_t count,
                                    supn_error *error) {
    if (array && count)
        note_packing(array, name, values, count);
    if (count < 2 || *name == '_' || states_shape(array, values, count) ||
        is_one_of(name, "valid_range|actual_range|missing_value|flag_values|flag_masks"))
        return SUPN_OK;
    supn_array *vector;
    SUPN_TRY(supn_store_add(store, owner, name, &vector, error));
    supn_array_extend(vector, count);
    vector->kind = 'f';
    vector->bits = 64;
    vector->attribute = vector->secondary = true;
    vector->values = calloc(count, sizeof *values);
    if (!vector->values)
        return SUPN_FAIL_MEMORY(error);
    memcpy(vector->values, values, count * sizeof *values);
    return SUPN_OK;
}
