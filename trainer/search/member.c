#include "search/member.h"

#include "search/tuning.h"

#include <stdlib.h>
#include <string.h>

size_t supn_member_size(const supn_member *member) {
    return member->trainable->family->parameter_count(&member->shape);
}

double supn_member_work(const supn_member *member) {
    const supn_shape *shape = &member->shape;
    const double weights =
        (double)supn_member_size(member) + (double)member->filler * shape->outputs;
    return WEIGHT_WORK * weights + TANH_WORK * shape->width +
           TERM_WORK * (shape->indices.count + member->filler);
}

supn_status supn_member_reshape(const supn_member *member, const supn_shape *shape,
                                supn_member *result, supn_error *error) {
    *result = *member;
    result->parameters = result->ridge = NULL;
    SUPN_TRY(supn_shape_copy(shape, &result->shape, error));
    const size_t size = supn_member_size(result);
    if (size == 0)
        return SUPN_OK;
    result->parameters = calloc(2 * size, sizeof *result->parameters);
    if (!result->parameters)
        return SUPN_FAIL_MEMORY(error);
    result->ridge = result->parameters + size;
    return SUPN_OK;
}

supn_status supn_member_copy(const supn_member *member, supn_member *copy, supn_error *error) {
    SUPN_TRY(supn_member_reshape(member, &member->shape, copy, error));
    if (copy->parameters)
        memcpy(copy->parameters, member->parameters, 2 * supn_member_size(copy) * sizeof(double));
    return SUPN_OK;
}

void supn_member_replace(supn_member *member, supn_member *successor) {
    supn_member_destroy(member);
    *member = *successor;
    *successor = (supn_member){0};
}

void supn_member_destroy(supn_member *member) {
    supn_shape_destroy(&member->shape);
    free(member->parameters);
    *member = (supn_member){0};
}
