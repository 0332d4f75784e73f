/* Between the user's units and the ones that the parts work in. */
#include "model.h"

#include <math.h>

const char *supn_transform_name(supn_transform transform) {
    return transform == SUPN_TRANSFORM_LOG ? "log" : "none";
}

/* transform(x) - transform(min), without the cancellation that a narrow range would suffer. */
static double distance(const supn_input *input, double x) {
    if (input->transform == SUPN_TRANSFORM_NONE)
        return x - input->min;
    const double excess = (x - input->min) / input->min;
    return isfinite(excess) && excess > -0.5 ? log1p(excess) : log(x) - log(input->min);
}

double supn_input_slope(const supn_input *input) {
    return 2 / distance(input, input->max);
}

double supn_input_bend(const supn_input *input) {
    return input->transform == SUPN_TRANSFORM_LOG ? 1 / supn_input_slope(input) : 0;
}

double supn_input_to_unit(const supn_input *input, double x) {
    return 2 * (distance(input, x) / distance(input, input->max)) - 1;
}

double supn_input_from_unit(const supn_input *input, double t) {
    if (fabs(t) == 1)
        return t < 0 ? input->min : input->max;
    const double step = (t + 1) / 2 * distance(input, input->max);
    const double x = input->transform == SUPN_TRANSFORM_LOG
                         ? input->min * exp(step / 2) * exp(step / 2)
                         : input->min + step;
    return fabs(t) < 1 ? fmin(x, input->max) : x;
}

double supn_output_to_unit(const supn_output *output, double y) {
    const double transformed = output->transform == SUPN_TRANSFORM_LOG ? log(y) : y;
    return output->scale == 0 ? 0 : (transformed - output->offset) / output->scale;
}

double supn_output_from_unit(const supn_output *output, double v) {
    const double transformed = output->offset + output->scale * v;
    return output->transform == SUPN_TRANSFORM_LOG ? exp(transformed) : transformed;
}
