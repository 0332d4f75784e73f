#include "data/metrics.h"

#include <stdlib.h>

supn_status supn_errors_of_model(const supn_model *model, const supn_row_list *list,
                                 supn_errors *errors, supn_error *error) {
    const size_t rows = list->count, inputs = model->input_count, outputs = model->output_count;
    supn_evaluator *evaluator;
    SUPN_TRY(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, error));
    double *x = calloc(inputs + outputs + (outputs + 1) * rows, sizeof *x);
    if (!x) {
        supn_evaluator_destroy(evaluator);
        return SUPN_FAIL_MEMORY(error);
    }
    double *y = x + inputs, *truth = y + outputs, *predicted = truth + rows; /* [outputs][rows] */
    for (size_t k = 0; k < rows; k++) {
        for (size_t i = 0; i < inputs; i++)
            x[i] = supn_rows_value(list, i, k);
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        for (size_t q = 0; q < outputs; q++)
            predicted[q * rows + k] = y[q];
    }
    for (size_t q = 0; q < outputs; q++) {
        for (size_t k = 0; k < rows; k++)
            truth[k] = supn_rows_value(list, inputs + q, k);
        errors[q] = supn_errors_measure(rows, truth, predicted + q * rows,
                                        supn_output_mapping(&model->outputs[q]));
    }
    free(x);
    supn_evaluator_destroy(evaluator);
    return SUPN_OK;
}

supn_status supn_errors_on_table(const supn_model *model, const supn_table *table,
                                 supn_errors *errors, supn_error *error) {
    supn_roles roles;
    supn_row_list list = {0};
    supn_status status = supn_roles_of_model(model, table, NULL, &roles, error);
    if (status == SUPN_OK)
        status = supn_rows_gather(&roles, &(supn_data_options){0}, &list, error);
    if (status == SUPN_OK)
        status = supn_errors_of_model(model, &list, errors, error);
    free(list.rows);
    supn_roles_destroy(&roles);
    return status;
}
