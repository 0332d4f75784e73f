/* From jets at the nearest point of the box to the caller's results, under the outside policy.

   Under linear, y(x) = f(c) + sum_i f_i(c) (x_i - c_i), where c is that point. Its derivatives need
   f to one order more, so a separate function redoes the points that lie outside.

   The outputs' bounds come last, and derivatives are 0 where one holds a value back. */
#include "lower/jets.h"

#include <math.h>

size_t lower_result_count(const lowering *l, int order) {
    return l->outputs * (order >= 1 ? l->inputs : 1) * (order >= 2 ? l->inputs : 1);
}

evaluation lower_parameters(const kernel *k, unsigned rank) {
    static const char *const names[] = {"y", "dydx", "d2ydx2"};
    evaluation e = {.x = ir_array_parameter(k->b, "x", ir_reals(1), rank, false)};
    for (int order = 0; order <= k->order && order <= 2; order++)
        e.results[order] = ir_array_parameter(k->b, names[order], ir_reals(1), rank, true);
    return e;
}

ir_function *lower_in_domain(lowering *l) {
    ir_function *function = ir_find_function(l->module, "in_domain");
    if (function)
        return function;
    const kernel k = {l, ir_begin(l->module, "in_domain", NULL, IR_EXPORTED, NULL), NULL, 1, 1, 0};
    ir_builder *b = k.b;
    ir_symbol *x = ir_array_parameter(b, "x", ir_reals(1), 1, false);
    ir_value zero = ir_index(b, 0);
    ir_value outside = ir_variable(b, "outside", ir_unary(b, IR_IS_NAN, ir_at(b, x, zero)));
    ir_value i = ir_range(b, "i", 0, l->inputs);
    ir_value beyond = lower_is_outside(&k, x, i);
    if (l->inputs > 1)
        beyond = ir_or(b, beyond, ir_unary(b, IR_IS_NAN, ir_at(b, x, i)));
    ir_assign(b, outside, ir_or(b, outside, beyond));
    ir_end(b);
    return ir_finish(b, ir_unary(b, IR_NOT, outside));
}

/* One entry of the results: a derivative by `order` inputs, which is component c of the jet that
   begins at `first`. */
typedef struct entry {
    int order;
    ir_value inputs[2], first, c;
} entry;

/* Beyond a face c stops moving with that input. So the first derivative by such an input is the
   tangent's slope, and a second one vanishes. */
static ir_value extend_entry(const kernel *k, ir_symbol *x, const model_jets *at, ir_symbol *excess,
                             const entry *e) {
    ir_builder *b = k->b;
    ir_value plain = ir_at(b, at->jets, ir_add(b, e->first, e->c));
    ir_value carried = ir_variable(b, "carried", plain);
    ir_value i = ir_range(b, "by", 0, k->l->inputs);
    ir_value slope = ir_at(b, at->jets, ir_add(b, e->first, jets_raise(k, e->order, e->c, i)));
    ir_assign(b, carried, ir_fma(b, slope, ir_at(b, excess, i), carried));
    ir_end(b);
    if (e->order == 0)
        return carried;
    ir_value beyond = lower_is_outside(k, x, e->inputs[0]);
    ir_value once = ir_apply(b, IR_SELECT, beyond, plain, carried);
    if (e->order == 1)
        return once;
    return ir_apply(b, IR_SELECT, lower_is_outside(k, x, e->inputs[1]),
                    ir_apply(b, IR_SELECT, beyond, ir_real(b, 0), plain), once);
}

static bool has_bound(const lowering *l, size_t q, bool upper) {
    const interval *bounds = l->plan->bounds;
    return bounds && isfinite(upper ? bounds[q].high : bounds[q].low);
}

static ir_symbol *bound_table(const lowering *l, bool upper) {
    double *values = ARENA_NEW(l->arena, l->outputs, double);
    for (size_t q = 0; q < l->outputs; q++)
        if (has_bound(l, q, upper))
            values[q] = upper ? l->plan->bounds[q].high : l->plan->bounds[q].low;
    return lower_table(l, upper ? "y_upper" : "y_lower",
                       "The bound on each output that has one on this side.", l->outputs, 1, 0,
                       values);
}

/* The value of output q within its bounds, which are on the same sides as those of output `like`.
   If `held` is not NULL it receives the lanes where a bound applies, or stays NULL without bounds.
   A tangent can be NaN, as infinity times 0, and a maximum would lose that. */
static ir_value bounded(const kernel *k, ir_value q, size_t like, ir_value value, bool is_tangent,
                        ir_value *held) {
    ir_builder *b = k->b;
    for (int upper = 0; upper <= 1; upper++) {
        if (!has_bound(k->l, like, upper))
            continue;
        value = ir_let(b, "unbounded", value);
        ir_value bound = ir_at(b, bound_table(k->l, upper), q);
        ir_value past = upper ? ir_less(b, bound, value) : ir_less(b, value, bound);
        if (held)
            *held = ir_let(b, "held", *held ? ir_or(b, *held, past) : past);
        value = is_tangent ? ir_apply(b, IR_SELECT, past, bound, value)
                           : ir_binary(b, upper ? IR_MIN : IR_MAX, value, bound);
    }
    return value;
}

/* Stores the outputs from..end - 1, which have bounds on the same sides. */
static void store_run(const kernel *k, const evaluation *out, const model_jets *at,
                      ir_symbol *excess, size_t from, size_t end) {
    ir_builder *b = k->b;
    ir_value q = ir_range(b, "q", from, end), position = q, held = NULL;
    entry e = {.first = ir_mul(b, q, ir_index(b, jets_size(k->l, k->order))), .c = ir_index(b, 0)};
    for (;; e.order++) {
        ir_value value = excess ? extend_entry(k, out->x, at, excess, &e)
                                : ir_at(b, at->jets, ir_add(b, e.first, e.c));
        /* The product of two weights can overflow or underflow where the result does not. */
        for (int p = 0; p < e.order; p++)
            value = ir_mul(b, p ? ir_fence(b, value) : value, ir_at(b, at->weight, e.inputs[p]));
        if (e.order == 0)
            value = bounded(k, q, from, value, excess != NULL, out->results[1] ? &held : NULL);
        else if (held)
            value = ir_apply(b, IR_SELECT, held, ir_real(b, 0), value);
        ir_value place =
            ir_at(b, out->results[e.order], ir_mul(b, position, ir_index(b, k->points)));
        ir_assign_poisoned(b, ir_lanes(b, place, k->points), value, at->poison);
        if (e.order == 2 || !out->results[e.order + 1])
            break;
        e.inputs[e.order] = ir_range(b, e.order ? "j" : "i", 0, k->l->inputs);
        e.c = jets_raise(k, e.order, e.c, e.inputs[e.order]);
        position = ir_flat(b, position, k->l->inputs, e.inputs[e.order]);
    }
    for (int p = 0; p <= e.order; p++)
        ir_end(b);
}

/* `excess` is NULL, or holds weight_i (x_i - c_i) to extend the results by. */
static void store_results(const kernel *k, const evaluation *out, const model_jets *at,
                          ir_symbol *excess) {
    const lowering *l = k->l;
    for (size_t q = 0, end = 0; q < l->outputs; q = end) {
        while (end < l->outputs && has_bound(l, end, false) == has_bound(l, q, false) &&
               has_bound(l, end, true) == has_bound(l, q, true))
            end++;
        store_run(k, out, at, excess, q, end);
    }
}

/* The kernel's order is one more than that of the results. */
static void extend(kernel k) {
    const lowering *l = k.l;
    ir_builder *b = k.b;
    k.order--;
    const evaluation e = lower_parameters(&k, 1);
    k.order++;
    const model_jets at = lower_jets(&k, e.x);
    ir_symbol *excess = ir_array(b, "excess", ir_reals(1), l->inputs);
    ir_value i = ir_range(b, "i", 0, l->inputs), x = ir_at(b, e.x, i);
    ir_value nearest = ir_clamp(b, x, ir_at(b, lower_box_table(l, false), i),
                                ir_at(b, lower_box_table(l, true), i));
    ir_value beyond = ir_fence(b, ir_sub(b, x, nearest)); /* x may be far larger than this */
    ir_assign(b, ir_at(b, excess, i), ir_mul(b, beyond, ir_at(b, at.weight, i)));
    ir_end(b);
    store_results(&k, &e, &at, excess);
}

static ir_function *extension(lowering *l, int order) {
    const char *name = kernel_name(&(kernel){.l = l, .order = order}, "extend");
    ir_function *function = ir_find_function(l->module, name);
    if (function)
        return function;
    return lower_one_point(l, name,
                           "Follows the tangent plane from the nearest point of the box out to x.",
                           IR_INTERNAL, order + 1, extend);
}

/* Copies one lane between a kernel's array and a single point's. */
static void copy_lane(const kernel *k, ir_symbol *wide, ir_value lane, ir_symbol *point,
                      bool gather) {
    ir_builder *b = k->b;
    ir_value i = ir_range(b, "i", 0, point->extent[0]);
    ir_value there = ir_at(b, wide, ir_flat(b, i, k->points, lane)), here = ir_at(b, point, i);
    ir_assign(b, gather ? here : there, gather ? there : here);
    ir_end(b);
}

static void extend_outside(const kernel *k, const evaluation *e) {
    ir_builder *b = k->b;
    const bool wide = k->points > 1;
    ir_value lane = ir_range(b, "lane", 0, k->points);
    ir_symbol *arrays[4] = {wide ? ir_array(b, "point", ir_reals(1), k->l->inputs) : e->x};
    if (wide)
        copy_lane(k, e->x, lane, arrays[0], true);
    ir_value arguments[4] = {ir_whole(b, arrays[0])};
    ir_if(b, ir_unary(b, IR_NOT, ir_call(b, lower_in_domain(k->l), arguments)));
    for (int order = 0; order <= k->order; order++) {
        arrays[order + 1] =
            wide ? ir_array(b, "result", ir_reals(1), lower_result_count(k->l, order))
                 : e->results[order];
        arguments[order + 1] = ir_whole(b, arrays[order + 1]);
    }
    ir_perform(b, extension(k->l, k->order), arguments);
    for (int order = 0; order <= k->order && wide; order++)
        copy_lane(k, e->results[order], lane, arrays[order + 1], false);
    ir_end(b);
    ir_end(b);
}

void lower_evaluation(const kernel *k, const evaluation *e) {
    const model_jets at = lower_jets(k, e->x);
    store_results(k, e, &at, NULL);
    if (k->l->plan->options->outside == SUPN_OUTSIDE_LINEAR)
        extend_outside(k, e);
}
