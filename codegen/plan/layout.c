#include "plan/layout.h"

#include "ir/ir.h"
#include "transforms/transforms.h"

#include <float.h>
#include <math.h>

enum {
    /* How far in t, in epsilons, rounding may put a point or a knot from where it belongs. */
    SLACK = 8,
    /* A lattice has at most so many steps for each cell, or FEW_STEPS if that is more. */
    STEPS_PER_CELL = 8,
    FEW_STEPS = 512,
    /* A spline in one input takes powers if it has no more outputs than this. With more, describing
       the cells once takes less room. */
    POWERS_OUTPUTS = 2,
};
/* The fraction of the budget that the axes may spend. The coefficients get the rest. */
static const double AXES_FRACTION = 0.5;
/* The fraction by which the coefficients may grow to make an axis even. */
static const double EVEN_GROWTH = 0.25;
/* The relative error of a number packed in 32 bits, and how many times that a packed description
   can move a spline, in units of the difference between neighbouring coefficients. */
static const double PACKING_ERROR = 0x1p-21, DESCRIPTION_GAIN = 12;
/* In f32 the coefficient of a cube could overflow in a cell narrower than this. */
static const double POWERS_SINGLE_WIDTH = 1e-9;
/* In f64, an input without a transform maps to t with less error than this. */
static const double LINEAR_MARGIN = 0x1p-47;

typedef struct planner {
    const supn_input *inputs;
    arena *arena;
    const supn_shape *shape;
    spline_layout *layout;
    bool single;
    int order;     /* of the derivatives that the code works out */
    double slack;  /* in t */
    double budget; /* for the error of values */
} planner;

/* Bounds that the model's coefficients give along one input. */
typedef struct variation {
    double step;  /* between neighbouring coefficients */
    double slope; /* of the spline */
} variation;

static double narrowest_cell(const supn_knots *knots) {
    double width = 2;
    for (size_t k = 1; k < knots->count; k++)
        width = fmin(width, knots->at[k] - knots->at[k - 1]);
    return width;
}

static variation vary(const supn_part *part, size_t input) {
    const supn_knots *knots = &part->shape.knots[input];
    const size_t n = supn_knots_splines(knots), degree = knots->degree;
    const size_t count = supn_part_parameter_count(part);
    size_t stride = 1;
    for (size_t i = input + 1; i < part->shape.inputs; i++)
        stride *= supn_knots_splines(&part->shape.knots[i]);
    variation v = {0};
    for (size_t first = 0, j = 0; first < count; first += stride, j = (j + 1) % n) {
        if (j == 0)
            continue;
        double step = 0;
        for (const double *c = part->parameters + first; c < part->parameters + first + stride; c++)
            step = fmax(step, fabs(*c - *(c - stride)));
        const double run = knots->at[j < knots->count ? j : knots->count - 1] -
                           knots->at[j > degree ? j - degree : 0];
        v = (variation){fmax(v.step, step), fmax(v.slope, (double)degree * step / run)};
    }
    return v;
}

/* What one axis may still spend. A knot stays where it is if a derivative jumps there. */
static double axis_budget(const planner *s, const axis_plan *axis) {
    const double each = AXES_FRACTION * s->budget / (double)s->layout->axis_count;
    return s->order < (int)axis->degree ? each : 0;
}

/* Takes the coefficients to the axis's own basis. They had `before` along it. */
static void change_basis(const planner *s, const axis_plan *axis, size_t before,
                         const axis_blend *blends) {
    spline_layout *layout = s->layout;
    const size_t inner = axis->stride, outer = layout->count / (before * inner);
    layout->count = outer * axis->count * inner;
    double *changed = ARENA_NEW(s->arena, layout->count, double), *to = changed;
    for (size_t o = 0; o < outer; o++)
        for (const axis_blend *blend = blends; blend < blends + axis->count; blend++, to += inner) {
            const double *from = layout->coefficients + (o * before + blend->first) * inner;
            for (size_t j = 0; j <= axis->degree; j++)
                for (size_t k = 0; k < inner; k++)
                    to[k] += blend->weights[j] * from[j * inner + k];
        }
    layout->coefficients = changed;
}

/* Whether to fill in the lattice. That always pays for the two knots that a not-a-knot spline
   lacks, and where the new coefficients are no more than the cells' descriptions would be. */
static bool pays_to_fill(const planner *s, const supn_knots *knots, size_t lattice) {
    const size_t cells = knots->count - 1, count = s->layout->count;
    const size_t added = (lattice - cells) * (count / supn_knots_splines(knots));
    const size_t described = cells << knots->degree;
    return lattice <= cells + 2 || (double)added <= (double)described + EVEN_GROWTH * (double)count;
}

static double nearest_on_lattice(double knot, size_t lattice) {
    return 2 * (double)cells_lattice_step(knot, lattice) / (double)lattice - 1;
}

static double distance_to_lattice(const supn_knots *knots, size_t lattice) {
    double distance = 0;
    for (size_t k = 0; k < knots->count; k++)
        distance = fmax(distance, fabs(nearest_on_lattice(knots->at[k], lattice) - knots->at[k]));
    return distance;
}

/* The knots as the code has them: moved onto the lattice unless that is 0, and then rounded. */
static supn_knots stored_knots(const planner *s, const axis_plan *axis, size_t lattice) {
    const supn_knots *given = &s->shape->knots[axis->input];
    const supn_knots knots = {given->degree, given->count,
                              ARENA_NEW(s->arena, given->count, double)};
    for (size_t k = 0; k < knots.count; k++) {
        const double knot = lattice ? nearest_on_lattice(given->at[k], lattice) : given->at[k];
        knots.at[k] = s->single ? (float)knot : axis->bits ? ir_packable(knot) : knot;
    }
    return knots;
}

/* Shrinking t spares the code from clamping it, and costs next to nothing of a budget. */
static void plan_margin(const planner *s, axis_plan *axis, variation v) {
    enum { SMALL_SHARE = 64, WIDE = 1024 };
    const double error = 4 * LINEAR_MARGIN * v.slope;
    if (transform_compiler_for(s->inputs[axis->input].transform)->is_identity && s->order == 0 &&
        SMALL_SHARE * error < s->budget &&
        narrowest_cell(&s->shape->knots[axis->input]) > WIDE * LINEAR_MARGIN) {
        axis->margin = LINEAR_MARGIN;
        s->layout->error += error;
    }
}

/* Moving the knots by d moves the spline by at most d times the bound on its slope. So does taking
   the neighbouring cell's polynomial within d of a knot, for each of the two slopes. */
static const axis_blend *plan_axis(const planner *s, axis_plan *axis, variation v) {
    const supn_knots *given = &s->shape->knots[axis->input];
    const size_t cells = given->count - 1;
    const double narrowest = narrowest_cell(given), budget = axis_budget(s, axis);
    plan_margin(s, axis, v);
    const size_t most = STEPS_PER_CELL * cells > FEW_STEPS ? STEPS_PER_CELL * cells : FEW_STEPS;
    const double play = budget > 0 ? fmin(budget / (8 * v.slope), 0.1 / (double)most) : 0;
    const size_t lattice = cells_lattice(given, fmax(s->slack, play), most);
    const double off = lattice ? distance_to_lattice(given, lattice) : 0;
    const double snapping = off > s->slack ? 3 * off * v.slope : 0;
    s->layout->error += snapping;
    if (lattice && pays_to_fill(s, given, lattice))
        return axis_make_even(s->arena, axis, given, lattice);

    const bool powers = s->layout->axis_count == 1 && s->layout->outputs <= POWERS_OUTPUTS &&
                        (!s->single || narrowest > POWERS_SINGLE_WIDTH);
    const double packing = PACKING_ERROR * (1.5 * v.slope + DESCRIPTION_GAIN * v.step);
    if (!powers && snapping + packing < budget && narrowest > 64 * PACKING_ERROR) {
        axis->bits = 32;
        s->layout->error += packing;
    }
    const supn_knots knots = stored_knots(s, axis, off > s->slack ? lattice : 0);
    axis->search = lattice ? cells_on_lattice(s->arena, given, lattice)
                           : cells_plan(s->arena, &knots, s->slack);
    return (powers ? axis_make_powers : axis_make_uneven)(s->arena, axis, &knots);
}

/* The error that 32 bits add. B-splines are positive and sum to 1, and a power is at most that of
   its cell's width. */
static double packing_error(const spline_layout *layout) {
    const axis_plan *axis = layout->axes;
    double errors[SUPN_SPLINE_SPAN] = {0};
    for (size_t k = 0; k < layout->count; k++) {
        double error = fabs(ir_packable(layout->coefficients[k]) - layout->coefficients[k]);
        size_t power = 0;
        if (axis->form == AXIS_POWERS) {
            const double *knot = axis->table + k / layout->outputs / axis->step;
            power = k / layout->outputs % axis->step;
            error *= pow(knot[1] - knot[0], (double)power);
        }
        errors[power] = fmax(errors[power], error);
    }
    return errors[0] + errors[1] + errors[2] + errors[3];
}

/* Sixteen bits are fixed point. Their origin can be taken off afterwards if the basis sums to 1. */
static void pack_coefficients(const planner *s) {
    spline_layout *layout = s->layout;
    double *c = layout->coefficients, low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < layout->count; k++) {
        low = fmin(low, c[k]);
        high = fmax(high, c[k]);
    }
    const double unit = (high - low) / UINT16_MAX, left = s->budget - layout->error;
    const double fixed = unit / 2 + 1024 * DBL_EPSILON * fmax(-low, high);
    if (layout->axes->form != AXIS_POWERS && unit > 0 && fixed < left) {
        for (size_t k = 0; k < layout->count; k++)
            c[k] = IR_PACKED_ORIGIN + round((c[k] - low) / unit) * 0x1p-16;
        layout->bits = 16;
        layout->scale = unit * 0x1p16;
        layout->offset = low - IR_PACKED_ORIGIN * layout->scale;
        layout->error += fixed;
        return;
    }
    const double floating = packing_error(layout);
    if (floating < left) {
        for (size_t k = 0; k < layout->count; k++)
            c[k] = ir_packable(c[k]);
        layout->bits = 32;
        layout->error += floating;
    }
}

/* The least of the outputs' budgets. It holds for the derivatives by t too, each order of which can
   multiply an error by 2 over the width of a cell. */
static double common_budget(const part_plan *part, int order) {
    const supn_shape *shape = &part->part->shape;
    double budget = INFINITY, width = 2;
    for (size_t j = 0; j < shape->outputs; j++)
        budget = fmin(budget, part->budget[j]);
    for (size_t i = 0; i < shape->inputs; i++)
        width = fmin(width, narrowest_cell(&shape->knots[i]));
    return budget * pow(width / 2, order);
}

spline_layout layout_plan(const plan *p, const part_plan *part, bool single) {
    const supn_shape *shape = &part->part->shape;
    const size_t count = supn_part_parameter_count(part->part), each = count / shape->outputs;
    spline_layout layout = {.outputs = shape->outputs,
                            .count = count,
                            .coefficients = ARENA_NEW(p->arena, count, double),
                            .scale = 1};
    for (size_t k = 0; k < count; k++)
        layout.coefficients[k % each * shape->outputs + k / each] = part->part->parameters[k];
    for (size_t i = 0; i < shape->inputs; i++)
        if (shape->knots[i].degree > 0)
            layout.axes[layout.axis_count++] =
                (axis_plan){.input = i, .degree = shape->knots[i].degree};
    const planner s = {p->model->inputs,
                       p->arena,
                       shape,
                       &layout,
                       single,
                       plan_order(p),
                       SLACK * (single ? FLT_EPSILON : DBL_EPSILON),
                       p->single ? 0 : common_budget(part, plan_order(p))};
    size_t stride = shape->outputs;
    for (axis_plan *axis = layout.axes + layout.axis_count; axis-- > layout.axes;) {
        axis->stride = stride;
        const axis_blend *blends =
            plan_axis(&s, axis, s.budget > 0 ? vary(part->part, axis->input) : (variation){0});
        if (blends)
            change_basis(&s, axis, supn_knots_splines(&shape->knots[axis->input]), blends);
        stride *= axis->count;
    }
    if (s.budget > 0)
        pack_coefficients(&s);
    return layout;
}
