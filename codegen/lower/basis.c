/* The shared-basis scheme: every T_m once, and then one multiply-add for each weight. */
#include "lower/polynomials.h"

enum { MAX_WAYS = 4 };

/* From this many multiply-adds for each term, the basis is too small a part of a batch's
   derivatives to repay the time that the recipient's compiler takes over unrolling it. */
enum { DWARFING_WORK = 12 };

static bool is_dwarfed(const polynomials *p) {
    const kernel *k = p->k;
    return k->order > 0 && k->neurons == 1 && !k->l->target->gpu && !k->l->target->known_unit &&
           p->series->count * jets_size(k->l, k->order) >= DWARFING_WORK;
}

/* How far to unroll a loop of that many steps. A long one stays a loop; a short one is unrolled,
   and its indices fold away. */
static unsigned unrolling(const polynomials *p, size_t steps) {
    const kernel *k = p->k;
    if ((kernel_is_compact(k) && !k->l->target->gpu) || is_dwarfed(p))
        return 0;
    return steps <= 200 && steps * kernel_registers(k) <= 320 ? (unsigned)steps : 0;
}

static unsigned inputs_in(const series *s, size_t term, size_t *last) {
    unsigned count = 0;
    for (size_t i = 0; i < s->terms->dimension; i++)
        if (series_degree(s, term, i) > 0) {
            *last = i;
            count++;
        }
    return count;
}

/* Rows (term, i, j, l) for T = 2 T_i T_j - T_l, which halves the degree and so keeps chains of
   dependence short; or with `products`, rows (term, i, j) for T = T_i T_j. NULL if none. */
static ir_symbol *steps_table(const polynomials *p, bool products) {
    const series *s = p->series;
    const lowering *l = p->k->l;
    const size_t columns = products ? 3 : 4, constant = s->terms->count - 1;
    double *steps = ARENA_NEW(l->arena, s->terms->count * columns, double), *step = steps;
    for (size_t m = constant; m-- > 0;) {
        size_t i = 0;
        const bool is_product = inputs_in(s, m, &i) > 1;
        const unsigned degree = series_degree(s, m, i);
        if (is_product != products || (!is_product && degree == 1))
            continue;
        *step++ = (double)m;
        *step++ = (double)series_find(s, m, i, products ? 0 : (degree + 1) / 2);
        *step++ = (double)series_find(s, constant, i, products ? degree : degree / 2);
        if (!products)
            *step++ = (double)series_find(s, constant, i, degree % 2);
    }
    const char *name = arena_printf(l->arena, "%s_%s", p->name, products ? "products" : "ladder");
    ir_symbol *table = ir_find_table(l->module, name);
    if (table || step == steps)
        return table;
    return ir_table(l->module, name,
                    products ? "Terms in several inputs: T[a] = T[b] T[c]."
                             : "Terms in one input: T[a] = 2 T[b] T[c] - T[d].",
                    IR_INDEX, (size_t)(step - steps) / columns, columns, steps);
}

static void take_steps(const polynomials *p, ir_symbol *basis, bool products) {
    ir_builder *b = p->k->b;
    ir_symbol *steps = steps_table(p, products);
    if (!steps)
        return;
    ir_value s = ir_loop(b, "s", ir_index(b, 0), ir_index(b, steps->extent[0]), 1,
                         unrolling(p, steps->extent[0]));
    ir_value term[4] = {0};
    for (size_t column = 0; column < steps->extent[1]; column++)
        term[column] = ir_at(b, basis, ir_at2(b, steps, s, ir_index(b, column)));
    if (products) {
        ir_assign(b, term[0], ir_mul(b, term[1], term[2]));
    } else {
        ir_value lower = ir_let(b, "lower", term[2]);
        ir_assign(b, term[0], ir_apply(b, IR_FMS, ir_add(b, lower, lower), term[1], term[3]));
    }
    ir_end(b);
}

ir_symbol *basis_build(const polynomials *p) {
    ir_builder *b = p->k->b;
    const size_t constant = p->series->terms->count - 1;
    ir_symbol *basis = ir_array(b, "basis", ir_reals(p->k->points), constant + 1);
    ir_assign(b, ir_at(b, basis, ir_index(b, constant)), ir_real(b, 1));
    for (size_t i = 0; i < p->k->l->inputs; i++) {
        const size_t linear = series_find(p->series, constant, i, 1);
        if (linear != SUPN_NOT_FOUND)
            ir_assign(b, ir_at(b, basis, ir_index(b, linear)), ir_at(b, p->t, ir_index(b, i)));
    }
    take_steps(p, basis, false);
    take_steps(p, basis, true);
    return basis;
}

/* Adds one row to sums[0..of->count - 1]. */
static void add_row(const polynomials *p, const tile *of, ir_value m, const ir_value *sums) {
    ir_builder *b = p->k->b;
    const series_tables *tables = &p->tables[of->component.order];
    ir_value term = ir_at(b, p->basis, of->component.order ? ir_at(b, tables->terms, m) : m);
    term = ir_let(b, "term", ir_splat(b, term, p->k->points * p->k->neurons));
    for (unsigned j = 0; j < of->count; j++)
        ir_assign(b, sums[j],
                  ir_fma(b, tile_weight(p->k, of, tables->weights, m, j), term, sums[j]));
}

/* How many partial sums a tile keeps. With one, a small tile would wait on its own multiply-adds,
   so its rows take turns at several. */
static unsigned partial_sums(const kernel *k, const tile *of, const series_tables *tables) {
    const size_t rows = tables->weights->extent[0] / (tables->starts->extent[0] - 1);
    unsigned ways = 1;
    if (kernel_is_compact(k) && of->component.order > 0)
        return ways;
    while (!k->l->target->gpu && ways < MAX_WAYS && ways * of->count * kernel_registers(k) <= 5 &&
           rows >= (size_t)ways * 12)
        ways *= 2;
    return ways;
}

/* Adds as many whole turns of rows first..last - 1 as there are to z, and gives the next row. */
static ir_value add_rows_in_turns(const polynomials *p, const tile *of, unsigned ways,
                                  ir_value first, ir_value last, const ir_value *z) {
    ir_builder *b = p->k->b;
    ir_value sums[MAX_WAYS][MAX_TILE] = {{0}}, step = ir_index(b, ways);
    ir_value zero = ir_splat(b, ir_real(b, 0), p->k->points * p->k->neurons);
    for (unsigned w = 0; w < ways; w++)
        for (unsigned j = 0; j < of->count; j++)
            sums[w][j] = w ? ir_variable(b, "z", zero) : z[j];
    ir_value turns = ir_div(b, ir_sub(b, last, first), step);
    ir_value whole = ir_let(b, "whole", ir_add(b, first, ir_mul(b, turns, step)));
    ir_value m = ir_loop(b, "m", first, whole, ways, 1);
    for (unsigned w = 0; w < ways; w++)
        add_row(p, of, ir_plus(b, m, w), sums[w]);
    ir_end(b);
    for (unsigned half = ways / 2; half > 0; half /= 2)
        for (unsigned w = 0; w < half; w++)
            for (unsigned j = 0; j < of->count; j++)
                ir_assign(b, sums[w][j], ir_add(b, sums[w][j], sums[w + half][j]));
    return whole;
}

void basis_evaluate(const polynomials *p, const tile *of, ir_value *z) {
    ir_builder *b = p->k->b;
    const series_tables *tables = &p->tables[of->component.order];
    ir_value first = ir_index(b, 0), last = ir_index(b, tables->weights->extent[0] - 1);
    if (tables->starts->extent[0] > 2) {
        first = ir_at(b, tables->starts, of->component.among);
        ir_value next = ir_at(b, tables->starts, ir_plus(b, of->component.among, 1));
        last = ir_let(b, "last", ir_sub(b, ir_let(b, "end", next), ir_index(b, 1)));
    }
    for (unsigned j = 0; j < of->count; j++)
        z[j] = ir_variable(b, "z", tile_weight(p->k, of, tables->weights, last, j));
    const unsigned ways = partial_sums(p->k, of, tables);
    if (ways > 1)
        first = add_rows_in_turns(p, of, ways, first, last, z);
    if (first->op == IR_CONSTANT && last->op == IR_CONSTANT && first->constant == last->constant)
        return;
    const bool unrolled = ways == 1 && p->k->points > 1 && of->count <= 2 &&
                          !kernel_is_compact(p->k) && !is_dwarfed(p);
    add_row(p, of, ir_loop(b, "m", first, last, 1, unrolled ? 4 : 0), z);
    ir_end(b);
}
