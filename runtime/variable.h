/* A model's inputs and outputs, and how they pass between the user's units and the scaled ones in
   which the parts work. An input x becomes t in [-1, 1], and a scaled value v becomes an output y.
 */
#ifndef SUPN_RUNTIME_VARIABLE_H
#define SUPN_RUNTIME_VARIABLE_H

#include "transform.h"

/* t = 2 (g(x) - g(min)) / (g(max) - g(min)) - 1 */
typedef struct supn_input {
    char *name;
    double min, max; /* in the user's units; min < max */
    supn_transform transform;
    double transform_scale; /* positive, if the transform has a scale */
} supn_input;

enum { SUPN_BOUNDS_VERSION = 2 }; /* the first version of the model file that has bounds */

/* g(y) = offset + scale v */
typedef struct supn_output {
    char *name;
    supn_transform transform;
    double offset, scale;
    double transform_scale; /* positive, if the transform has a scale */
    /* Bounds on y, in the user's units. They apply last, after any extension beyond the box. Where
     * one holds y back, the derivatives are 0. */
    bool has_lower, has_upper;
    double lower, upper;
} supn_output;

static inline supn_mapping supn_input_mapping(const supn_input *input) {
    return (supn_mapping){input->transform, input->transform_scale};
}

static inline supn_mapping supn_output_mapping(const supn_output *output) {
    return (supn_mapping){output->transform, output->transform_scale};
}

/* These take x to t, and t back to x. */
double supn_input_to_unit(const supn_input *input, double x);
double supn_input_from_unit(const supn_input *input, double t);
/* dt / dg, which is negative for a transform that falls. */
double supn_input_slope(const supn_input *input);

/* These take y to v, and v back to y. They leave the bounds out. */
double supn_output_to_unit(const supn_output *output, double y);
double supn_output_from_unit(const supn_output *output, double v);

/* The nearest value to y within the bounds. NaN stays NaN. */
double supn_output_bound(const supn_output *output, double y);

/* These refuse a variable that cannot be evaluated. The caller adds its place to the message. */
supn_status supn_input_check(const supn_input *input, supn_error *error);
supn_status supn_output_check(const supn_output *output, supn_error *error);

#endif
