#include "families/families.h"

#include "choice.h"

static const supn_family_entry entries[] = {
    {.trainable = &supn_trainable_supn,
     .has_width = true,
     .has_indices = true,
     .searched = true,
     .constructive = true},
    {.trainable = &supn_trainable_gated, .has_width = true, .has_indices = true},
    {.trainable = &supn_trainable_poly, .has_indices = true, .linear = true},
    {.trainable = &supn_trainable_mlp, .has_width = true, .depth = 2},
    {.trainable = &supn_trainable_kan, .has_width = true, .depth = 1},
};

const supn_family_entry *supn_families_at(size_t position) {
    return position < SUPN_LENGTH(entries) ? &entries[position] : NULL;
}

supn_status supn_families_find(const char *name, const supn_family_entry **entry,
                               supn_error *error) {
    const char *names[SUPN_LENGTH(entries)];
    for (size_t i = 0; i < SUPN_LENGTH(entries); i++)
        names[i] = entries[i].trainable->family->name;
    size_t position = 0;
    SUPN_TRY(supn_choose("family", name, names, SUPN_LENGTH(names), &position, error));
    *entry = &entries[position];
    return SUPN_OK;
}
