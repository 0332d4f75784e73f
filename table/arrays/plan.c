#include "arrays/plan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LISTED_NAMES = 6 };

void supn_plan_doubt(supn_plan *plan, const char *format, ...) {
    if (*plan->doubt.message)
        return;
    va_list arguments;
    va_start(arguments, format);
    supn_error_vformat(&plan->doubt, format, arguments);
    va_end(arguments);
}

supn_status supn_plan_add_column(supn_plan *plan, supn_planned_column column) {
    if (plan->column_count == SUPN_TABLE_MAX_COLUMNS)
        return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT, "%s: a table may have at most %d columns",
                         plan->store->origin, SUPN_TABLE_MAX_COLUMNS);
    supn_planned_column *columns =
        reallocarray(plan->columns, plan->column_count + 1, sizeof *columns);
    if (!columns)
        return SUPN_FAIL_MEMORY(plan->error);
    plan->columns = columns;
    columns[plan->column_count++] = column;
    return SUPN_OK;
}

bool supn_plan_uses(const supn_plan *plan, const supn_array *array) {
    const supn_picks *lists[] = {&plan->inputs, &plan->outputs, &plan->others};
    for (size_t l = 0; l < SUPN_LENGTH(lists); l++)
        for (size_t i = 0; i < lists[l]->count; i++)
            if (lists[l]->at[i].array == array)
                return true;
    return false;
}

const char *supn_pick_name(const supn_pick *pick) {
    return pick->array ? pick->array->path : pick->axis->name;
}

size_t supn_pick_length(const supn_pick *pick) {
    if (pick->array)
        return pick->array->count;
    return pick->axis->count ? pick->axis->count : pick->axis->first == pick->axis->last;
}

void supn_names_add(supn_names *names, const supn_array *array, bool shape) {
    const size_t used = strlen(names->text), room = sizeof names->text - used;
    const char *comma = names->count ? ", " : "";
    if (++names->count == LISTED_NAMES + 1)
        snprintf(names->text + used, room, " and more");
    else if (names->count <= LISTED_NAMES && shape)
        snprintf(names->text + used, room, "%s'%s' (%.60s)", comma, array->path,
                 supn_array_shape(array).text);
    else if (names->count <= LISTED_NAMES)
        snprintf(names->text + used, room, "%s'%s'", comma, array->path);
}
