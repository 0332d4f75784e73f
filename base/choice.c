#include "choice.h"

#include <stdio.h>
#include <string.h>

supn_status supn_choose(const char *kind, const char *typed, const char *const *names, size_t count,
                        size_t *position, supn_error *error) {
    char list[128] = "";
    for (size_t i = 0; i < count; i++) {
        if (!typed || strcmp(typed, names[i]) == 0) {
            *position = i;
            return SUPN_OK;
        }
        const size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", names[i]);
    }
    return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "unknown %s '%s'; choose from %s", kind, typed,
                     list);
}
