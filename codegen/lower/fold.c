/* Folding speeds up one point of a few long series, where there are no neurons to fill the lanes
   with.

   Folding an input by L turns each series into the sum over r < L of T_r(t) P_r, where the P_r are
   series in T_L(t) and the other inputs, with about an L-th of the terms. The P_r then fill the
   lanes. */
#include "lower/polynomials.h"

/* The rough cost in cycles of the series without a fold. Short series in several inputs overlap
   their own recurrences. */
static double plain_cost(const series *s) {
    const bool overlaps = s->terms->dimension > 1 && clenshaw_is_direct(s);
    return (double)s->terms->count * (overlaps ? 1.7 : 3);
}

static double folded_cost(const lowering *l, const series *s, series_folding by) {
    size_t rows = 0;
    for (size_t m = 0; m < s->terms->count; m++)
        rows += series_degree(s, m, by.input) % by.length == 0;
    const double row_bytes = (double)(by.length * ir_real_bytes(l->module));
    return (double)rows * (1.5 + row_bytes / 50) + 1.5 * by.length + 10;
}

/* The choice is the same for every vector unit, so that all can share the constant tables. A fold's
   tables repeat the weights, with padding, so it is chosen only for a large gain. */
series_folding fold_choose(const kernel *k, const series *s) {
    series_folding best = {0};
    if (!k->unit || k->points > 1 || k->neurons > 1)
        return best;
    double least = 0.6 * plain_cost(s);
    for (series_folding by = {0}; by.input < k->l->inputs; by.input++)
        for (by.length = (unsigned)lower_stride(k->l, 2); by.length <= LONGEST_FOLD;
             by.length *= 2) {
            const double cost = folded_cost(k->l, s, by);
            if (cost < least) {
                least = cost;
                best = by;
            }
        }
    return best;
}

void fold_begin(polynomials *p) {
    lowering *l = p->k->l;
    ir_builder *b = p->k->b;
    const series_folding by = p->folding;
    ir_value *chebyshev = p->factors;
    chebyshev[0] = ir_real(b, 1);
    chebyshev[1] = ir_at(b, p->t, ir_index(b, by.input));
    for (unsigned r = 2; r <= by.length; r++) {
        ir_value twice = ir_add(b, chebyshev[r / 2], chebyshev[r / 2]);
        chebyshev[r] =
            ir_let(b, "rung", ir_apply(b, IR_FMS, twice, chebyshev[(r + 1) / 2], chebyshev[r % 2]));
    }
    ir_symbol *t = ir_array(b, "folded", ir_reals(1), l->inputs);
    for (size_t i = 0; i < l->inputs; i++)
        if (supn_index_set_max_degree(p->given->terms, i) > 0)
            ir_assign(b, ir_at(b, t, ir_index(b, i)),
                      i == by.input ? chebyshev[by.length] : ir_at(b, p->t, ir_index(b, i)));

    kernel *wide = ARENA_NEW(l->arena, 1, kernel);
    *wide = *p->k;
    wide->neurons = kernel_register_lanes(wide);
    series *folded = ARENA_NEW(l->arena, 1, series);
    *folded = series_fold(l->arena, p->given, by);
    p->k = wide;
    p->series = folded;
    p->name = arena_printf(l->arena, "%s_folded", p->name);
    p->t = t;
}

/* The last sum is scalar: a vector of the factors would have to wait for their stores. */
void fold_evaluate(const polynomials *p, const tile *of, ir_value *z) {
    ir_builder *b = p->k->b;
    const unsigned length = p->folding.length, lanes = p->k->neurons;
    const unsigned count = length / lanes < 4 ? length / lanes : 4;
    for (unsigned n = 0; n < of->count; n++) {
        ir_symbol *values = ir_array(b, "values", ir_reals(1), length);
        for (unsigned r = 0; r < length; r += count * lanes) {
            ir_value first = ir_flat(b, ir_plus(b, of->first, n), length, ir_index(b, r));
            ir_value parts[MAX_TILE];
            polynomials_run_scheme(p, &(tile){first, count, of->component}, parts);
            for (unsigned j = 0; j < count; j++) {
                ir_value place = ir_at(b, values, ir_index(b, r + (size_t)j * lanes));
                ir_assign(b, ir_lanes(b, place, lanes), parts[j]);
            }
        }
        ir_value zero = ir_real(b, 0), sums[4] = {zero, zero, zero, zero};
        for (unsigned r = 0; r < length; r++) {
            ir_value *sum = &sums[r % (length > 8 ? 4 : 2)];
            *sum = ir_let(b, "z", ir_fma(b, ir_at(b, values, ir_index(b, r)), p->factors[r], *sum));
        }
        z[n] = ir_let(b, "z", ir_add(b, ir_add(b, sums[0], sums[1]), ir_add(b, sums[2], sums[3])));
    }
}
