#include "optimizers/optimizers.h"

#include "choice.h"

static const supn_optimizer_entry entries[] = {
    {.optimizer = &supn_optimizer_lm, .iterations = 3000, .patience = 600},
    {.optimizer = &supn_optimizer_trust_region, .iterations = 1000, .kaiming = true},
    {.optimizer = &supn_optimizer_adam, .iterations = 20000, .patience = 4000},
    {.optimizer = &supn_optimizer_lbfgs, .iterations = 10000, .patience = 1000},
};

const supn_optimizer_entry *supn_optimizers_at(size_t position) {
    return position < SUPN_LENGTH(entries) ? &entries[position] : NULL;
}

supn_status supn_optimizers_find(const char *name, const supn_optimizer_entry **entry,
                                 supn_error *error) {
    const char *names[SUPN_LENGTH(entries)];
    for (size_t i = 0; i < SUPN_LENGTH(entries); i++)
        names[i] = entries[i].optimizer->name;
    size_t position = 0;
    SUPN_TRY(supn_choose("optimizer", name, names, SUPN_LENGTH(names), &position, error));
    *entry = &entries[position];
    return SUPN_OK;
}
