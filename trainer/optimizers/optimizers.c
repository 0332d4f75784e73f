#include "optimizers/optimizers.h"

#include "choice.h"

static const supn_optimizer_entry entries[] = {
    {.optimizer = &supn_optimizer_lm, .iterations = 1000, .patience = 150},
};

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
