/* From the user's tables to the rows that a comparison measures or trains on. */
#include "data/rows.h"
#include "compare/compare.h"
#include "metadata.h"
#include "table.h"
#include "trust/fills.h"

#include <stdlib.h>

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
                                const supn_table *outputs_from, unsigned how,
                                supn_compared_rows *rows, supn_error *error) {
    supn_roles roles;
    supn_row_list list = {0};
    relay to = {.comparison = comparison, .error = error};
    const supn_data_options relayed = {
        .reporter = {.message = how & SUPN_GATHER_QUIETLY ? NULL : pass_on, .context = &to}};
    supn_status status = supn_roles_of_model(comparison->first, table, outputs_from, &roles, error);
    if (status == SUPN_OK && how & SUPN_GATHER_WEIGHTS)
        status = find_weights(comparison, table, &roles, error);
    if (status == SUPN_OK)
        status = supn_rows_gather(&roles, &relayed, &list, error);
    if (status == SUPN_OK && !(how & SUPN_GATHER_QUIETLY))
        status = supn_fills_warn(&list, &relayed.reporter, error);
    if (status == SUPN_OK)
        status = to.status == SUPN_OK ? supn_rows_to_table(&list, &rows->table, error) : to.status;
    rows->count = list.count;
    free(list.rows);
    supn_roles_destroy(&roles);
    return status;
}

/* All the rows and columns of a gathered table. The caller frees the list's rows and the roles'
   columns either way. */
static bool list_all(const supn_table *table, size_t inputs, supn_roles *roles,
                     supn_row_list *list) {
    const size_t count = supn_table_row_count(table), width = supn_table_column_count(table);
    *roles = (supn_roles){.inputs = inputs,
                          .outputs = width - inputs,
                          .columns = calloc(width, sizeof *roles->columns)};
    *list = (supn_row_list){roles, count, calloc(count, sizeof *list->rows)};
    if (!roles->columns || !list->rows)
        return false;
    for (size_t c = 0; c < width; c++)
        roles->columns[c] = (supn_role){.table = table,
                                        .name = supn_table_column_name(table, c),
                                        .values = supn_table_column_values(table, c)};
    for (size_t k = 0; k < count; k++)
        list->rows[k] = k;
    return true;
}

static int by_hash(const void *left, const void *right) {
    const supn_point *a = left, *b = right;
    return (a->hash > b->hash) - (a->hash < b->hash);
}

supn_status supn_compare_other_rows(const supn_comparison *comparison, const supn_table *gathered,
                                    supn_table **others, supn_error *error) {
    const size_t inputs = comparison->first->input_count;
    supn_roles held_roles = {0}, roles = {0};
    supn_row_list held = {0}, list = {0};
    supn_point *points = calloc(comparison->rows.count, sizeof *points);
    const bool ready = points && list_all(comparison->rows.table, inputs, &held_roles, &held) &&
                       list_all(gathered, inputs, &roles, &list);
    supn_status status = ready ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    *others = NULL;
    if (ready) {
        supn_rows_by_point(&held, points);
        size_t kept = 0;
        for (size_t k = 0; k < list.count; k++)
            if (!bsearch(&(supn_point){.hash = supn_rows_hash(&list, k)}, points, held.count,
                         sizeof *points, by_hash))
                list.rows[kept++] = k;
        list.count = kept;
        if (kept)
            status = supn_rows_to_table(&list, others, error);
    }
    free(points);
    free(held.rows);
    free(list.rows);
    free(held_roles.columns);
    free(roles.columns);
    return status;
}
