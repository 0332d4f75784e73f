#include "families/index_choice.h"

#include "choice.h"

/* In the order of supn_fit_index_set, from SUPN_FIT_INDEX_SET_TOTAL on. */
static const char *const names[] = {"total", "hyperbolic", "tensor"};
static const supn_index_rule rules[] = {SUPN_INDEX_RULE_TOTAL, SUPN_INDEX_RULE_HYPERBOLIC,
                                        SUPN_INDEX_RULE_TENSOR};

static size_t position_of(supn_fit_index_set choice) {
    const size_t position = (size_t)choice - SUPN_FIT_INDEX_SET_TOTAL;
    return position < SUPN_LENGTH(names) ? position : 0;
}

supn_status supn_index_choice_find(const char *name, supn_fit_index_set *choice,
                                   supn_error *error) {
    size_t position = 0;
    SUPN_TRY(supn_choose("index set", name, names, SUPN_LENGTH(names), &position, error));
    *choice = (supn_fit_index_set)(SUPN_FIT_INDEX_SET_TOTAL + position);
    return SUPN_OK;
}

supn_index_rule supn_index_choice_rule(supn_fit_index_set choice) {
    return rules[position_of(choice)];
}

const char *supn_index_choice_name(supn_fit_index_set choice) {
    return names[position_of(choice)];
}
