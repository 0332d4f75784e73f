#include "lower/bsplines.h"

#include "transforms/transforms.h"

ir_value rows_read(ir_builder *b, ir_symbol *table, ir_value offset, table_rows rows, size_t stride,
                   size_t column) {
    if (rows.lanes == 1)
        return ir_at(b, table, ir_plus(b, ir_flat(b, rows.first, stride, offset), column));
    return ir_fetch(b, ir_address(b, ir_at(b, table, offset)), stride, ir_address(b, rows.first),
                    column, rows.lanes);
}

/* A row for each knot but the last, with the first repeated to appear `degree` times. So cell c
   begins at row c + degree - 1, and its B-splines need the rows from c to there. Column 0 is the
   knot, and column n is 1 over the distance to the n-th knot after it. */
static ir_symbol *knot_table(const lowering *l, const spline_axis *axis) {
    const char *name = arena_printf(l->arena, "%s_knots", axis->name);
    ir_symbol *table = ir_find_table(l->module, name);
    if (table)
        return table;
    const size_t degree = axis->knots->degree, last = axis->knots->count - 1;
    const size_t rows = last + degree - 1, count = rows * (degree + 1) + ir_slice_length(l->module);
    double *values = ARENA_NEW(l->arena, count, double);
    for (size_t m = 0; m < rows; m++) {
        double *row = values + m * (degree + 1);
        for (size_t n = 0; n <= degree; n++) {
            const size_t k = m + n < degree ? 0 : m + n + 1 - degree;
            const double knot = axis->search->knots[k < last ? k : last];
            row[n] = n == 0 ? knot : knot > row[0] ? 1 / (knot - row[0]) : 0;
        }
    }
    const char *comment = arena_printf(
        l->arena, "Input %zu: each knot, and 1 over its distance to each of the next %zu.",
        axis->input + 1, degree);
    return lower_table(l, name, comment, count, 1, 0, values);
}

static ir_symbol *window_table(const lowering *l, const spline_axis *axis) {
    const char *name = arena_printf(l->arena, "%s_windows", axis->name);
    ir_symbol *table = ir_find_table(l->module, name);
    return table ? table
                 : ir_table(l->module, name,
                            "For each equal bucket of an input, the cell where the search begins.",
                            IR_INDEX, axis->search->buckets, 0, axis->search->first);
}

ir_value bsplines_find_cell(const kernel *k, const spline_axis *axis, ir_value t) {
    ir_builder *b = k->b;
    const cell_search *search = axis->search;
    const size_t degree = axis->knots->degree;
    ir_value cell = ir_index(b, 0);
    if (search->buckets > 1) {
        ir_value half = ir_real(b, (double)search->buckets / 2);
        ir_value bucket = ir_unary(b, IR_WHOLE, ir_fma(b, t, half, half));
        cell = ir_let(b, "bucket", ir_binary(b, IR_MIN, bucket, ir_index(b, search->buckets - 1)));
    }
    if (search->first)
        cell = ir_let(b, "cell", ir_at(b, window_table(k->l, axis), cell));
    for (size_t left = search->window; left > 1; left -= left / 2) {
        ir_value knot = rows_read(b, knot_table(k->l, axis), ir_index(b, 0), (table_rows){cell, 1},
                                  degree + 1, (left / 2 + degree - 1) * (degree + 1));
        cell = ir_let(b, "cell", ir_flat(b, ir_binary(b, IR_REACHES, t, knot), left / 2, cell));
    }
    return cell;
}

static double bend_of(const kernel *k, const spline_axis *axis) {
    return transform_folded_bend(&k->l->plan->model->inputs[axis->input]);
}

int bsplines_order(const kernel *k, const spline_axis *axis) {
    const int degree = (int)axis->knots->degree;
    return k->order < degree || bend_of(k, axis) != 0 ? k->order : degree;
}

/* A step of the recurrence of Cox and de Boor, from the n B-splines of degree n - 1 to the n + 1 of
   degree n. Each passes a fraction of itself on to the next, and keeps the rest. */
static void raise_values(ir_builder *b, unsigned n, const ir_value *fractions, ir_value *f) {
    ir_value carried = ir_real(b, 0);
    for (unsigned j = 0; j < n; j++) {
        ir_value passed = ir_let(b, "passed", ir_mul(b, f[j], fractions[j]));
        f[j] = ir_let(b, "b", ir_add(b, carried, ir_sub(b, f[j], passed)));
        carried = passed;
    }
    f[n] = carried;
}

/* The same step, which also differentiates by t. */
static void raise_slopes(ir_builder *b, unsigned n, const ir_value *rates, ir_value *f) {
    ir_value carried = ir_real(b, 0);
    for (unsigned j = 0; j < n; j++) {
        ir_value passed = ir_let(b, "passed", ir_mul(b, f[j], ir_mul(b, rates[j], ir_real(b, n))));
        f[j] = ir_let(b, "b", ir_sub(b, carried, passed));
        carried = passed;
    }
    f[n] = carried;
}

ir_symbol *bsplines_evaluate(const kernel *k, const spline_axis *axis, table_rows cells,
                             ir_value t) {
    ir_builder *b = k->b;
    const unsigned degree = axis->knots->degree, span = degree + 1;
    const unsigned order = (unsigned)bsplines_order(k, axis);
    ir_symbol *knots = knot_table(k->l, axis);
    ir_value start = ir_index(b, 0), beyond[SUPN_SPLINE_SPAN];
    for (size_t row = 0; row < degree; row++) {
        ir_value knot = rows_read(b, knots, start, cells, span, row * span);
        beyond[row] = ir_let(b, "beyond", ir_fence(b, ir_sub(b, t, knot)));
    }

    /* f[r] is the r-th derivative. It follows the values' recurrence, except that its last r steps
       differentiate. */
    ir_value f[MAX_ORDER + 1][SUPN_SPLINE_SPAN];
    for (unsigned r = 0; r <= MAX_ORDER; r++)
        for (unsigned j = 0; j < SUPN_SPLINE_SPAN; j++)
            f[r][j] = ir_real(b, r == 0 && j == 0);
    for (unsigned n = 1; n <= degree; n++) {
        ir_value rates[SUPN_SPLINE_SPAN], fractions[SUPN_SPLINE_SPAN];
        const unsigned parting = degree + 1 - n;
        for (unsigned j = 0; j < n; j++) {
            const size_t row = j + degree - n;
            rates[j] = ir_let(b, "rate", rows_read(b, knots, start, cells, span, row * span + n));
            fractions[j] = ir_mul(b, beyond[row], rates[j]);
            f[parting][j] = f[0][j];
        }
        for (unsigned r = parting; r <= order && r <= degree; r++)
            raise_slopes(b, n, rates, f[r]);
        raise_values(b, n, fractions, f[0]);
    }

    /* The n-th derivative by x / weight applies d/dt - (n - 1) bend to the one before. */
    ir_symbol *result = ir_array(b, "splines", ir_reals(cells.lanes), (size_t)(order + 1) * span);
    for (unsigned j = 0; j < span; j++) {
        for (unsigned n = 1; n < order; n++)
            for (unsigned r = order; r > n; r--)
                f[r][j] = ir_fma(b, f[r - 1][j], ir_real(b, -bend_of(k, axis) * n), f[r][j]);
        for (unsigned r = 0; r <= order; r++)
            ir_assign(b, ir_at(b, result, ir_index(b, r * span + j)), f[r][j]);
    }
    return result;
}
