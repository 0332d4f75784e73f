#include "plan/axes.h"

#include "ir/ir.h"

#include <math.h>

/* Knot k, where the end knots repeat. */
static double knot_at(const supn_knots *knots, ptrdiff_t k) {
    return knots->at[k < 0 ? 0 : (size_t)k < knots->count ? (size_t)k : knots->count - 1];
}

static void describe_cell(const supn_knots *knots, size_t cell, double *row) {
    double around[6], *k = around + 2; /* the cell runs from k[0] to k[1] */
    for (ptrdiff_t j = -2; j <= 3; j++)
        k[j] = knot_at(knots, (ptrdiff_t)cell + j);
    const double width = k[1] - k[0];
    row[CELL_LEFT] = k[0];
    if (width == 0)
        return;
    row[CELL_RATE] = 1 / width;
    if (knots->degree < 2)
        return;
    const double before = row[CELL_FIRST] = width / (k[1] - k[-1]);
    const double after = row[CELL_LAST] = width / (k[2] - k[0]);
    if (knots->degree < 3)
        return;
    const double middle = width / (k[2] - k[-1]);
    row[CELL_FIRST] *= width / (k[1] - k[-2]);
    row[CELL_LAST] *= width / (k[3] - k[0]);
    row[CELL_UPPER] = (k[0] - k[-1] - width) / (k[2] - k[-1]);
    row[CELL_UPPER + 1] = 3 * middle;
    row[CELL_UPPER + 2] = before * middle;
    row[CELL_UPPER + 3] = -after * middle;
}

/* The coefficient of a B-spline whose inner knots are first, first + 1 and so on is the blossom
   there of any polynomial piece under it. This is the recurrence of Cox and de Boor with another
   argument at each step (the Oslo algorithm). */
static axis_blend blossom(const supn_knots *knots, size_t cell, double first) {
    axis_blend blend = {cell, {1}};
    for (ptrdiff_t degree = 1; degree <= (ptrdiff_t)knots->degree; degree++) {
        const double at = first + (double)degree - 1;
        double carried = 0;
        for (ptrdiff_t j = 0; j < degree; j++) {
            const ptrdiff_t end = (ptrdiff_t)cell + j + 1;
            const double left = knot_at(knots, end - degree), right = knot_at(knots, end);
            const double weight = blend.weights[j];
            blend.weights[j] = carried + weight * (right - at) / (right - left);
            carried = weight * (at - left) / (right - left);
        }
        blend.weights[degree] = carried;
    }
    return blend;
}

const axis_blend *axis_make_even(arena *a, axis_plan *axis, const supn_knots *knots,
                                 size_t lattice) {
    const unsigned degree = knots->degree;
    double *row = ARENA_NEW(a, CELL_COLUMNS, double), endless[] = {0, 1, 2, 3, 4, 5};
    describe_cell(&(supn_knots){degree, lattice > 1 ? 6 : 2, endless}, lattice > 1 ? 2 : 0, row);
    axis->form = AXIS_EVEN;
    axis->search.cells = lattice;
    axis->table = row;
    axis->count = lattice + degree;
    axis->step = 1;
    if (lattice == 1 || (degree == 1 && lattice + 1 == knots->count))
        return NULL;

    const supn_knots steps = {degree, knots->count, ARENA_NEW(a, knots->count, double)};
    for (size_t k = 0; k < knots->count; k++)
        steps.at[k] = (double)cells_lattice_step(knots->at[k], lattice);
    axis_blend *blends = ARENA_NEW(a, axis->count, axis_blend);
    for (size_t j = 0; j < axis->count; j++) {
        const double first = (double)j + 1 - degree;
        blends[j] = blossom(&steps, supn_knots_cell(&steps, first + (degree - 1) / 2.0), first);
    }
    return blends;
}

const axis_blend *axis_make_uneven(arena *a, axis_plan *axis, const supn_knots *knots) {
    const size_t cells = axis->search.cells, columns = (size_t)1 << knots->degree;
    double *table = ARENA_NEW(a, (cells + 1) * columns, double);
    for (size_t cell = 0; cell <= cells; cell++)
        describe_cell(knots, cell, table + cell * columns);
    for (size_t k = 0; k < cells * columns && axis->bits; k++)
        table[k] = ir_packable(table[k]);
    axis->form = AXIS_UNEVEN;
    axis->table = table;
    axis->columns = columns;
    axis->count = supn_knots_splines(knots);
    axis->step = 1;
    return NULL;
}

const axis_blend *axis_make_powers(arena *a, axis_plan *axis, const supn_knots *knots) {
    static const double factorials[SUPN_SPLINE_SPAN] = {1, 1, 2, 6};
    axis->form = AXIS_POWERS;
    axis->table = knots->at;
    axis->columns = 1;
    axis->step = knots->degree + 1;
    axis->count = axis->search.cells * axis->step;
    axis_blend *blends = ARENA_NEW(a, axis->count, axis_blend);
    for (size_t cell = 0; cell < axis->search.cells; cell++) {
        for (unsigned p = 0; p < axis->step && knots->at[cell] < knots->at[cell + 1]; p++) {
            axis_blend *blend = &blends[cell * axis->step + p];
            blend->first = cell;
            supn_knots_basis(knots, cell, knots->at[cell], p, blend->weights);
            for (size_t j = 0; j < axis->step; j++)
                blend->weights[j] /= factorials[p];
        }
    }
    return blends;
}

void axis_power_factors(const axis_plan *axis, unsigned power, double *factors) {
    const unsigned n = axis->degree;
    const double *row = axis->table, *sum = row + CELL_UPPER;
    const double one = power == 0, rising = power == n;
    const double falling =
        (power % 2 ? -1.0 : 1.0) * (power == 0 || power == n ? 1 : n); /* in (1 - u)^n */
    factors[0] = row[CELL_FIRST] * falling;
    double upper = factors[n] = row[CELL_LAST] * rising;
    if (n == 3) {
        upper = sum[0] * one + sum[1] * (power == 1) + sum[2] * falling + sum[3] * rising;
        factors[2] = upper - factors[3];
    }
    factors[1] = one - factors[0] - upper;
}
