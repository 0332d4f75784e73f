/* The error for a plan with a doubt, which ends with the command that gives that plan. */
#include "arrays/plan.h"
#include "shell.h"

#include <stdlib.h>
#include <string.h>

enum { SUGGESTED_OUTPUTS = 4 };

static void append_flag(supn_text *command, const char *flag, supn_text *value) {
    if (value->length) {
        supn_text_printf(command, " %s", flag);
        supn_shell_append(command, value->data);
    }
    command->failed |= value->failed;
    value->length = 0;
}

/* A dimension without an axis is given one that counts its levels, under the name that the file has
   for the dimension, if that is a plain one. */
static void append_counter(const supn_plan *plan, size_t d, supn_text *text) {
    const char *name = plan->grid.names[d];
    if (name && *name && !strpbrk(name, "=,/ "))
        supn_text_puts(text, name);
    else
        supn_text_printf(text, "axis%zu", d + 1);
}

/* Appends to `names` each input's name, and to `axes` the flags that give those not in the file. */
static void describe_inputs(const supn_plan *plan, supn_text *names, supn_text *axes) {
    const supn_pick *pick = plan->inputs.at, *end = pick + plan->inputs.count;
    supn_text value = {0};
    for (size_t d = 0; d < plan->grid.rank || pick < end;) {
        if (d < plan->grid.rank && !plan->bare[d]) {
            d++;
            continue;
        }
        supn_text_puts(names, names->length ? "," : "");
        if (d < plan->grid.rank && (pick == end || pick->dimension > d)) {
            append_counter(plan, d, names);
            append_counter(plan, d, &value);
            supn_text_printf(&value, "=1:%zu", plan->grid.lengths[d++]);
        } else {
            supn_text_puts(names, supn_pick_name(pick));
            supn_text_puts(&value, pick->axis ? pick->axis->text : "");
            pick++;
        }
        append_flag(axes, "--axis", &value);
    }
    free(value.data);
}

supn_status supn_plan_ask(const supn_plan *plan) {
    const char *origin = plan->store->origin;
    supn_text command = {0}, value = {0}, axes = {0};
    supn_text_puts(&command, "supn table");
    supn_shell_append(&command, strcmp(origin, "standard input") == 0 ? "-" : origin);
    describe_inputs(plan, &value, &axes);
    const bool lone = plan->store->lone && plan->store->count == 1;
    if (lone) /* the order of --axis is enough */
        value.length = 0;
    append_flag(&command, "--inputs", &value);
    for (size_t q = 0; !lone && q < plan->outputs.count && q < SUGGESTED_OUTPUTS; q++)
        supn_text_printf(&value, "%s%s", q ? "," : "", plan->outputs.at[q].array->path);
    append_flag(&command, "--outputs", &value);
    const supn_status status =
        command.failed || axes.failed
            ? SUPN_FAIL_MEMORY(plan->error)
            : SUPN_FAIL(plan->error, SUPN_ERROR_INPUT, "%s: %.500s. For example: %s%s", origin,
                        plan->doubt.message, command.data, axes.data ? axes.data : "");
    free(command.data);
    free(value.data);
    free(axes.data);
    return status;
}
