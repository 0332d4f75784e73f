#include "data/spread.h"

#include "order.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { BINS = 256, LEAST_VALUES = 8, MOST_SORTED = 100000 };

/* The least ratios of a column's ends at which it is taken in log space: for an input, for an
 * output, and for an output whose relative error is wanted. An output needs the most, since its
 * transform also changes what its errors mean. */
static const double INPUT_RATIO = 30, OUTPUT_RATIO = 1000, RELATIVE_RATIO = 10;
static const double VAST_RATIO = 1e6; /* beyond this, a smaller gain in evenness will do */
static const double UNEVEN = 0.3;     /* values 0, 1/3, 2/3, 1 are 0.25 from uniform */

/* An output is also wide if its largest size is this many medians, or its smallest this fraction of
 * the median. With more than the last fraction of zeros it is a switch, and not wide. */
static const double PEAK_MEDIANS = 30, TAIL_MEDIANS = 1e-6, MOST_ZEROS = 0.25;
/* A logarithm must leave this fraction of the unevenness, or the second for a vast range. */
static const double EVENED = 0.5, VAST_EVENED = 0.8;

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
    const double share = max >= VAST_RATIO * min && plain > 2 * UNEVEN ? VAST_EVENED : EVENED;
    return plain > UNEVEN && unevenness(role, min, max, true) < share * plain;
}

/* The sizes of a column's values other than 0, in ascending order. */
typedef struct sizes {
    size_t count, zeros;
    double min, max; /* of the values themselves */
    double *of;      /* from malloc */
} sizes;

static supn_status sort_sizes(const supn_role *role, sizes *found, supn_error *error) {
    const size_t rows = supn_table_row_count(role->table), step = rows / MOST_SORTED + 1;
    *found = (sizes){
        .min = INFINITY, .max = -INFINITY, .of = calloc(rows / step + 1, sizeof *found->of)};
    if (!found->of)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < rows; k += step) {
        found->zeros += fabs(role->values[k]) < DBL_MIN;
        if (fabs(role->values[k]) >= DBL_MIN)
            found->of[found->count++] = fabs(role->values[k]);
    }
    supn_order_values(found->of, found->count);
    extend_range(role, &found->min, &found->max);
    return SUPN_OK;
}

/* The smallest size that is no accident of where the rows fall about a change of sign. */
static double smallest(const sizes *found) {
    return found->of[found->min < 0 && found->max > 0 ? found->count / 10 : 0];
}

supn_status supn_spread_scale(const supn_role *role, double *scale, supn_error *error) {
    sizes found;
    SUPN_TRY(sort_sizes(role, &found, error));
    *scale = found.count ? smallest(&found) : 1;
    free(found.of);
    return SUPN_OK;
}

supn_status supn_spread_is_wide(const supn_role *role, bool *wide, supn_error *error) {
    sizes found;
    SUPN_TRY(sort_sizes(role, &found, error));
    *wide = found.count >= LEAST_VALUES && found.zeros <= MOST_ZEROS * (found.count + found.zeros);
    if (*wide) {
        const double least = smallest(&found), median = found.of[found.count / 2],
                     most = found.of[found.count - 1];
        *wide = most > OUTPUT_RATIO * least &&
                (most > PEAK_MEDIANS * median || least < TAIL_MEDIANS * median);
    }
    free(found.of);
    return SUPN_OK;
}

static bool is_positive(const supn_roles *roles, size_t column) {
    double min = INFINITY, max = -INFINITY;
    if (roles->columns)
        extend_range(&roles->columns[column], &min, &max);
    return min > 0;
}

supn_status supn_spread_choose_transforms(supn_roles *roles, supn_roles *validation,
                                          const supn_data_options *options, supn_error *error) {
    for (size_t c = 0; c < roles->inputs + roles->outputs; c++) {
        supn_role *role = &roles->columns[c];
        bool wanted = !role->prescribed && wants_log(roles, validation, options, c);
        if (!role->prescribed && !wanted && c >= roles->inputs && is_positive(roles, c) &&
            is_positive(validation, c))
            SUPN_TRY(supn_spread_is_wide(role, &wanted, error));
        if (wanted)
            role->mapping.transform = SUPN_TRANSFORM_LOG;
        if (validation->columns)
            validation->columns[c].mapping = role->mapping;
    }
    return SUPN_OK;
}
