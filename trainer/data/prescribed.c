#include "data/prescribed.h"

#include "data/assignments.h"
#include "data/spread.h"
#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whether the whole of the text is a number, in the C locale. */
static bool read_number(const char *text, double *number) {
    char *end;
    const locale_t previous = supn_locale_enter();
    *number = strtod(text, &end);
    supn_locale_leave(previous);
    return end != text && *end == '\0' && !isnan(*number);
}

/* The value is KIND or KIND:SCALE. */
static supn_status set_transform(size_t variable, const char *value, void *context,
                                 supn_error *error) {
    supn_role *role = &((supn_roles *)context)->columns[variable];
    if (role->prescribed)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "column '%s' is given two transforms",
                         role->name);
    role->prescribed = true;

    char kind[32];
    const char *colon = strchr(value, ':');
    snprintf(kind, sizeof kind, "%.*s", (int)strcspn(value, ":"), value);
    supn_mapping *mapping = &role->mapping;
    SUPN_TRY(supn_transform_find(kind, &mapping->transform, error));
    const bool has_scale = supn_transform_methods_of(mapping->transform)->has_scale;
    if (!colon)
        return has_scale ? supn_spread_scale(role, &mapping->scale, error) : SUPN_OK;
    if (!has_scale)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "column '%s': the transform %s takes no scale",
                         role->name, kind);
    if (!read_number(colon + 1, &mapping->scale) || !isnormal(mapping->scale) || mapping->scale < 0)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "column '%s': the scale of %s must be a positive number, not '%s'",
                         role->name, kind, colon + 1);
    return SUPN_OK;
}

supn_status supn_prescribe_transforms(const supn_table *joined, const supn_data_options *options,
                                      supn_roles *roles, supn_error *error) {
    SUPN_TRY(supn_assign_list(joined, roles, options->transform, "transformed", set_transform,
                              roles, error));
    if (options->log && strcmp(options->log, "none") != 0)
        SUPN_TRY(supn_assign_columns(joined, roles, options->log,
                                     supn_transform_name(SUPN_TRANSFORM_LOG), "fitted in log space",
                                     set_transform, roles, error));
    for (size_t c = 0; options->log && c < roles->inputs + roles->outputs; c++)
        roles->columns[c].prescribed = true; /* the list of logs is complete */
    return SUPN_OK;
}
