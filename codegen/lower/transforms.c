/* From the user's x, through the parts, to y and its derivatives at the nearest point of the box.
 */
#include "lower/elementary.h"
#include "lower/jets.h"

#include <math.h>

/* t = slope u + intercept, where u is x - min, or log(prescale x). Either way u is small where the
   range is narrow, and no digits are lost. The prescale is a power of two. */
enum { MIN, MAX, SLOPE, INTERCEPT, PRESCALE, INPUT_TABLES };

static ir_symbol *input_table(const lowering *l, int which) {
    static const char *const names[INPUT_TABLES][2] = {
        {"box_low", "The box."},
        {"box_high", NULL},
        {"x_slope", "Inputs map to t in [-1, 1] as slope u + intercept, where u = x - low."},
        {"x_intercept", NULL},
        {"x_prescale", "For a log input, u = log(prescale x) instead."},
    };
    double *values = ARENA_NEW(l->arena, l->inputs, double);
    for (size_t i = 0; i < l->inputs; i++) {
        const supn_input *input = &l->plan->model->inputs[i];
        const double slope = supn_input_slope(input);
        double row[INPUT_TABLES] = {input->min, input->max, slope, 0, 1};
        if (input->transform == SUPN_TRANSFORM_LOG) {
            const double middle = round((log2(input->min) + log2(input->max)) / 2);
            const double limit = l->module->single ? 126 : 1022;
            row[PRESCALE] = exp2(-fmax(fmin(middle, limit), -limit));
            row[INTERCEPT] = -1 - slope * log(input->min * row[PRESCALE]);
        } else {
            row[INTERCEPT] = -1 + slope * (ir_rounded(l->module, input->min) - input->min);
        }
        values[i] = row[which];
    }
    return lower_table(l, names[which][0], names[which][1], l->inputs, 1, 0, values);
}

ir_symbol *lower_box_table(const lowering *l, bool upper) {
    return input_table(l, upper ? MAX : MIN);
}

static ir_value input_at(const kernel *k, ir_symbol *x, ir_value i) {
    return ir_lanes(k->b, ir_at(k->b, x, ir_mul(k->b, i, ir_index(k->b, k->points))), k->points);
}

ir_value lower_is_outside(const kernel *k, ir_symbol *x, ir_value i) {
    ir_builder *b = k->b;
    ir_value given = input_at(k, x, i);
    ir_value below = ir_less(b, given, ir_at(b, input_table(k->l, MIN), i));
    return ir_or(b, below, ir_less(b, ir_at(b, input_table(k->l, MAX), i), given));
}

/* A distant input's range is at most half its distance from 0. Fast-math must then not turn
   (x - min) slope into x slope - min slope, which would lose digits. The difference is exact and
   its last bit is 0, so a fence leaves it whole. */
static bool is_distant_input(const supn_input *input) {
    return input->transform != SUPN_TRANSFORM_LOG &&
           input->max - input->min <= fmin(fabs(input->min), fabs(input->max)) / 2;
}

/* A distant output's offset dwarfs its scale. Fast-math must then not add the terms of v to the
   offset one by one. The last bit of v, which a fence may clear, is too small to count. */
static bool is_distant_output(const supn_output *output) {
    enum { DWARFS = 16 };
    return fabs(output->offset) > DWARFS * fabs(output->scale);
}

static bool inputs_map_alike(const supn_input *a, const supn_input *b) {
    return a->transform == b->transform && is_distant_input(a) == is_distant_input(b);
}

static bool outputs_map_alike(const supn_output *a, const supn_output *b) {
    return a->transform == b->transform && is_distant_output(a) == is_distant_output(b);
}

/* Input i maps as `like` does. */
static void map_input(const kernel *k, ir_symbol *x, ir_value i, const supn_input *like,
                      ir_symbol *t, const model_jets *result) {
    ir_builder *b = k->b;
    const bool is_log = like->transform == SUPN_TRANSFORM_LOG;
    const supn_outside policy = k->l->plan->options->outside;
    ir_value constants[INPUT_TABLES];
    for (int which = 0; which < INPUT_TABLES; which++)
        constants[which] = ir_at(b, input_table(k->l, which), i);
    ir_value given = input_at(k, x, i);
    ir_value nearest = ir_let(b, "nearest", ir_clamp(b, given, constants[MIN], constants[MAX]));
    if (t) {
        ir_value u = is_log ? lower_log(k, ir_mul(b, nearest, constants[PRESCALE]))
                            : ir_sub(b, nearest, constants[MIN]);
        if (is_distant_input(like))
            u = ir_fence(b, u);
        ir_value unit = ir_fma(b, u, constants[SLOPE], constants[INTERCEPT]);
        if (k->l->plan->coarse_inputs)
            unit = ir_clamp(b, ir_let(b, "unit", unit), ir_real(b, -1), ir_real(b, 1));
        ir_assign(b, ir_at(b, t, i), unit);
    }
    if (result->weight) {
        ir_value weight = is_log ? ir_div(b, constants[SLOPE], nearest) : constants[SLOPE];
        if (policy == SUPN_OUTSIDE_CLAMP)
            weight = ir_apply(b, IR_SELECT, lower_is_outside(k, x, i), ir_real(b, 0), weight);
        ir_assign(b, ir_at(b, result->weight, i), weight);
    }
}

static ir_value is_undefined(const kernel *k, ir_symbol *x, ir_value i) {
    ir_value is_nan = ir_unary(k->b, IR_IS_NAN, input_at(k, x, i));
    const bool strict = k->l->plan->options->outside == SUPN_OUTSIDE_NAN;
    return strict ? ir_or(k->b, is_nan, lower_is_outside(k, x, i)) : is_nan;
}

/* In place, so the higher derivatives, which need the lower ones of v, go first. */
static void map_output(const kernel *k, ir_symbol *jets, ir_value q, const supn_output *like) {
    const bool is_log = like->transform == SUPN_TRANSFORM_LOG;
    const lowering *l = k->l;
    ir_builder *b = k->b;
    double *scales = ARENA_NEW(l->arena, l->outputs, double);
    for (size_t j = 0; j < l->outputs; j++)
        scales[j] = l->plan->model->outputs[j].scale;
    ir_symbol *offset = lower_table(l, "y_offset", "Outputs are offset + scale v, or exp of that.",
                                    l->outputs, 1, 0, l->plan->offsets);
    ir_value scale = ir_at(b, lower_table(l, "y_scale", NULL, l->outputs, 1, 0, scales), q);
    ir_value first = ir_mul(b, q, ir_index(b, jets_size(l, k->order))), y = ir_at(b, jets, first);
    ir_value affine =
        ir_fma(b, is_distant_output(like) ? ir_fence(b, y) : y, scale, ir_at(b, offset, q));
    ir_assign(b, y, is_log ? lower_exp(k, affine) : affine);
    ir_value g[MAX_ORDER + 1] = {y, scale, ir_real(b, 0), ir_real(b, 0)};
    for (int order = 1; order <= k->order && is_log; order++)
        g[order] = ir_let(b, "g", ir_mul(b, g[order - 1], scale));
    for (int order = k->order; order > 0; order--) {
        const component c = jets_open(k, order);
        ir_value place = ir_at(b, jets, ir_add(b, first, c.at));
        ir_assign(b, place, jets_chain(k, &c, g, place, jets, first));
        jets_close(k, &c);
    }
}

model_jets lower_jets(const kernel *k, ir_symbol *x) {
    const lowering *l = k->l;
    const supn_model *model = l->plan->model;
    ir_builder *b = k->b;
    model_jets result = {.poison = ir_variable(b, "undefined", is_undefined(k, x, ir_index(b, 0)))};
    if (l->inputs > 1) {
        ir_value i = ir_range(b, "i", 1, l->inputs);
        ir_assign(b, result.poison, ir_or(b, result.poison, is_undefined(k, x, i)));
        ir_end(b);
    }
    ir_symbol *t = model->part_count ? ir_array(b, "t", ir_reals(k->points), l->inputs) : NULL;
    result.weight = k->order ? ir_array(b, "weight", ir_reals(k->points), l->inputs) : NULL;
    /* One loop serves each run of variables that map alike. */
    for (size_t i = 0, end = 0; i < l->inputs && (t || k->order); i = end) {
        while (end < l->inputs && inputs_map_alike(&model->inputs[end], &model->inputs[i]))
            end++;
        map_input(k, x, ir_range(b, "i", i, end), &model->inputs[i], t, &result);
        ir_end(b);
    }
    result.jets = jets_zeroed(k, "v", k->points, l->outputs);
    if (l->plan->table)
        ir_perform(b, lower_lookup(*k), (ir_value[]){ir_whole(b, t), ir_whole(b, result.jets)});
    for (size_t p = 0; p < model->part_count && !l->plan->table; p++)
        ir_perform(b, lower_part(k, &l->plan->parts[p]),
                   (ir_value[]){ir_whole(b, t), ir_whole(b, result.jets)});
    for (size_t q = 0, end = 0; q < l->outputs; q = end) {
        while (end < l->outputs && outputs_map_alike(&model->outputs[end], &model->outputs[q]))
            end++;
        map_output(k, result.jets, ir_range(b, "q", q, end), &model->outputs[q]);
        ir_end(b);
    }
    return result;
}
