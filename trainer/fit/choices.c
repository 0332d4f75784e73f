/* The words that a fit's options accept, read from the tables that define them. */
#include "errors.h"
#include "families/index_choice.h"
#include "optimizers/optimizers.h"

#include <supn/choices.h>

const char *supn_fit_optimizer_name(size_t position) {
    const supn_optimizer_entry *entry = supn_optimizers_at(position);
    return entry ? entry->optimizer->name : NULL;
}

const char *supn_fit_metric_name(size_t position) {
    return position < SUPN_METRIC_REL_L2 ? supn_metric_name((supn_metric)position) : NULL;
}

/* The sets that follow a rule come first, and then the one that a search grows. */
const char *supn_fit_index_set_name(size_t position) {
    const size_t rules = SUPN_FIT_INDEX_SET_ADAPTIVE - SUPN_FIT_INDEX_SET_TOTAL;
    if (position < rules)
        return supn_index_choice_name((supn_fit_index_set)(SUPN_FIT_INDEX_SET_TOTAL + position));
    return position == rules ? "adaptive" : NULL;
}

const char *supn_fit_transform_name(size_t position) {
    return position < SUPN_TRANSFORM_COUNT ? supn_transform_name((supn_transform)position) : NULL;
}
