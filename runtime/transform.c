#include "transform.h"

#include "choice.h"

static const supn_transform_methods *const methods[SUPN_TRANSFORM_COUNT] = {
    [SUPN_TRANSFORM_NONE] = &supn_transform_none,
    [SUPN_TRANSFORM_LOG] = &supn_transform_log,
    [SUPN_TRANSFORM_ASINH] = &supn_transform_asinh,
    [SUPN_TRANSFORM_RECIPROCAL] = &supn_transform_reciprocal,
};

const supn_transform_methods *supn_transform_methods_of(supn_transform transform) {
    return methods[transform];
}

const char *supn_transform_name(supn_transform transform) {
    return methods[transform]->name;
}

supn_status supn_transform_find(const char *name, supn_transform *transform, supn_error *error) {
    const char *names[SUPN_TRANSFORM_COUNT];
    for (size_t k = 0; k < SUPN_TRANSFORM_COUNT; k++)
        names[k] = methods[k]->name;
    size_t position = 0;
    SUPN_TRY(supn_choose("transform", name, names, SUPN_TRANSFORM_COUNT, &position, error));
    *transform = (supn_transform)position;
    return SUPN_OK;
}

double supn_mapping_forward(supn_mapping mapping, double x) {
    return methods[mapping.transform]->forward(x, mapping.scale);
}

double supn_mapping_inverse(supn_mapping mapping, double u) {
    return methods[mapping.transform]->inverse(u, mapping.scale);
}

supn_stretch supn_mapping_stretch(supn_mapping mapping, double x) {
    return methods[mapping.transform]->stretch(x, mapping.scale);
}

bool supn_mapping_admits(supn_mapping mapping, double min, double max) {
    return methods[mapping.transform]->admits(min, max);
}
