/* The splines through a training table: the interpolation that its user already has. They are laid
   directly, without the folds and the review of a fit. */
#include "clock.h"
#include "compare/compare.h"
#include "family.h"
#include "metadata.h"
#include "search/fold.h"
#include "trust/fingerprint.h"

#include <stdlib.h>
#include <string.h>

/* A model with the same variables, and no parts. */
static supn_status copy_variables(const supn_model *from, supn_model **model, supn_error *error) {
    SUPN_TRY(supn_model_create(from->input_count, from->output_count, model, error));
    bool named = true;
    for (size_t i = 0; i < from->input_count; i++) {
        supn_input *input = &(*model)->inputs[i];
        *input = from->inputs[i];
        input->name = strdup(input->name);
        named &= input->name != NULL;
    }
    for (size_t q = 0; q < from->output_count; q++) {
        supn_output *output = &(*model)->outputs[q];
        *output = from->outputs[q];
        output->name = strdup(output->name);
        named &= output->name != NULL;
    }
    return named ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

/* Adds one part that serves all the outputs. */
static supn_status add_spline(const supn_fold *fold, const supn_interpolation *interpolation,
                              supn_model *model, supn_error *error) {
    const size_t nodes = fold->grid.nodes;
    supn_shape shape = interpolation->shape;
    shape.outputs = model->output_count;
    double *coefficients = calloc(shape.outputs * nodes, sizeof *coefficients);
    if (!coefficients)
        return SUPN_FAIL_MEMORY(error);
    memcpy(coefficients, fold->node_values, shape.outputs * nodes * sizeof *coefficients);
    size_t outputs[SUPN_MAX_OUTPUTS];
    for (size_t q = 0; q < shape.outputs; q++) {
        outputs[q] = q;
        supn_interpolation_solve(interpolation, coefficients + q * nodes);
    }
    const supn_status status =
        supn_model_add_part(model, &supn_family_spline, &shape, outputs, coefficients, error);
    free(coefficients);
    return status == SUPN_OK ? supn_model_check(model, error) : status;
}

/* `fold` is work space, which holds no rows out. */
static supn_status lay(const supn_dataset *data, supn_fold *fold, supn_model **splines,
                       supn_error *error) {
    const double began = supn_clock();
    fold->held_rows.roles = &data->roles;
    SUPN_TRY(supn_rows_copy(&data->rows, &fold->training_rows, error));
    SUPN_TRY(supn_fold_scale(fold, data, true, error));
    const double shared_seconds = supn_clock() - began;
    char filter[SUPN_FINGERPRINT_DIGITS + 1];
    const supn_fingerprint fingerprint = supn_fingerprint_take(&data->rows, filter);
    for (size_t s = 0; fold->has_splines && s < SUPN_SPLINE_BASELINES; s++) {
        const double resumed = supn_clock();
        SUPN_TRY(copy_variables(data->model, &splines[s], error));
        SUPN_TRY(
            add_spline(fold, &fold->interpolations[SUPN_CORRECTED_LINEAR + s], splines[s], error));
        const supn_provenance provenance = {.version = supn_version(),
                                            .table = supn_table_origin(data->roles.columns->table),
                                            .rows = data->rows.count,
                                            .threads = 1,
                                            .method = "direct",
                                            .seconds = shared_seconds + supn_clock() - resumed};
        SUPN_TRY(supn_metadata_set_provenance(splines[s], &provenance, error));
        SUPN_TRY(supn_metadata_set_fingerprint(splines[s], fingerprint, error));
    }
    return SUPN_OK;
}

supn_status supn_compare_lay_splines(const supn_table *table, const supn_fit_options *options,
                                     supn_model *splines[SUPN_SPLINE_BASELINES],
                                     supn_error *error) {
    const supn_data_options columns = supn_data_options_of(options);
    supn_dataset data = {0};
    supn_fold fold = {0};
    splines[0] = splines[1] = NULL;
    supn_status status = supn_dataset_create(table, &columns, &data, error);
    if (status == SUPN_OK && supn_interpolation_is_possible(&data.grid, data.model->inputs))
        status = lay(&data, &fold, splines, error);
    supn_fold_destroy(&fold);
    supn_dataset_destroy(&data);
    return status;
}
