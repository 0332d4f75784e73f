#include "trust/outliers.h"

#include "data/neighbours.h"
#include "order.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_ROWS = 20, MOST_SUSPECTS = 200, MOST_NAMED = 10 };

/* An outlier's |residual| is at least this many times the median one. That is 6.7 standard
   deviations of Gaussian noise. */
static const double MEDIANS = 10;
static const double LEAST_MISFIT = 0.1; /* in standard deviations of the output */
/* On a front or a peak, a miss below this fraction of the step to a neighbour is the model's. */
static const double LEAST_STEP_FRACTION = 0.25;

/* Whether the row alone is at fault. A feature that the model misses would spoil the neighbours'
   residuals too, and a fault of the model would leave the row in line with the neighbours'
   values. */
static bool stands_alone(const supn_residuals *residuals, size_t q, size_t row) {
    const supn_samples *samples = &residuals->samples;
    const double *r = residuals->values + q * samples->rows, *v = samples->v + q * samples->rows;
    supn_neighbours around;
    supn_neighbours_find(&residuals->tree, row, &around);
    double departure = 0;
    for (size_t n = 0; n < around.count; n++) {
        const double ratio = r[around.of[n].row] / r[row];
        if (ratio > 0.25 || ratio < -0.6) /* a fit that bends to the row makes it negative */
            return false;
        const double step = (v[row] - v[around.of[n].row]) / r[row];
        if (LEAST_STEP_FRACTION * fabs(step) > 1)
            return false;
        departure += step;
    }
    return departure > 0.5 * around.count;
}

/* Leaves the outliers at the front of suspects[rows], the worst first, and counts them. */
static size_t find(const supn_residuals *residuals, size_t q, supn_ranked *suspects) {
    const size_t rows = residuals->list.count;
    for (size_t k = 0; k < rows; k++)
        suspects[k] = (supn_ranked){fmax(fabs(residuals->values[q * rows + k]), 0), k};
    supn_order_split(suspects, rows, rows / 2);
    const double bound = fmax(MEDIANS * suspects[rows / 2].value, LEAST_MISFIT);
    size_t misfits = 0;
    for (size_t k = 0; k < rows / 2; k++)
        if (suspects[k].value > bound)
            suspects[misfits++] = suspects[k];
    supn_order_ranking(suspects, misfits);
    size_t count = 0;
    for (size_t k = 0; k < MOST_SUSPECTS && k < misfits; k++)
        if (stands_alone(residuals, q, suspects[k].index))
            suspects[count++] = suspects[k];
    return count;
}

static void describe(const supn_model *model, const supn_residuals *residuals, size_t q,
                     const supn_ranked *outliers, size_t count, supn_text *text) {
    const supn_row_list *list = &residuals->list;
    const supn_role *role = &list->roles->columns[model->input_count + q];
    const size_t worst = list->rows[outliers->index], at = q * list->count + outliers->index;
    supn_text_printf(text, "%s: '%s' looks like an outlier: it is %.6g, where the model gives %.6g",
                     supn_role_place(role, worst).text, role->name, role->values[worst],
                     supn_output_from_unit(&model->outputs[q],
                                           residuals->samples.v[at] - residuals->values[at]));
    const bool by_lines = supn_role_has_lines(role);
    if (count > 1)
        supn_text_printf(text, "; so %s%s", count > 2 ? "do" : "does",
                         !by_lines   ? ""
                         : count > 2 ? " lines"
                                     : " line");
    for (size_t k = 1; k < count && k < MOST_NAMED; k++) {
        const size_t row = list->rows[outliers[k].index];
        supn_text_puts(text, k > 1 ? ", " : " ");
        if (by_lines)
            supn_text_printf(text, "%zu", supn_table_row_line(role->table, row));
        else
            supn_text_puts(text, supn_role_address(role, row).text);
    }
    if (count > MOST_NAMED)
        supn_text_printf(text, " and %zu more", count - MOST_NAMED);
    if (residuals->sampled)
        supn_text_printf(text, " (of %zu rows examined)", list->count);
}

supn_status supn_outliers_report(const supn_model *model, supn_findings *findings,
                                 const supn_residuals *residuals, supn_error *error) {
    if (residuals->list.count < LEAST_ROWS)
        return SUPN_OK;
    supn_ranked *suspects = calloc(residuals->list.count, sizeof *suspects);
    supn_status status = suspects ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    for (size_t q = 0; status == SUPN_OK && q < model->output_count; q++) {
        const size_t count = find(residuals, q, suspects);
        if (!count)
            continue;
        supn_text text = {0};
        describe(model, residuals, q, suspects, count, &text);
        status = supn_findings_add(findings, "outlier", &text, error);
    }
    free(suspects);
    return status;
}
