/* The sums go over one axis at a time, the last first. Beyond a certain size an axis is a loop, so
   the code grows with neither the table nor its 4^D neighbours. */
#include "lower/tensor.h"

enum {
    /* The most outputs, or vectors of a row, that are summed side by side. They share reads. */
    GROUP = 4,
    /* A loop is unrolled if all its trips together make no more reads than this. */
    UNROLLED_READS = 32,
    /* The components of a jet of the third order in six inputs. */
    MOST_COMPONENTS = 84,
};

/* One derivative of a sum over the later axes, for a group. */
typedef struct partial {
    int order;
    size_t inputs[MAX_ORDER]; /* the inputs that it differentiates by, highest first */
    ir_value values[GROUP];
} partial;

typedef struct partials {
    size_t count;
    partial of[MOST_COMPONENTS];
} partials;

/* A sum over the axes before `end`, for a group of outputs or of vectors. */
typedef struct summation {
    const tensor *s;
    size_t end, group;
    unsigned row_lanes; /* of each vector of a row; 0 if the lanes are points */
    ir_value lane;      /* with a row in the lanes: the point's place in the arrays of weights */
} summation;

static size_t span_of(const tensor *s, size_t axis) {
    return s->axes[axis].plan->degree + 1;
}

/* Lists the derivatives of the sum over the axes from..end - 1, in the order in which add_products
   meets them. Beyond the last axis there is only the coefficient itself. */
static partials *list_partials(const tensor *s, size_t from, size_t end) {
    partials *list = ARENA_NEW(s->k->l->arena, 1, partials);
    list->count = 1;
    for (size_t later = end; later-- > from;) {
        const partials inner = *list;
        const int highest = bsplines_order(s->k, &s->axes[later]);
        list->count = 0;
        for (const partial *term = inner.of; term < inner.of + inner.count; term++)
            for (int r = 0; r <= highest && r + term->order <= s->k->order; r++) {
                partial *raised = &list->of[list->count++];
                *raised = *term;
                while (raised->order < term->order + r)
                    raised->inputs[raised->order++] = s->axes[later].plan->input;
            }
    }
    return list;
}

bool tensor_leaves_zeros(const tensor *s) {
    return list_partials(s, 0, s->axis_count)->count < jets_size(s->k->l, s->k->order);
}

/* Adds the inner sums, times weight j of an axis and its derivatives, to `sums`. The first product
   declares a sum. */
static void add_products(const summation *m, size_t axis, ir_value j, const partials *inner,
                         partials *sums) {
    const tensor *s = m->s;
    ir_builder *b = s->k->b;
    const int highest = bsplines_order(s->k, &s->axes[axis]);
    partial *sum = sums->of;
    for (const partial *term = inner->of; term < inner->of + inner->count; term++)
        for (int r = 0; r <= highest && r + term->order <= s->k->order; r++, sum++) {
            ir_value at = m->row_lanes ? ir_flat(b, j, s->k->points, m->lane)
                                       : ir_plus(b, j, (size_t)r * span_of(s, axis));
            ir_value weight = ir_at(b, s->weights[axis], at);
            for (size_t q = 0; q < m->group; q++)
                if (sum->values[q])
                    ir_assign(b, sum->values[q],
                              ir_fma(b, weight, term->values[q], sum->values[q]));
                else
                    sum->values[q] = ir_variable(b, "partial", ir_mul(b, weight, term->values[q]));
        }
}

static ir_value read_coefficient(const summation *m, ir_value offset, size_t column, size_t q) {
    const tensor *s = m->s;
    ir_builder *b = s->k->b;
    ir_value read = rows_read(b, s->coefficients, offset, s->corner, s->pitch,
                              column + q * (m->row_lanes ? m->row_lanes : 1));
    return ir_let(b, "c", m->row_lanes ? ir_lanes(b, read, m->row_lanes) : read);
}

/* Sums over an axis and those after it. The first coefficient lies `offset` and `column` beyond the
   corner. */
static const partials *contract(const summation *m, size_t axis, ir_value offset, size_t column) {
    const tensor *s = m->s;
    ir_builder *b = s->k->b;
    partials *sums = list_partials(s, axis, m->end);
    if (axis == m->end) {
        for (size_t q = 0; q < m->group; q++)
            sums->of[0].values[q] = read_coefficient(m, offset, column, q);
        return sums;
    }
    const size_t span = span_of(s, axis), stride = s->axes[axis].plan->stride;
    const bool last = axis + 1 == s->axis_count;
    size_t reads = m->group * (size_t)(s->k->order + 1);
    for (size_t later = axis; later < m->end; later++)
        reads *= span_of(s, later);
    if (last || (reads <= UNROLLED_READS && s->k->order == 0)) {
        for (size_t j = 0; j < span; j++)
            add_products(m, axis, ir_index(b, j),
                         last ? contract(m, axis + 1, offset, j * stride)
                              : contract(m, axis + 1, ir_plus(b, offset, j * stride), 0),
                         sums);
        return sums;
    }
    ir_value zero = ir_splat(b, ir_real(b, 0), m->row_lanes ? m->row_lanes : s->corner.lanes);
    for (size_t c = 0; c < sums->count; c++)
        for (size_t q = 0; q < m->group; q++)
            sums->of[c].values[q] = ir_variable(b, "partial", zero);
    ir_value j =
        ir_loop(b, "j", ir_index(b, 0), ir_index(b, span), 1, reads <= UNROLLED_READS ? span : 1);
    ir_value moved = ir_let(b, "offset", ir_flat(b, j, stride, offset));
    add_products(m, axis, j, contract(m, axis + 1, moved, 0), sums);
    ir_end(b);
    return sums;
}

/* Stores the outputs from..end - 1, a group at a time. */
static void store_outputs(const tensor *s, size_t from, size_t end, size_t group,
                          ir_symbol *results, ir_value lane) {
    const kernel *k = s->k;
    ir_builder *b = k->b;
    if (from == end)
        return;
    ir_value first = ir_loop(b, "q", ir_index(b, from), ir_index(b, end), group, 1);
    const partials *sums =
        contract(&(summation){s, s->axis_count, group, 0, NULL}, 0, ir_add(b, s->start, first), 0);
    for (const partial *sum = sums->of; sum < sums->of + sums->count; sum++) {
        size_t rising[MAX_ORDER] = {0};
        for (int p = 0; p < sum->order; p++)
            rising[p] = sum->inputs[sum->order - 1 - p];
        ir_value c = ir_index(b, jets_position(k->l, sum->order, rising));
        for (size_t q = 0; q < group; q++) {
            ir_value at = ir_flat(b, ir_plus(b, first, q), jets_size(k->l, k->order), c);
            ir_value place = ir_at(b, results, ir_flat(b, at, k->points, lane));
            ir_assign(b, ir_lanes(b, place, s->corner.lanes),
                      ir_fma(b, sum->values[q], ir_real(b, s->scale),
                             ir_real(b, sum->order ? 0 : s->offset)));
        }
    }
    ir_end(b);
}

/* Higher derivatives have so many components that outputs side by side would swell the code. */
void tensor_sum(const tensor *s, ir_symbol *results, ir_value lane) {
    const size_t group = s->k->order > 1 ? 1 : GROUP, rest = s->outputs % group;
    store_outputs(s, 0, s->outputs - rest, group, results, lane);
    store_outputs(s, s->outputs - rest, s->outputs, rest, results, lane);
}

size_t tensor_row_length(const tensor *s) {
    return s->outputs * span_of(s, s->axis_count - 1);
}

size_t tensor_row_pitch(const tensor *s) {
    const size_t length = tensor_row_length(s), lanes = rows_vector_lanes(s->k, length);
    return (length + lanes - 1) / lanes * lanes;
}

void tensor_sum_rows(const tensor *s, ir_value lane, ir_symbol *rows, ir_value at) {
    ir_builder *b = s->k->b;
    const size_t pitch = tensor_row_pitch(s), lanes = rows_vector_lanes(s->k, tensor_row_length(s));
    for (size_t done = 0; done < pitch; done += GROUP * lanes) {
        const size_t left = (pitch - done) / lanes;
        const summation m = {s, s->axis_count - 1, left < GROUP ? left : GROUP, lanes, lane};
        const partial *sum = contract(&m, 0, ir_plus(b, s->start, done), 0)->of;
        for (size_t q = 0; q < m.group; q++)
            ir_assign(b, ir_lanes(b, ir_at(b, rows, ir_plus(b, at, done + q * lanes)), lanes),
                      sum->values[q]);
    }
}

tensor tensor_last_axis(const tensor *s, ir_symbol *rows) {
    tensor last = *s;
    last.axis_count = 1;
    last.axes[0] = s->axes[s->axis_count - 1];
    last.weights[0] = s->weights[s->axis_count - 1];
    last.coefficients = rows;
    last.pitch = tensor_row_pitch(s);
    return last;
}

void tensor_sum_lanes(const tensor *s, ir_symbol *results) {
    ir_builder *b = s->k->b;
    ir_value zero = ir_index(b, 0);
    ir_value products = ir_mul(b, ir_lanes(b, ir_at(b, s->weights[0], zero), SUPN_SPLINE_SPAN),
                               ir_lanes(b, ir_at(b, s->coefficients, zero), SUPN_SPLINE_SPAN));
    ir_assign(b, ir_at(b, results, zero),
              ir_fma(b, ir_sum_lanes(b, products), ir_real(b, s->scale), ir_real(b, s->offset)));
}
