#include "variable.h"

#include <math.h>

/* g(x) - g(min) */
static double distance(const supn_input *input, double x) {
    return supn_transform_methods_of(input->transform)
        ->distance(x, input->min, input->transform_scale);
}

double supn_input_slope(const supn_input *input) {
    return 2 / distance(input, input->max);
}

double supn_input_to_unit(const supn_input *input, double x) {
    return 2 * (distance(input, x) / distance(input, input->max)) - 1;
}

double supn_input_from_unit(const supn_input *input, double t) {
    if (fabs(t) == 1)
        return t < 0 ? input->min : input->max;
    const double step = (t + 1) / 2 * distance(input, input->max);
    const double x = supn_transform_methods_of(input->transform)
                         ->advance(input->min, step, input->transform_scale);
    return fabs(t) < 1 ? fmin(fmax(x, input->min), input->max) : x;
}

double supn_output_to_unit(const supn_output *output, double y) {
    const double transformed = supn_mapping_forward(supn_output_mapping(output), y);
    return output->scale == 0 ? 0 : (transformed - output->offset) / output->scale;
}

double supn_output_from_unit(const supn_output *output, double v) {
    return supn_mapping_inverse(supn_output_mapping(output), output->offset + output->scale * v);
}

double supn_output_bound(const supn_output *output, double y) {
    if (output->has_lower && y < output->lower)
        return output->lower;
    return output->has_upper && y > output->upper ? output->upper : y;
}

static supn_status check_scale(supn_mapping mapping, supn_error *error) {
    if (supn_transform_methods_of(mapping.transform)->has_scale &&
        !(isnormal(mapping.scale) && mapping.scale > 0))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s needs a positive \"transform_scale\"",
                         supn_transform_name(mapping.transform));
    return SUPN_OK;
}

supn_status supn_input_check(const supn_input *input, supn_error *error) {
    const supn_transform_methods *methods = supn_transform_methods_of(input->transform);
    SUPN_TRY(check_scale(supn_input_mapping(input), error));
    if (!methods->admits(input->min, input->max))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "a %s input needs %s", methods->name,
                         methods->requirement);
    if (!(input->min < input->max))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "\"min\" is not below \"max\"");
    if (!isnormal(supn_input_slope(input)))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "the range is too wide or too narrow for a double");
    return SUPN_OK;
}

supn_status supn_output_check(const supn_output *output, supn_error *error) {
    if (!isfinite(output->offset) || !isfinite(output->scale))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the offset or scale is not finite");
    if ((output->has_lower && !isfinite(output->lower)) ||
        (output->has_upper && !isfinite(output->upper)))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "a bound is not finite");
    if (output->has_lower && output->has_upper && output->lower > output->upper)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "\"lower\" is above \"upper\"");
    return check_scale(supn_output_mapping(output), error);
}
