#include "data/lineup.h"

#include <stdio.h>

supn_lineup supn_lineup_of(size_t inputs, size_t outputs, bool weighted) {
    supn_lineup lineup = {0};
    snprintf(lineup.inputs, sizeof lineup.inputs, "1-%zu", inputs);
    snprintf(lineup.outputs, sizeof lineup.outputs, "%zu-%zu", inputs + 1, inputs + outputs);
    if (weighted)
        snprintf(lineup.weights, sizeof lineup.weights, "%zu", inputs + outputs + 1);
    return lineup;
}

void supn_lineup_add_transform(supn_lineup *lineup, size_t column, supn_mapping mapping) {
    const supn_transform_methods *methods = supn_transform_methods_of(mapping.transform);
    supn_text *list = &lineup->transforms;
    supn_text_printf(list, "%s%zu=%s", list->length ? "," : "", column + 1, methods->name);
    if (methods->has_scale)
        supn_text_printf(list, ":%s", supn_number_format(mapping.scale).text);
}

supn_status supn_lineup_apply(const supn_lineup *lineup, supn_fit_options *options,
                              supn_error *error) {
    options->inputs = lineup->inputs;
    options->outputs = lineup->outputs;
    options->weights = *lineup->weights ? lineup->weights : NULL;
    options->log = "none";
    options->transform = lineup->transforms.data;
    options->outputs_from = NULL;
    return lineup->transforms.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}
