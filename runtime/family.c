/* The wording of sizes that several families share. */
#include "family.h"

void supn_shape_describe_terms(const supn_shape *shape, supn_text *line) {
    const supn_index_set *set = &shape->indices;
    supn_text_printf(line, "terms %zu, degree", set->count);
    for (size_t d = 0; d < set->dimension; d++)
        supn_text_printf(line, "%s%u", d ? " x " : " ", supn_index_set_max_degree(set, d));
}

void supn_shape_describe_layers(const supn_shape *shape, supn_text *line) {
    supn_text_printf(line, "width %zu, depth %zu", shape->width, shape->depth);
}
