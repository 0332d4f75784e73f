#include "search/fold.h"

#include "families/spline.h"
#include "search/guard.h"
#include "search/tuning.h"

#include <stdlib.h>
#include <string.h>

static void drop_scaled(supn_fold *fold) {
    for (size_t q = 0; fold->completions && q < fold->training.outputs; q++)
        supn_completion_destroy(&fold->completions[q]);
    for (size_t c = 0; c < SUPN_CORRECTIONS; c++)
        supn_interpolation_destroy(&fold->interpolations[c]);
    free(fold->completions);
    free(fold->node_values);
    supn_probes_destroy(&fold->probes);
    supn_samples_destroy(&fold->training);
    supn_samples_destroy(&fold->held);
    *fold = (supn_fold){fold->training_rows, fold->held_rows, fold->by_levels, .grid = fold->grid};
}

/* The weighted mean of the rows at each node, and 0 at a hole. */
static supn_status average_rows(const supn_fold *fold, const double *rows, double *values,
                                supn_error *error) {
    double *totals = calloc(fold->grid.nodes, sizeof *totals);
    if (!totals)
        return SUPN_FAIL_MEMORY(error);
    memset(values, 0, fold->grid.nodes * sizeof *values);
    for (size_t k = 0; k < fold->training.rows; k++) {
        const size_t node = supn_grid_node(&fold->grid, k);
        totals[node] += fold->training.weights[k];
        values[node] += (totals[node] > 0 ? fold->training.weights[k] / totals[node] : 1) *
                        (rows[k] - values[node]);
    }
    free(totals);
    return SUPN_OK;
}

static supn_status make_splines(supn_fold *fold, const supn_input *inputs, supn_error *error) {
    const size_t outputs = fold->training.outputs, nodes = fold->grid.nodes;
    SUPN_TRY(supn_interpolation_create(&fold->grid, inputs, 1,
                                       &fold->interpolations[SUPN_CORRECTED_LINEAR], error));
    SUPN_TRY(supn_interpolation_create(&fold->grid, inputs, 3,
                                       &fold->interpolations[SUPN_CORRECTED_CUBIC], error));
    fold->completions = calloc(outputs, sizeof *fold->completions);
    fold->node_values = calloc(outputs * nodes, sizeof *fold->node_values);
    if (!fold->completions || !fold->node_values)
        return SUPN_FAIL_MEMORY(error);
    for (size_t q = 0; q < outputs; q++) {
        double *values = fold->node_values + q * nodes;
        SUPN_TRY(average_rows(fold, fold->training.v + q * fold->training.rows, values, error));
        SUPN_TRY(supn_completion_create(&fold->grid, inputs, outputs <= MOST_CONTESTS, values,
                                        &fold->completions[q], error));
    }
    return SUPN_OK;
}

supn_status supn_fold_scale(supn_fold *fold, const supn_dataset *data, bool splines,
                            supn_error *error) {
    drop_scaled(fold);
    SUPN_TRY(supn_dataset_samples(data, &fold->training_rows, &fold->training, error));
    SUPN_TRY(supn_dataset_samples(data, &fold->held_rows, &fold->held, error));
    if (!splines || !data->grid.nodes)
        return SUPN_OK;
    if (!fold->grid.levels)
        SUPN_TRY(supn_grid_create(&fold->training_rows, &fold->grid, error));
    fold->has_splines = supn_interpolation_is_possible(&fold->grid, data->model->inputs);
    return fold->has_splines ? make_splines(fold, data->model->inputs, error) : SUPN_OK;
}

supn_status supn_fold_probe(supn_fold *fold, const supn_dataset *data, supn_error *error) {
    return fold->has_splines ? supn_guard_probe_grid(fold, data, &fold->probes, error)
                             : supn_probes_create(&fold->training, &fold->probes, error);
}

void supn_fold_destroy(supn_fold *fold) {
    drop_scaled(fold);
    supn_grid_destroy(&fold->grid);
    free(fold->training_rows.rows);
    free(fold->held_rows.rows);
    *fold = (supn_fold){0};
}

supn_status supn_fold_gather(const supn_fold *fold, size_t output, const double *residuals,
                             double *values, supn_error *error) {
    SUPN_TRY(average_rows(fold, residuals, values, error));
    return supn_completion_fill(&fold->completions[output], RESIDUAL_FILL_ITERATIONS, values,
                                error);
}

supn_status supn_fold_solve(const supn_fold *fold, size_t output, supn_correction correction,
                            double **coefficients, supn_error *error) {
    const size_t nodes = fold->grid.nodes;
    *coefficients = malloc(nodes * sizeof **coefficients);
    if (!*coefficients)
        return SUPN_FAIL_MEMORY(error);
    memcpy(*coefficients, fold->node_values + output * nodes, nodes * sizeof **coefficients);
    supn_interpolation_solve(&fold->interpolations[correction], *coefficients);
    return SUPN_OK;
}

supn_status supn_fold_interpolate(const supn_fold *fold, size_t output, supn_correction correction,
                                  const supn_samples *points, double *predictions,
                                  supn_error *error) {
    double *coefficients;
    SUPN_TRY(supn_fold_solve(fold, output, correction, &coefficients, error));
    supn_spline_predict(&fold->interpolations[correction].shape, coefficients, points, predictions,
                        0);
    free(coefficients);
    return SUPN_OK;
}
