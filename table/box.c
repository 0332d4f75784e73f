#include "box.h"

#include <math.h>

supn_status supn_box_check_count(const double *domain, size_t count, size_t inputs,
                                 supn_error *error) {
    if (count && (!domain || count != inputs))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "the domain needs a range for each input: %zu, not %zu", inputs,
                         domain ? count : 0);
    return SUPN_OK;
}

supn_status supn_box_check_range(const double range[2], supn_transform transform, const char *name,
                                 supn_error *error) {
    if (!(range[0] < range[1] && isfinite(range[1] - range[0])))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "the domain of '%s' must be finite, and run from low to high", name);
    const supn_transform_methods *methods = supn_transform_methods_of(transform);
    if (!methods->admits(range[0], range[1]))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "the domain of '%s' is in %s space, which needs %s", name, methods->name,
                         methods->requirement);
    return SUPN_OK;
}
