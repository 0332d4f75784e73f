#include "fit/identity.h"

#include "hash.h"

#include <string.h>

static uint64_t hash_data(const supn_dataset *data) {
    const supn_samples *const sets[] = {&data->training, &data->validation, &data->test};
    uint64_t hash = 0;
    for (size_t s = 0; s < SUPN_LENGTH(sets); s++) {
        const size_t column = sets[s]->rows * sizeof(double);
        hash = supn_hash_bytes(hash, sets[s]->t, sets[s]->inputs * column);
        hash = supn_hash_bytes(hash, sets[s]->v, sets[s]->outputs * column);
        hash = supn_hash_bytes(hash, sets[s]->weights, column);
    }
    const supn_model *model = data->model;
    for (size_t i = 0; i < model->input_count; i++) {
        const double box[] = {model->inputs[i].min, model->inputs[i].max};
        hash = supn_hash_bytes(hash, box, sizeof box);
    }
    for (size_t q = 0; q < model->output_count; q++) {
        const double scaling[] = {model->outputs[q].offset, model->outputs[q].scale};
        hash = supn_hash_bytes(hash, scaling, sizeof scaling);
    }
    return hash;
}

static uint64_t hash_options(const supn_fit_options *options) {
    const double numbers[] = {options->width,          options->depth,       options->degree,
                              options->index_set,      options->parameters,  options->tolerance,
                              options->iterations > 0, options->log != NULL, options->seconds > 0};
    const char *const names[] = {options->family, options->optimizer, options->init,
                                 options->metric};
    uint64_t hash = supn_hash_bytes(options->seed, numbers, sizeof numbers);
    for (size_t i = 0; i < SUPN_LENGTH(names); i++)
        hash = supn_hash_bytes(hash, names[i], names[i] ? strlen(names[i]) : 0);
    return hash;
}

supn_identity supn_identity_of(const supn_dataset *data, const supn_fit_options *options) {
    return (supn_identity){hash_data(data), hash_options(options)};
}
