#include "trial.h"

#include "data/dataset.h"
#include "data/split.h"
#include "random.h"

#include <math.h>
#include <stdlib.h>

enum {
    TRUE_POINTS = 3000,
    PERIOD = 5,      /* one level or row in so many is held out */
    FIRST_HELD = 3,  /* the lowest such level, counted from 0 */
    LEAST_LEVELS = 7 /* of an input that gives some up */
};
static const double GRADING = 4; /* a graded axis's last step over its first */

/* The place that lies the fraction u along the axis. */
static double place(const corpus_axis *axis, double u) {
    if (axis->spacing == CORPUS_GRADED)
        u = (pow(GRADING, u) - 1) / (GRADING - 1);
    return axis->spacing == CORPUS_LOGARITHMIC ? pow(axis->low, 1 - u) * pow(axis->high, u)
                                               : (1 - u) * axis->low + u * axis->high;
}

/* A standard normal number, by the Box-Muller transform. */
static double draw_normal(supn_random *random) {
    const double radius = sqrt(-2 * log1p(-supn_random_uniform(random, 0, 1)));
    return radius * cos(supn_random_uniform(random, 0, 2 * M_PI));
}

/* The case's rows, of which there are `count` before any are lost or cut off. */
static supn_status tabulate(const corpus_case *source, size_t count, supn_random *random,
                            supn_table **table, supn_error *error) {
    const size_t columns = source->inputs + 1;
    double *values = calloc(count * columns, sizeof *values);
    if (!values)
        return SUPN_FAIL_MEMORY(error);
    size_t rows = 0;
    for (size_t k = 0; k < count; k++) {
        double *row = values + rows * columns;
        for (size_t i = 0, rest = k; i < source->inputs; i++) {
            const corpus_axis *axis = &source->axes[i];
            row[i] = place(axis, axis->levels ? (double)(rest % axis->levels) / (axis->levels - 1)
                                              : supn_random_uniform(random, 0, 1));
            rest /= axis->levels ? axis->levels : 1;
        }
        row[source->inputs] = source->function(row) + source->noise * draw_normal(random);
        rows += supn_random_uniform(random, 0, 1) >= source->lost &&
                (!source->envelope || source->envelope(row));
    }
    const supn_status status =
        supn_table_create(rows, columns, values, NULL, source->name, table, error);
    free(values);
    return status;
}

supn_status corpus_trial_generate(const corpus_case *source, uint64_t seed, corpus_trial *trial,
                                  supn_error *error) {
    *trial = (corpus_trial){.inputs = source->inputs};
    corpus_case exact = *source;
    exact.noise = exact.lost = 0;
    size_t count = source->draws ? source->draws : 1;
    for (size_t i = 0; i < source->inputs; i++) {
        count *= source->axes[i].levels ? source->axes[i].levels : 1;
        exact.axes[i].levels = 0;
    }
    supn_random random = {seed};
    SUPN_TRY(tabulate(source, count, &random, &trial->rows, error));
    return tabulate(&exact, TRUE_POINTS, &random, &trial->truth, error);
}

/* Sets held[rows], and gives how many rows are held out. */
static size_t mark_truth(const supn_grid *grid, uint64_t seed, uint8_t *held) {
    size_t count = 0;
    for (size_t i = 0; i < grid->inputs; i++) {
        const supn_levels *levels = &grid->levels[i];
        if (!supn_grid_is_stepped(grid, i) || levels->count < LEAST_LEVELS)
            continue;
        for (size_t k = 0; k < grid->rows; k++)
            if (!held[k] && levels->of_row[k] % PERIOD == FIRST_HELD &&
                levels->of_row[k] + 1 < levels->count) {
                held[k] = 1;
                count++;
            }
    }
    if (count)
        return count;
    /* Selection sampling, which gives an exact count. */
    const size_t wanted = grid->rows / PERIOD;
    supn_random random = {seed};
    for (size_t k = 0; k < grid->rows; k++) {
        held[k] = supn_random_next(&random) % (grid->rows - k) < wanted - count;
        count += held[k];
    }
    return count;
}

static supn_status select_table(const supn_row_list *list, const uint8_t *held, unsigned wanted,
                                supn_table **table, supn_error *error) {
    supn_row_list selected;
    supn_status status = supn_split_select(list, held, 1, wanted, &selected, error);
    if (status == SUPN_OK)
        status = supn_rows_to_table(&selected, table, error);
    free(selected.rows);
    return status;
}

static supn_status split(const supn_dataset *data, uint64_t seed, uint8_t *held,
                         corpus_trial *trial, supn_error *error) {
    if (mark_truth(&data->grid, seed, held) < 2)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: too few rows to measure an error on",
                         supn_table_origin(data->roles.columns->table));
    trial->inputs = data->roles.inputs;
    SUPN_TRY(select_table(&data->rows, held, 0, &trial->rows, error));
    return select_table(&data->rows, held, 1, &trial->truth, error);
}

supn_status corpus_trial_hold_out(const supn_table *table, uint64_t seed, corpus_trial *trial,
                                  supn_error *error) {
    *trial = (corpus_trial){0};
    uint8_t *held = calloc(supn_table_row_count(table), sizeof *held);
    if (!held)
        return SUPN_FAIL_MEMORY(error);
    supn_dataset data;
    supn_status status = supn_dataset_create(table, &(supn_data_options){0}, &data, error);
    if (status == SUPN_OK)
        status = split(&data, seed, held, trial, error);
    supn_dataset_destroy(&data);
    free(held);
    return status;
}

void corpus_trial_destroy(corpus_trial *trial) {
    supn_table_destroy(trial->rows);
    supn_table_destroy(trial->truth);
    *trial = (corpus_trial){0};
}
