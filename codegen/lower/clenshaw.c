/* Clenshaw's scheme, nested over the lower set: a series in D inputs is one in the first input
   whose coefficients p_k are series in the others. Then

       b_k = 2 t b_(k+1) + (p_k - b_(k+2)),    sum = t b_1 + (p_0 - b_2).

   A small set is written out, with loops only along long lines of terms. A large one, or a family
   of derivatives, is walked by one loop for each input, with trip counts from a table. */
#include "lower/polynomials.h"

enum { MAX_DIRECT_STEPS = 192, SHORTEST_LOOP = 8 };

typedef struct walk {
    const polynomials *p;
    ir_builder *b;
    const tile *of;
    const series_tables *tables;
    ir_value t[SUPN_MAX_INPUTS], twice[SUPN_MAX_INPUTS]; /* NULL for an input of degree 0 */
    ir_value row, cursor;                                /* in the tables, for a table's walk */
} walk;

static unsigned degree_at(const walk *w, size_t row, size_t input) {
    return series_degree(w->p->series, (size_t)w->tables->terms->values[row], input);
}

/* The end of the run of rows, from `row` on, that have the same degree in this input. */
static size_t group_end(const walk *w, size_t row, size_t end, size_t input) {
    size_t next = row + 1;
    while (next < end && degree_at(w, next, input) == degree_at(w, row, input))
        next++;
    return next;
}

bool clenshaw_is_direct(const series *s) {
    size_t lines = 0;
    const size_t last = s->terms->dimension - 1;
    for (size_t m = 0; m < s->terms->count; m++)
        lines += series_degree(s, m, last) < SHORTEST_LOOP;
    return lines <= MAX_DIRECT_STEPS;
}

static ir_value weight(const walk *w, ir_value row, unsigned j) {
    return tile_weight(w->p->k, w->of, w->tables->weights, row, j);
}

static ir_value step(ir_builder *b, ir_value factor, ir_value p, ir_value b1, ir_value b2) {
    return ir_fma(b, factor, b1, ir_sub(b, p, b2));
}

/* Loops over rows row..end - 1, with two steps of the recurrence in each trip, so that b1 and b2
   need not change places. */
static void loop_along_line(const walk *w, size_t row, size_t end, size_t input, ir_value *b1,
                            ir_value *b2) {
    ir_builder *b = w->b;
    ir_value m = ir_loop(b, "m", ir_index(b, row), ir_index(b, end), 2, 0);
    for (unsigned j = 0; j < w->of->count; j++)
        ir_assign(b, b2[j], step(b, w->twice[input], weight(w, m, j), b1[j], b2[j]));
    for (unsigned j = 0; j < w->of->count; j++)
        ir_assign(b, b1[j], step(b, w->twice[input], weight(w, ir_plus(b, m, 1), j), b2[j], b1[j]));
    ir_end(b);
}

/* Writes out the recurrence over rows row..end - 1, which have the same degrees in the inputs
   before this one. */
static void write_out(const walk *w, size_t row, size_t end, size_t input, ir_value *sum) {
    ir_builder *b = w->b;
    const unsigned count = w->of->count;
    if (end - row == 1) {
        for (unsigned j = 0; j < count; j++)
            sum[j] = weight(w, ir_index(b, row), j);
        return;
    }
    ir_value b1[MAX_TILE], b2[MAX_TILE];
    for (unsigned j = 0; j < MAX_TILE; j++)
        b1[j] = b2[j] = ir_real(b, 0);
    const size_t first = row;
    for (unsigned degree = degree_at(w, row, input); degree > 0; degree--) {
        if (row >= first + 2 && end - row == degree + 1u && degree % 2 == 0 &&
            degree >= SHORTEST_LOOP) {
            loop_along_line(w, row, end - 1, input, b1, b2);
            row = end - 1;
            break;
        }
        const size_t next = group_end(w, row, end, input);
        write_out(w, row, next, input + 1, sum);
        for (unsigned j = 0; j < count; j++) {
            ir_value b0 = ir_variable(b, "b", step(b, w->twice[input], sum[j], b1[j], b2[j]));
            b2[j] = b1[j];
            b1[j] = b0;
        }
        row = next;
    }
    write_out(w, row, end, input + 1, sum);
    for (unsigned j = 0; j < count && row > first; j++)
        sum[j] = ir_variable(b, "b", step(b, w->t[input], sum[j], b1[j], b2[j]));
}

/* Appends the trip counts of a table's walk over these rows, in the order that it needs them. */
static void list_trips(const walk *w, size_t row, size_t end, size_t input, supn_text *trips) {
    while (input < w->p->k->l->inputs && !w->t[input])
        input++;
    if (input == w->p->k->l->inputs)
        return;
    const double count = degree_at(w, row, input) + 1;
    supn_text_append(trips, (const char *)&count, sizeof count);
    for (size_t next; row < end; row = next) {
        next = group_end(w, row, end, input);
        list_trips(w, row, next, input + 1, trips);
    }
}

/* For each component, where its trip counts begin; and then those counts. */
static ir_symbol *trips_table(const walk *w) {
    const lowering *l = w->p->k->l;
    const char *name = arena_printf(l->arena, "%s_trips", w->tables->weights->name);
    ir_symbol *table = ir_find_table(l->module, name);
    if (table)
        return table;
    const double *starts = w->tables->starts->values;
    const size_t components = w->tables->starts->extent[0] - 1;
    supn_text *trips = arena_text(l->arena);
    supn_text_append(trips, (const char *)starts, components * sizeof *starts); /* makes room */
    for (size_t c = 0; c < components; c++) {
        const size_t begins = trips->length / sizeof(double);
        ((double *)(void *)arena_string(l->arena, trips))[c] = (double)begins;
        list_trips(w, (size_t)starts[c], (size_t)starts[c + 1], 0, trips);
    }
    return ir_table(l->module, name,
                    "Where each series' trip counts begin, and then those counts, depth first.",
                    IR_INDEX, trips->length / sizeof(double), 0,
                    (const void *)arena_string(l->arena, trips));
}

static void walk_table(const walk *w, ir_symbol *trips, size_t input, ir_value *sum) {
    ir_builder *b = w->b;
    const unsigned count = w->of->count;
    while (input < w->p->k->l->inputs && !w->t[input])
        input++;
    if (input == w->p->k->l->inputs) {
        for (unsigned j = 0; j < count; j++)
            sum[j] = ir_let(b, "p", weight(w, w->row, j));
        ir_assign(b, w->row, ir_plus(b, w->row, 1));
        return;
    }
    ir_value b1[MAX_TILE], b2[MAX_TILE], zero = ir_splat(b, ir_real(b, 0), w->t[input]->type.lanes);
    for (unsigned j = 0; j < count; j++) {
        b1[j] = ir_variable(b, "b", zero);
        b2[j] = ir_variable(b, "b", zero);
    }
    ir_value length = ir_let(b, "length", ir_at(b, trips, w->cursor));
    ir_assign(b, w->cursor, ir_plus(b, w->cursor, 1));
    ir_loop(b, "m", ir_index(b, 0), length, 1, 0);
    walk_table(w, trips, input + 1, sum);
    for (unsigned j = 0; j < count; j++) {
        ir_value b0 = ir_let(b, "next", step(b, w->twice[input], sum[j], b1[j], b2[j]));
        ir_assign(b, b2[j], b1[j]);
        ir_assign(b, b1[j], b0);
    }
    ir_end(b);
    for (unsigned j = 0; j < count; j++) /* the loop took the last step with 2t as well */
        sum[j] = ir_sub(b, b1[j], ir_mul(b, w->t[input], b2[j]));
}

void clenshaw_evaluate(const polynomials *p, const tile *of, ir_value *z) {
    const kernel *k = p->k;
    ir_builder *b = k->b;
    walk w = {.p = p, .b = b, .of = of, .tables = &p->tables[of->component.order]};
    for (size_t i = 0; i < k->l->inputs; i++) {
        if (supn_index_set_max_degree(p->series->terms, i) == 0)
            continue;
        w.t[i] = ir_splat(b, ir_at(b, p->t, ir_index(b, i)), k->points * k->neurons);
        w.twice[i] = ir_let(b, "twice", ir_add(b, w.t[i], w.t[i]));
    }
    if (w.tables->starts->extent[0] == 2 && clenshaw_is_direct(p->series)) {
        write_out(&w, 0, w.tables->weights->extent[0], 0, z);
        return;
    }
    ir_symbol *trips = trips_table(&w);
    w.row = ir_variable(b, "row", ir_at(b, w.tables->starts, of->component.among));
    w.cursor = ir_variable(b, "cursor", ir_at(b, trips, of->component.among));
    walk_table(&w, trips, 0, z);
}
