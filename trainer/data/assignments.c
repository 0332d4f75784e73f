#include "data/assignments.h"

#include <stdlib.h>
#include <string.h>

supn_status supn_assign_columns(const supn_table *joined, const supn_roles *roles,
                                const char *selection, const char *value, const char *what,
                                supn_assign *assign, void *context, supn_error *error) {
    const size_t variables = roles->inputs + roles->outputs;
    size_t *selected = calloc(supn_table_column_count(joined), sizeof *selected), count = 0;
    supn_status status = selected ? supn_table_select(joined, selection, selected, &count, error)
                                  : SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < count && status == SUPN_OK; k++) {
        size_t variable = 0;
        while (variable < variables && roles->columns[variable].position != selected[k])
            variable++;
        status = variable < variables
                     ? assign(variable, value, context, error)
                     : SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                                 "column '%s' is to be %s, but is no input or output",
                                 supn_table_column_name(joined, selected[k]), what);
    }
    free(selected);
    return status;
}

/* A value holds no comma and no equals sign, while a column's name may hold either. So an item ends
 * at the first comma after an equals sign, and its value follows the last such sign. */
supn_status supn_assign_list(const supn_table *joined, const supn_roles *roles, const char *list,
                             const char *what, supn_assign *assign, void *context,
                             supn_error *error) {
    char *copy = strdup(list ? list : "");
    supn_status status = copy ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    for (char *item = list ? copy : NULL, *next; item && status == SUPN_OK; item = next) {
        char *equals = strchr(item, '=');
        if (!equals) {
            status =
                SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                          "'%s' should have the form COLUMN=VALUE, for a column that is to be %s",
                          item, what);
            break;
        }
        next = strchr(equals, ',');
        if (next)
            *next++ = '\0';
        equals = strrchr(item, '=');
        *equals = '\0';
        status = supn_assign_columns(joined, roles, item, equals + 1 + strspn(equals + 1, " "),
                                     what, assign, context, error);
    }
    free(copy);
    return status;
}
