/* For two rows at one point, or at points so near that the model's own error is the same at both,
   the difference of the residuals has twice the variance of the noise. */
#include "trust/noise.h"

#include "data/neighbours.h"
#include "order.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { LEAST_PAIRS = 8, SAMPLE = 400, MOST_DIGITS = 12 };

static const double NEAR = 0.1; /* the mean distance between neighbours, in a box of side 2 */
/* The noise is at most this many median differences. The standard deviation of Gaussian noise is
   1.05 of them. */
static const double MEDIANS = 1.2;
/* If the differences between neighbours' residuals are below this fraction of their sums, the
   residuals are a smooth misfit and not noise. */
static const double WHITE = 0.5;

typedef struct pair {
    size_t a, b;
} pair;

static size_t pair_repeats(const supn_row_list *list, supn_point *points, pair *pairs) {
    supn_rows_by_point(list, points);
    size_t count = 0;
    for (size_t k = 1; k < list->count; k++)
        if (points[k].hash == points[k - 1].hash)
            pairs[count++] = (pair){points[k - 1].row, points[k].row};
    return count;
}

/* Pairs a sample of the rows with their neighbours, and counts the pairs. There are none where the
   rows are too far apart to tell noise from detail. */
static size_t pair_neighbours(const supn_row_tree *tree, pair pairs[SAMPLE]) {
    const supn_samples *samples = tree->samples;
    const size_t tried = samples->rows < SAMPLE ? samples->rows : SAMPLE;
    size_t count = 0;
    double distance = 0;
    for (size_t k = 0; k < tried && distance < NEAR * tried; k++) {
        supn_neighbours around;
        const size_t row = k * samples->rows / tried;
        supn_neighbours_find(tree, row, &around);
        if (around.count) {
            pairs[count++] = (pair){row, around.of->row};
            distance += around.of->distance;
        }
    }
    return distance < NEAR * count ? count : 0;
}

static double scatter(const double *r, const pair *pairs, size_t count) {
    double squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += pow(r[pairs[k].a] - r[pairs[k].b], 2);
    return count >= LEAST_PAIRS ? sqrt(squares / (2.0 * count)) : 0;
}

/* Estimates the noise from the differences of the residuals within the pairs, unless the residuals
   vary smoothly from one row of a pair to the other. The median difference bounds the estimate,
   since outliers and kinks touch only a few pairs. */
static double white_scatter(const double *r, const pair pairs[SAMPLE], size_t count) {
    double differences[SAMPLE] = {0}, sizes[SAMPLE] = {0};
    for (size_t k = 0; k < count; k++) {
        differences[k] = fabs(r[pairs[k].a] - r[pairs[k].b]);
        /* For noise, the sum of two residuals is distributed as their difference is. */
        sizes[k] = fabs(r[pairs[k].a] + r[pairs[k].b]);
    }
    supn_order_values(differences, count);
    supn_order_values(sizes, count);
    const double median = differences[count / 2];
    return median >= WHITE * sizes[count / 2] ? fmin(scatter(r, pairs, count), MEDIANS * median)
                                              : 0;
}

static int decade(double y) {
    return (int)floor(log10(fabs(y)));
}

/* The significant decimal digits of y, which is not 0; more than MOST_DIGITS for any more. */
static int count_digits(double y) {
    double scaled = fabs(y) / pow(10, decade(y));
    int digits = 1;
    for (; digits <= MOST_DIGITS && !(fabs(scaled - round(scaled)) <= 4e-15 * scaled); digits++)
        scaled *= 10;
    return digits;
}

/* A column is printed to a fixed place or to a fixed number of digits, whichever is coarser at a
   value. Rounding to a step h adds the variance h^2 / 12. */
static double rounding(const supn_row_list *list, size_t column, const supn_output *output) {
    const size_t tried = list->count < SAMPLE ? list->count : SAMPLE;
    int digits = 0, place = INT_MAX;
    for (size_t k = 0; k < tried; k++) {
        const double y = supn_rows_value(list, column, k * list->count / tried);
        if (y == 0)
            continue;
        const int own = count_digits(y), last = decade(y) - own + 1;
        digits = own > digits ? own : digits;
        place = last < place ? last : place;
    }
    if (digits == 0 || digits > MOST_DIGITS || output->scale == 0)
        return 0;
    double squares = 0;
    for (size_t k = 0; k < tried; k++) {
        const double y = supn_rows_value(list, column, k * list->count / tried);
        const double step = pow(10, y == 0 ? place : fmax(place, decade(y) - digits + 1));
        squares += pow(
            step / supn_mapping_stretch(supn_output_mapping(output), y).first / output->scale, 2);
    }
    return sqrt(squares / (12.0 * tried));
}

static void consider(supn_noise *noise, double rms, const char *source) {
    if (rms > noise->rms && isfinite(rms))
        *noise = (supn_noise){rms, source};
}

supn_status supn_noise_estimate(const supn_model *model, const supn_residuals *residuals,
                                supn_noise *noise, supn_error *error) {
    const size_t rows = residuals->list.count;
    supn_point *points = calloc(rows, sizeof *points);
    pair *repeats = calloc(rows, sizeof *repeats), neighbours[SAMPLE];
    const bool allocated = points && repeats;
    const size_t repeated = allocated ? pair_repeats(&residuals->list, points, repeats) : 0;
    const size_t near = pair_neighbours(&residuals->tree, neighbours);
    for (size_t q = 0; allocated && q < model->output_count; q++) {
        const double *r = residuals->values + q * rows;
        double squares = 0;
        for (size_t k = 0; k < rows; k++)
            squares += r[k] * r[k];
        const double rounded =
            rounding(&residuals->list, model->input_count + q, &model->outputs[q]);
        noise[q] = (supn_noise){0};
        if (rounded < 2 * sqrt(squares / rows)) /* or else the values are short, but exact */
            consider(&noise[q], rounded, "rounding");
        consider(&noise[q], scatter(r, repeats, repeated), "repeats");
        const double rough = white_scatter(r, neighbours, near);
        if (rough > 1.5 * noise[q].rms) /* the least certain of the three */
            consider(&noise[q], rough, "neighbours");
    }
    free(points);
    free(repeats);
    return allocated ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}
