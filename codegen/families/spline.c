/* sum_q += a tensor product of B-splines for each output.

   The coefficients around a point are summed over one input at a time, the last input first. Each
   input but the last is a loop, so the code grows with neither the table nor its 4^D neighbours.
   A block finds all its cells first, and then takes a register of points at a time. */
#include "families/families.h"
#include "lower/bsplines.h"
#include "plan/splines.h"

enum {
    /* The most outputs that are summed side by side, so that they share their reads. */
    GROUP = 4,
    /* A loop is unrolled if all its trips together read no more coefficients than this. */
    UNROLLED_READS = 32,
    /* The components of a jet of the third order in six inputs. */
    MOST_COMPONENTS = 84,
    /* What finding a cell and its B-splines costs for each degree, in multiply-adds, roughly. */
    AXIS_COST = 8,
};

typedef struct spline_plan {
    /* [j_1]...[j_D][outputs], and then SLICE_BYTES zeros, which is more than a slice's length. */
    double *coefficients;
    /* The cell searches in f64, and in f32 too for an f32 plan, which the checks lower in both
       precisions. */
    cell_search searches[2][SUPN_SPLINE_MAX_INPUTS];
} spline_plan;

static void plan_spline(const plan *p, part_plan *part) {
    const supn_shape *shape = &part->part->shape;
    const size_t count = supn_part_parameter_count(part->part), each = count / shape->outputs;
    spline_plan *s = ARENA_NEW(p->arena, 1, spline_plan);
    s->coefficients = ARENA_NEW(p->arena, count + SLICE_BYTES, double);
    for (size_t k = 0; k < count; k++)
        s->coefficients[k % each * shape->outputs + k / each] = part->part->parameters[k];
    part->cost = (double)splines_part_reads(part->part);
    for (size_t i = 0; i < shape->inputs; i++) {
        for (int single = 0; single <= p->single; single++)
            s->searches[single][i] = cells_plan(p->arena, &shape->knots[i], single);
        part->cost += AXIS_COST * shape->knots[i].degree;
    }
    part->details = s;
}

/* A spline at the points in one register, or at one point. Inputs of degree 0 have no axis. */
typedef struct spline {
    const kernel *k;
    size_t outputs, axis_count;
    spline_axis axes[SUPN_SPLINE_MAX_INPUTS];
    size_t strides[SUPN_SPLINE_MAX_INPUTS]; /* between an axis's coefficients */
    ir_symbol *coefficients;
    ir_symbol *bsplines[SUPN_SPLINE_MAX_INPUTS];
    table_rows corner; /* the first coefficient that each point reads */
} spline;

/* One derivative of a sum over the later axes, for a group of outputs. */
typedef struct partial {
    int order;
    size_t inputs[MAX_ORDER]; /* the inputs that it differentiates by, highest first */
    ir_value values[GROUP];
} partial;

typedef struct partials {
    size_t count;
    partial of[MOST_COMPONENTS];
} partials;

/* Adds the inner sums, times B-spline j of an axis and its derivatives, to `sums`. */
static void add_products(const spline *s, size_t axis, ir_value j, const partials *inner,
                         size_t group, partials *sums) {
    ir_builder *b = s->k->b;
    const int highest = bsplines_order(s->k, &s->axes[axis]);
    const size_t span = s->axes[axis].knots->degree + 1;
    partial *sum = sums->of;
    for (const partial *term = inner->of; term < inner->of + inner->count; term++)
        for (int r = 0; r <= highest && r + term->order <= s->k->order; r++, sum++) {
            ir_value weight = ir_at(b, s->bsplines[axis], ir_plus(b, j, (size_t)r * span));
            for (size_t q = 0; q < group; q++)
                ir_assign(b, sum->values[q], ir_fma(b, weight, term->values[q], sum->values[q]));
        }
}

/* Lists the derivatives of the sum over an axis and those after it, in the order in which
   add_products meets them. Beyond the last axis there is only the coefficient itself. */
static partials *list_partials(const spline *s, size_t axis) {
    partials *list = ARENA_NEW(s->k->l->arena, 1, partials);
    list->count = 1;
    for (size_t later = s->axis_count; later-- > axis;) {
        const partials inner = *list;
        const int highest = bsplines_order(s->k, &s->axes[later]);
        list->count = 0;
        for (const partial *term = inner.of; term < inner.of + inner.count; term++)
            for (int r = 0; r <= highest && r + term->order <= s->k->order; r++) {
                partial *raised = &list->of[list->count++];
                *raised = *term;
                while (raised->order < term->order + r)
                    raised->inputs[raised->order++] = s->axes[later].input;
            }
    }
    return list;
}

/* Sums over an axis and those after it, for `group` outputs. The first coefficient lies `offset`
   and `column` beyond the corner. */
static const partials *contract(const spline *s, size_t axis, ir_value offset, size_t column,
                                size_t group) {
    ir_builder *b = s->k->b;
    partials *sums = list_partials(s, axis);
    if (axis == s->axis_count) {
        for (size_t q = 0; q < group; q++)
            sums->of[0].values[q] =
                ir_let(b, "c", rows_read(b, s->coefficients, offset, s->corner, 1, column + q));
        return sums;
    }
    for (size_t c = 0; c < sums->count; c++)
        for (size_t q = 0; q < group; q++)
            sums->of[c].values[q] =
                ir_variable(b, "partial", ir_splat(b, ir_real(b, 0), s->corner.lanes));
    const unsigned span = s->axes[axis].knots->degree + 1;
    if (axis + 1 == s->axis_count) {
        for (size_t j = 0; j < span; j++)
            add_products(s, axis, ir_index(b, j),
                         contract(s, axis + 1, offset, j * s->outputs, group), group, sums);
        return sums;
    }
    size_t reads = group * (size_t)(s->k->order + 1);
    for (size_t later = axis; later < s->axis_count; later++)
        reads *= s->axes[later].knots->degree + 1;
    ir_value j =
        ir_loop(b, "j", ir_index(b, 0), ir_index(b, span), 1, reads <= UNROLLED_READS ? span : 1);
    ir_value moved = ir_let(b, "offset", ir_flat(b, j, s->strides[axis], offset));
    add_products(s, axis, j, contract(s, axis + 1, moved, 0, group), group, sums);
    ir_end(b);
    return sums;
}

/* Sets results[outputs][components][k->points], from `lane` on, for outputs from..end - 1. The
   components that are zero everywhere are left as they are. */
static void store_outputs(const spline *s, size_t from, size_t end, size_t group,
                          ir_symbol *results, ir_value lane) {
    const kernel *k = s->k;
    ir_builder *b = k->b;
    if (from == end)
        return;
    ir_value first = ir_loop(b, "q", ir_index(b, from), ir_index(b, end), group, 1);
    const partials *sums = contract(s, 0, first, 0, group);
    for (const partial *sum = sums->of; sum < sums->of + sums->count; sum++) {
        size_t rising[MAX_ORDER] = {0};
        for (int p = 0; p < sum->order; p++)
            rising[p] = sum->inputs[sum->order - 1 - p];
        ir_value c = ir_index(b, jets_position(k->l, sum->order, rising));
        for (size_t q = 0; q < group; q++) {
            ir_value at = ir_flat(b, ir_plus(b, first, q), jets_size(k->l, k->order), c);
            ir_value place = ir_at(b, results, ir_flat(b, at, k->points, lane));
            ir_assign(b, ir_lanes(b, place, s->corner.lanes), sum->values[q]);
        }
    }
    ir_end(b);
}

/* Higher derivatives have so many components that outputs side by side would swell the code. */
static void store_all_outputs(const spline *s, ir_symbol *results, ir_value lane) {
    const size_t group = s->k->order > 1 ? 1 : GROUP, rest = s->outputs % group;
    store_outputs(s, 0, s->outputs - rest, group, results, lane);
    store_outputs(s, s->outputs - rest, s->outputs, rest, results, lane);
}

/* Rounding can take t a little beyond the end knots, which is far for a narrow cell. */
static ir_value unit_input(const spline *s, ir_symbol *t, size_t axis) {
    ir_builder *b = s->k->b;
    ir_value given = ir_let(b, "given", ir_at(b, t, ir_index(b, s->axes[axis].input)));
    return ir_clamp(b, given, ir_real(b, -1), ir_real(b, 1));
}

static void lower_point(spline *s, ir_symbol *t, ir_symbol *sum) {
    ir_builder *b = s->k->b;
    ir_value corner = ir_index(b, 0);
    for (size_t a = 0; a < s->axis_count; a++) {
        ir_value at = ir_let(b, "unit", unit_input(s, t, a));
        ir_value cell = bsplines_find_cell(s->k, &s->axes[a], at);
        s->bsplines[a] = bsplines_evaluate(s->k, &s->axes[a], (table_rows){cell, 1}, at);
        corner = ir_flat(b, cell, s->strides[a], corner);
    }
    s->corner = (table_rows){ir_let(b, "corner", corner), 1};
    store_all_outputs(s, sum, ir_index(b, 0));
}

static void lower_block(spline *s, ir_symbol *t, ir_symbol *sum) {
    const kernel *k = s->k;
    ir_builder *b = k->b;
    const unsigned points = k->points, lanes = kernel_register_lanes(k);
    ir_value zero = ir_index(b, 0), corner = zero;
    ir_symbol *units[SUPN_SPLINE_MAX_INPUTS], *cells[SUPN_SPLINE_MAX_INPUTS];
    for (size_t a = 0; a < s->axis_count; a++) {
        units[a] = ir_array(b, "units", ir_reals(1), points);
        cells[a] = ir_array(b, "cells", IR_INDEX_TYPE, points);
        ir_assign(b, ir_lanes(b, ir_at(b, units[a], zero), points), unit_input(s, t, a));
    }
    ir_symbol *corners = ir_array(b, "corners", IR_INDEX_TYPE, points);
    ir_value lane = ir_loop(b, "lane", zero, ir_index(b, points), 1, 1);
    for (size_t a = 0; a < s->axis_count; a++) {
        ir_value cell = bsplines_find_cell(k, &s->axes[a], ir_at(b, units[a], lane));
        ir_assign(b, ir_at(b, cells[a], lane), cell);
        corner = ir_flat(b, cell, s->strides[a], corner);
    }
    ir_assign(b, ir_at(b, corners, lane), corner);
    ir_end(b);

    const size_t count = sum->extent[0];
    ir_symbol *found = ir_array(b, "found", ir_reals(1), count * points);
    if (list_partials(s, 0)->count < jets_size(k->l, k->order))
        jets_clear(k, found);
    lane = ir_loop(b, "lane", zero, ir_index(b, points), lanes, 1);
    for (size_t a = 0; a < s->axis_count; a++)
        s->bsplines[a] =
            bsplines_evaluate(k, &s->axes[a], (table_rows){ir_at(b, cells[a], lane), lanes},
                              ir_lanes(b, ir_at(b, units[a], lane), lanes));
    s->corner = (table_rows){ir_at(b, corners, lane), lanes};
    store_all_outputs(s, found, lane);
    ir_end(b);
    ir_value c = ir_range(b, "c", 0, count);
    ir_assign(b, ir_at(b, sum, c),
              ir_lanes(b, ir_at(b, found, ir_mul(b, c, ir_index(b, points))), points));
    ir_end(b);
}

static void lower(const kernel *k, const part_plan *part, ir_symbol *t, ir_symbol *sum) {
    const lowering *l = k->l;
    const supn_shape *shape = &part->part->shape;
    const spline_plan *planned = part->details;
    size_t stride = supn_part_parameter_count(part->part);
    spline s = {.k = k, .outputs = shape->outputs};
    s.coefficients =
        lower_table(l, arena_printf(l->arena, "%s_coefficients", part->name),
                    "A spline's coefficients. The output varies fastest, and then the last input.",
                    stride + ir_slice_length(l->module), 1, 0, planned->coefficients);
    for (size_t i = 0; i < shape->inputs; i++) {
        stride /= supn_knots_splines(&shape->knots[i]);
        if (shape->knots[i].degree == 0)
            continue;
        s.strides[s.axis_count] = stride;
        s.axes[s.axis_count++] =
            (spline_axis){i, &shape->knots[i], &planned->searches[l->module->single][i],
                          arena_printf(l->arena, "%s_x%zu", part->name, i + 1)};
    }
    (k->points > 1 ? lower_block : lower_point)(&s, t, sum);
}

static const char formula[] =
    "the sum over k1, k2, ... of coefficients[k1][k2]...[j] B[k1](t1) B[k2](t2) ... The B are each "
    "input's B-splines on the knots in the model file, where the end knots count degree + 1 times.";

const family_compiler spline_compiler = {.family = &supn_family_spline,
                                         .plan = plan_spline,
                                         .lower = lower,
                                         .form = FORM_PIECEWISE,
                                         .formula = formula,
                                         .steepness = steepness_of_spline};
