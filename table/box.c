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

supn_status supn_box_check_range(const double range[2], bool log, const char *name,
                                 supn_error *error) {
    if (!(range[0] < range[1] && isfinite(range[1] - range[0])))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "the domain of '%s' must be finite, and run from low to high", name);
    if (log && range[0] <= 0)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "the domain of '%s' must lie above zero in log space", name);
    return SUPN_OK;
}
