/* From the user's tables to the rows that a comparison measures or trains on. */
#include "compare/compare.h"
#include "data/dataset.h"
#include "metadata.h"
#include "table.h"
#include "trust/fills.h"

#include <stdlib.h>

static supn_status copy_rows(const supn_row_list *list, supn_compared_rows *rows,
                             supn_error *error) {
    rows->count = list->count;
    rows->lines = calloc(list->count, sizeof *rows->lines);
    if (!rows->lines)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < list->count; k++)
        rows->lines[k] = supn_table_row_line(list->roles->columns->table, list->rows[k]);
    return supn_rows_to_table(list, &rows->table, error);
}

supn_status supn_compare_gather_held_out(const supn_table *table, const supn_fit_options *fit,
                                         supn_compared_rows *rows, supn_error *error) {
    supn_fit_options quiet;
    supn_fit_options_init(&quiet, sizeof quiet);
    SUPN_TRY(supn_options_adopt(&quiet, sizeof quiet, fit, error));
    quiet.message = NULL;
    const supn_data_options options = supn_data_options_of(&quiet);
    supn_dataset data = {0};
    supn_status status = supn_dataset_create(table, &options, &data, error);
    if (status == SUPN_OK)
        status = copy_rows(supn_dataset_measured_rows(&data), rows, error);
    supn_dataset_destroy(&data);
    return status;
}

/* Training rows keep their weights: the column named, or else the one that the model's provenance
 * names, or else one that supn_fit would find. */
static supn_status find_weights(const supn_comparison *comparison, const supn_table *table,
                                supn_roles *roles, supn_error *error) {
    const char *name = comparison->options.weights;
    const char *recorded = supn_metadata_provenance(comparison->first).weights;
    size_t column;
    if (!name && recorded &&
        supn_table_find_variable(table, recorded,
                                 supn_table_name_has_twin(comparison->first, recorded), &column,
                                 NULL) == SUPN_OK)
        name = recorded;
    const supn_status status = supn_table_find(table, name ? name : "weight", &column, error);
    if (status != SUPN_OK)
        return name ? status : SUPN_OK;
    const double *values = supn_table_column_values(table, column);
    const size_t variables = roles->inputs + roles->outputs;
    roles->weighted = name || supn_roles_holds_weights(table, column);
    for (size_t i = 0; !name && i < variables; i++)
        roles->weighted &= roles->columns[i].values != values;
    roles->columns[variables] = (supn_role){
        .table = table, .name = supn_table_column_name(table, column), .values = values};
    return supn_roles_check_distinct(roles, error);
}

typedef struct relay {
    supn_comparison *comparison;
    supn_status status;
    supn_error *error;
} relay;

static void pass_on(supn_fit_message kind, const char *line, void *context) {
    relay *to = context;
    if (to->status == SUPN_OK)
        to->status = supn_compare_say(to->comparison, kind, to->error, "%s", line);
}

supn_status supn_compare_gather(supn_comparison *comparison, const supn_table *table,
                                const supn_table *outputs_from, bool training,
                                supn_compared_rows *rows, supn_error *error) {
    supn_roles roles;
    supn_row_list list = {0};
    relay to = {.comparison = comparison, .error = error};
    const supn_data_options relayed = {.reporter = {.message = pass_on, .context = &to}};
    supn_status status = supn_roles_of_model(comparison->first, table, outputs_from, &roles, error);
    if (status == SUPN_OK && training)
        status = find_weights(comparison, table, &roles, error);
    if (status == SUPN_OK)
        status = supn_rows_gather(&roles, &relayed, &list, error);
    if (status == SUPN_OK)
        status = supn_fills_warn(&list, &relayed.reporter, error);
    if (status == SUPN_OK)
        status = to.status == SUPN_OK ? copy_rows(&list, rows, error) : to.status;
    free(list.rows);
    supn_roles_destroy(&roles);
    return status;
}

void supn_compare_rows_destroy(supn_compared_rows *rows) {
    supn_table_destroy(rows->table);
    free(rows->lines);
}
