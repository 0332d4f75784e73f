#include "families/families.h"

#include "choice.h"
#include "families/spline.h"

static const supn_family_entry entries[] = {
    {&supn_family_supn, &supn_trainable_supn, .has_width = true, .has_indices = true,
     .kinds = SUPN_KIND_SUPN | SUPN_KIND_POLYNOMIAL | SUPN_KIND_CONSTRUCTIVE},
    {&supn_family_poly, &supn_trainable_poly, .has_indices = true, .linear = true},
    {&supn_family_mlp, &supn_trainable_mlp, .has_width = true, .depth = 2},
    {&supn_family_kan, &supn_trainable_kan, .has_width = true, .depth = 1},
    {&supn_family_gated, &supn_trainable_gated, .has_width = true, .has_indices = true,
     .kinds = SUPN_KIND_GATED},
    {&supn_family_spline, .predict = supn_spline_predict, .kinds = SUPN_KIND_SPLINE},
};

const supn_family_entry *supn_families_at(size_t position) {
    return position < SUPN_LENGTH(entries) ? &entries[position] : NULL;
}

supn_status supn_families_find(const char *name, const supn_family_entry **entry,
                               supn_error *error) {
    const char *names[SUPN_LENGTH(entries)];
    for (size_t i = 0; i < SUPN_LENGTH(entries); i++)
        names[i] = entries[i].family->name;
    size_t position = 0;
    SUPN_TRY(supn_choose("family", name, names, SUPN_LENGTH(names), &position, error));
    *entry = &entries[position];
    return SUPN_OK;
}
