#include "data/spread.h"

#include "order.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { BINS = 256, LEAST_VALUES = 8 };

/* Errors are judged after an output's transform, so it takes more to change that. */
static const double INPUT_RATIO = 30, OUTPUT_RATIO = 1000, RELATIVE_RATIO = 10;
static const double VAST_RATIO = 1e6; /* beyond this, a smaller gain in evenness will do */
static const double UNEVEN = 0.3;     /* values 0, 1/3, 2/3, 1 are 0.25 from uniform */

/* Gives how many values the column has. */
static size_t extend_range(const supn_role *role, double *min, double *max) {
    size_t count = 0;
    for (size_t k = 0; k < supn_table_row_count(role->table); k++) {
        count += !isnan(role->values[k]);
        *min = fmin(*min, role->values[k]);
        *max = fmax(*max, role->values[k]);
    }
    return count;
}

/* The Kolmogorov distance of the values in [min, max] from a uniform distribution. */
static double unevenness(const supn_role *role, double min, double max, bool logarithmic) {
    const double low = logarithmic ? log(min) : min, high = logarithmic ? log(max) : max;
    double counts[BINS] = {0}, total = 0, below = 0, distance = 0;
    for (size_t k = 0; k < supn_table_row_count(role->table); k++) {
        const double x = role->values[k];
        if (x >= min && x <= max) {
            counts[(int)fmin(((logarithmic ? log(x) : x) - low) / (high - low) * BINS, BINS - 1)]++;
            total++;
        }
    }
    for (int b = 0; b < BINS; b++) {
        below += counts[b];
        distance = fmax(distance, fabs(below / total - (b + 1.0) / BINS));
    }
    return distance;
}

static bool wants_log(const supn_roles *roles, const supn_roles *validation,
                      const supn_data_options *options, size_t c) {
    const supn_role *role = &roles->columns[c];
    double min = INFINITY, max = -INFINITY;
    if (extend_range(role, &min, &max) < LEAST_VALUES)
        return false;
    if (validation->columns)
        extend_range(&validation->columns[c], &min, &max);
    if (c < options->domain_count) {
        if (options->domain[2 * c] <= 0)
            return false;
        min = fmax(min, options->domain[2 * c]);
        max = fmin(max, options->domain[2 * c + 1]);
    }
    const bool output = c >= roles->inputs;
    if (output && options->relative)
        return min > 0 && max >= RELATIVE_RATIO * min; /* least squares then aim at that error */
    if (!(min > 0 && max >= (output ? OUTPUT_RATIO : INPUT_RATIO) * min))
        return false;
    const double plain = unevenness(role, min, max, false);
    const double share = max >= VAST_RATIO * min && plain > 2 * UNEVEN ? 0.8 : 0.5;
    return plain > UNEVEN && unevenness(role, min, max, true) < share * plain;
}

void supn_spread_choose_transforms(supn_roles *roles, supn_roles *validation,
                                   const supn_data_options *options) {
    for (size_t c = 0; c < roles->inputs + roles->outputs; c++) {
        supn_role *role = &roles->columns[c];
        if (!role->prescribed && wants_log(roles, validation, options, c))
            role->mapping.transform = SUPN_TRANSFORM_LOG;
        if (validation->columns)
            validation->columns[c].mapping = role->mapping;
    }
}

supn_status supn_spread_scale(const supn_role *role, double *scale, supn_error *error) {
    const size_t rows = supn_table_row_count(role->table);
    double *sizes = calloc(rows, sizeof *sizes), min = INFINITY, max = -INFINITY;
    if (!sizes)
        return SUPN_FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t k = 0; k < rows; k++)
        if (fabs(role->values[k]) >= DBL_MIN)
            sizes[count++] = fabs(role->values[k]);
    supn_order_values(sizes, count);
    extend_range(role, &min, &max);
    *scale = count == 0 ? 1 : sizes[min < 0 && max > 0 ? count / 10 : 0];
    free(sizes);
    return SUPN_OK;
}
