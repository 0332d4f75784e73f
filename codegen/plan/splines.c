#include "plan/splines.h"

#include "family.h"
#include "transforms/transforms.h"

#include <limits.h>
#include <math.h>

enum {
    /* A part's outputs are dealt into at most this many groups, and each group's steepest place
       gets this many points, since rounding may spare any one of them. */
    OUTPUT_GROUPS = 8,
    POINTS_PER_PLACE = 8,
    /* The epsilons by which t may be off: from its own arithmetic, and for each unit of the size of
       the numbers that it is made from. */
    OWN_ROUNDING = 16,
    INHERITED_ROUNDING = 4,
    /* A cell is resolved if it is this many times wider than the error of t. */
    RESOLVED = 4,
};

/* A part that has knots has them in every input. */
static bool has_knots(const supn_part *part) {
    return part->shape.knots[0].count > 0;
}

size_t splines_part_reads(const supn_part *part) {
    if (!has_knots(part))
        return supn_part_parameter_count(part);
    size_t count = part->shape.outputs;
    for (size_t i = 0; i < part->shape.inputs; i++)
        count *= part->shape.knots[i].degree + 1;
    return count;
}

size_t splines_model_reads(const supn_model *model) {
    size_t count = 0;
    for (size_t k = 0; k < model->part_count; k++)
        count += splines_part_reads(&model->parts[k]);
    return count;
}

/* The Greville abscissa of B-spline j: the mean of its inner knots, near which it peaks. */
static double abscissa(const supn_knots *knots, size_t j) {
    double mean = 0;
    for (size_t end = j + 1; end <= j + knots->degree; end++) {
        const size_t k = end > knots->degree ? end - knots->degree : 0;
        mean += knots->at[k < knots->count ? k : knots->count - 1] / knots->degree;
    }
    return mean;
}

/* The slope of a spline is a weighted mean of the slopes between neighbouring coefficients, each
   placed at its abscissa. This gives the first coefficient of the steepest pair along the input,
   among one group of outputs. */
static size_t steepest_pair(const supn_part *part, size_t input, size_t group) {
    const supn_shape *shape = &part->shape;
    const supn_knots *knots = &shape->knots[input];
    const size_t each = supn_part_parameter_count(part) / shape->outputs;
    const size_t last = supn_knots_splines(knots) - 1;
    size_t stride = 1, best = 0;
    for (size_t i = input + 1; i < shape->inputs; i++)
        stride *= supn_knots_splines(&shape->knots[i]);
    double steepest = 0;
    for (size_t q = group; q < shape->outputs; q += OUTPUT_GROUPS)
        for (size_t first = 0, j = 0; first < each; first += stride, j = j < last ? j + 1 : 0) {
            if (j == last)
                continue;
            const double run = abscissa(knots, j + 1) - abscissa(knots, j);
            const double *c = part->parameters + q * each;
            for (size_t at = first; at < first + stride; at++)
                if (fabs(c[at + stride] - c[at]) > steepest * run) {
                    steepest = fabs(c[at + stride] - c[at]) / run;
                    best = at;
                }
        }
    return best;
}

/* Fills t[POINTS_PER_PLACE][D] with points between a coefficient and the next along the input. */
static void spread_points(const supn_shape *shape, size_t input, size_t coefficient, double *t) {
    for (size_t i = shape->inputs; i-- > 0;) {
        const supn_knots *knots = &shape->knots[i];
        const size_t j = coefficient % supn_knots_splines(knots);
        const double from = abscissa(knots, j), to = i == input ? abscissa(knots, j + 1) : from;
        for (size_t k = 0; k < POINTS_PER_PLACE; k++) {
            const double along = ((double)k + 0.5) / POINTS_PER_PLACE;
            t[k * shape->inputs + i] = fmin(fmax(from + along * (to - from), -1), 1);
        }
        coefficient /= supn_knots_splines(knots);
    }
}

const double *splines_steepest_points(const plan *p, size_t *count) {
    const supn_model *model = p->model;
    const size_t d = model->input_count;
    size_t spline_count = 0;
    for (size_t k = 0; k < model->part_count; k++)
        spline_count += has_knots(&model->parts[k]);
    double *t =
        ARENA_NEW(p->arena, spline_count * d * OUTPUT_GROUPS * POINTS_PER_PLACE * d, double);
    *count = 0;
    for (size_t k = 0; k < model->part_count; k++) {
        const supn_part *part = &model->parts[k];
        for (size_t i = 0; i < d && has_knots(part); i++) {
            if (part->shape.knots[i].degree == 0)
                continue;
            for (size_t group = 0; group < OUTPUT_GROUPS && group < part->shape.outputs; group++) {
                spread_points(&part->shape, i, steepest_pair(part, i, group), t + *count * d);
                *count += POINTS_PER_PLACE;
            }
        }
    }
    return t;
}

/* How far generated code may put t from where it belongs, for an x within the input's range. */
static double unit_error(const plan *p, const supn_input *input, double x) {
    const double sources[] = {x, input->min, input->max};
    double size = 0;
    for (size_t k = 0; k < SUPN_LENGTH(sources); k++) {
        const double u = supn_mapping_forward(supn_input_mapping(input), sources[k]);
        size = fmax(size, fabs(sources[k]) / transform_input_stretch(input, sources[k]));
        size = fmax(size, fabs(u * supn_input_slope(input)));
    }
    return p->epsilon * (OWN_ROUNDING + INHERITED_ROUNDING * size);
}

/* The cells of one input that rounding may put a point in. */
typedef struct doubt {
    size_t first, last;
    double error;     /* of t */
    double narrowest; /* the least of their widths */
} doubt;

static doubt cells_in_doubt(const plan *p, const supn_part *part, size_t i, double x) {
    const supn_input *input = &p->model->inputs[i];
    const supn_knots *knots = &part->shape.knots[i];
    const double nearest = fmin(fmax(x, input->min), input->max);
    const double t = supn_input_to_unit(input, nearest), error = unit_error(p, input, nearest);
    doubt d = {supn_knots_cell(knots, t - error), supn_knots_cell(knots, t + error), error,
               INFINITY};
    for (size_t cell = d.first; cell <= d.last; cell++)
        d.narrowest = fmin(d.narrowest, knots->at[cell + 1] - knots->at[cell]);
    return d;
}

int splines_jump_order(const plan *p, const double *x, bool resolved) {
    int order = INT_MAX;
    for (size_t k = 0; k < p->model->part_count; k++) {
        const supn_part *part = &p->model->parts[k];
        for (size_t i = 0; i < part->shape.inputs && has_knots(part); i++) {
            const doubt d = cells_in_doubt(p, part, i, x[i]);
            const int degree = (int)part->shape.knots[i].degree;
            if (degree < order && d.first < d.last &&
                (!resolved || d.narrowest > RESOLVED * d.error))
                order = degree;
        }
    }
    return order;
}

double splines_narrowest_cell(const plan *p, const double *x) {
    double narrowest = INFINITY;
    for (size_t k = 0; k < p->model->part_count; k++) {
        const supn_part *part = &p->model->parts[k];
        for (size_t i = 0; i < part->shape.inputs && has_knots(part); i++)
            narrowest = fmin(narrowest, cells_in_doubt(p, part, i, x[i]).narrowest);
    }
    return narrowest;
}
