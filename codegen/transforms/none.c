/* The identity. An input's u is x - min. */
#include "transforms/transforms.h"

#include <float.h>

static input_line line(const ir_module *module, const supn_input *input) {
    const double slope = supn_input_slope(input);
    return (input_line){slope, -1 + slope * (ir_rounded(module, input->min) - input->min)};
}

static ir_value lower_input(const transform_site *at, ir_value x, ir_value *weight) {
    ir_builder *b = at->k->b;
    if (weight)
        *weight = at->factor;
    return ir_sub(b, x, ir_at(b, lower_box_table(at->k->l, false), at->index));
}

static ir_value lower_output(const transform_site *at, ir_value u, ir_value *rate) {
    *rate = at->factor;
    return u;
}

static void lower_derivatives(const transform_site *at, ir_value rate, ir_value *g) {
    g[1] = rate;
    g[2] = g[3] = ir_real(at->k->b, 0);
}

static double allowance(interval u, double tolerance) {
    return tolerance * (u.high - u.low);
}

const transform_compiler none_compiler = {
    .line = line,
    .lower_input = lower_input,
    .headroom = 1,
    .lower_output = lower_output,
    .lower_derivatives = lower_derivatives,
    .allowance = allowance,
    .single_sizes = {0, FLT_MAX},
    .is_identity = true,
};
