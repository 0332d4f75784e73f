/* The search for a table. Each survey predicts the pieces that every degree needs; the cheapest
   layout by that prediction is surveyed next, until one passes and nothing looks much cheaper.
   With two inputs, grids whose cells are split are tried after that. */
#include "plan/pieces.h"

#include "ir/ir.h"
#include "plan/prices.h"
#include "plan/splits.h"

#include <math.h>

enum { MAX_SURVEYS = 24 };
static const size_t CELLS[] = {1, 8, 32, 128, 512};
/* Predictions are padded by this factor, and by it again after each table that fails. */
static const double CAUTION = 1.03;
static const double WORTH_A_SURVEY = 0.93;
/* Packing may add this fraction of the budget, which is taken from the room left for rounding. */
static const double PACKING_FRACTION = 0.5;

/* The times to find the piece along an axis, to find its cell first, to pass a level of splits, and
   to fetch a coefficient and use it. They are rough, from timings on x86-64. */
static const expense AXIS = {8, 40, 0}, CELL = {25, 120, 0}, SPLIT = {70, 300, 0},
                     COEFFICIENT = {4.5, 5, 0};
/* The degrees to try with splits, most likely first, and the cells along each axis before them. */
static const unsigned SPLIT_DEGREES[] = {5, 3, 7, 9};
enum { SPLIT_CELLS = 8 };

static pieces lay_out(const plan *p, bool packed, unsigned degree, piece_axis first,
                      piece_axis second) {
    const size_t slice = SLICE_BYTES / prices_real_bytes(p);
    pieces t = {p->model->input_count, {first, second}, .degree = degree, .packed = packed};
    t.count = pieces_along(&t, 0) * pieces_along(&t, 1);
    for (unsigned i = 0; i <= degree; i++)
        t.length += pieces_top(&t, i) + 1;
    t.length = (t.length + slice - 1) / slice * slice;
    return t;
}

static size_t pieces_bytes(const plan *p, const pieces *t) {
    size_t bytes = t->count * p->model->output_count * t->length *
                   (t->packed ? sizeof(uint32_t) : prices_real_bytes(p));
    for (size_t a = 0; a < AXES; a++)
        bytes += t->axes[a].cells > 1 ? t->axes[a].cells * SLICE_BYTES : 0;
    for (unsigned k = 0; k < t->depth; k++)
        bytes += t->levels[k].count * SPLIT_LENGTH * prices_real_bytes(p);
    return bytes;
}

const char *pieces_describe(const plan *p, const pieces *t) {
    const char *count =
        t->inputs > 1 && t->depth == 0
            ? arena_printf(p->arena, "%zu x %zu", pieces_along(t, 0), pieces_along(t, 1))
            : arena_printf(p->arena, "%zu", t->count);
    return arena_printf(p->arena, "The scheme is a table: %s piece%s of degree %u%s%s, in %.1f KB.",
                        count, t->count > 1 ? "s" : "", t->degree,
                        t->depth ? " in split cells" : "", t->packed ? ", packed" : "",
                        (double)pieces_bytes(p, t) / 1024);
}

static void add_times(expense *sum, size_t count, expense each) {
    sum->batch += (double)count * each.batch;
    sum->one_point += (double)count * each.one_point;
}

static double cost_of(const plan *p, const pieces *t) {
    expense e = {.bytes = (double)pieces_bytes(p, t)};
    add_times(&e, p->model->output_count * t->length, COEFFICIENT);
    add_times(&e, t->inputs, AXIS);
    add_times(&e, (size_t)(t->axes[0].cells > 1) + (t->axes[1].cells > 1), CELL);
    add_times(&e, t->depth, SPLIT);
    return prices_total(p, e);
}

static piece_axis even_axis(arena *a, size_t count) {
    const piece_axis axis = {1, ARENA_NEW(a, 2, size_t)};
    axis.first[1] = count;
    return axis;
}

/* Gives each cell pieces as dense as its most demanding stretch needs. */
static piece_axis graded_axis(arena *a, const demand *demands, size_t count, unsigned degree,
                              size_t cells, double padding) {
    const piece_axis axis = {cells, ARENA_NEW(a, cells + 1, size_t)};
    const double width = 2 / (double)cells, touching = 1e-12;
    for (size_t cell = 0, from = 0; cell < cells; cell++) {
        const double low = (double)cell * width - 1;
        double density = 0;
        while (demands[from].side.high < low + touching)
            from++;
        for (size_t k = from; k < count && demands[k].side.low < low + width - touching; k++)
            density = fmax(density, demands[k].density[degree]);
        axis.first[cell + 1] =
            axis.first[cell] + (size_t)fmin(ceil(density * padding * width), IR_MAX_ROWS + 1);
    }
    return axis;
}

/* The highest derivative of a piece is still a quadratic. */
static unsigned least_degree(const plan *p) {
    return (unsigned)plan_order(p) + 2;
}

/* The cheapest layout that a survey suggests within the limits; of degree 0 if there is none. */
static pieces predict(const plan *p, bool packed, const survey *found, double padding, size_t bytes,
                      double ceiling) {
    const size_t inputs = p->model->input_count;
    pieces best = {0};
    for (unsigned degree = least_degree(p); degree <= MAX_PIECE_DEGREE; degree++) {
        piece_axis choices[AXES][SUPN_LENGTH(CELLS)] = {[1] = {even_axis(p->arena, 1)}};
        for (size_t a = 0; a < inputs; a++)
            for (size_t c = 0; c < SUPN_LENGTH(CELLS); c++)
                choices[a][c] = graded_axis(p->arena, found->demands[a], found->count[a], degree,
                                            CELLS[c], padding);
        for (size_t c = 0; c < SUPN_LENGTH(CELLS); c++)
            for (size_t e = 0; e < (inputs > 1 ? SUPN_LENGTH(CELLS) : 1); e++) {
                const pieces t = lay_out(p, packed, degree, choices[0][c], choices[1][e]);
                if (t.count <= IR_MAX_ROWS && pieces_bytes(p, &t) <= bytes &&
                    cost_of(p, &t) < ceiling) {
                    best = t;
                    ceiling = cost_of(p, &t);
                }
            }
    }
    return best;
}

/* Packed pieces meet less exactly, so they are used only where the size counts against a fitted
   table's. Plain code keeps its numbers readable. */
static bool may_pack(const plan *p, const double *budget) {
    const double rounding = 0x1p-20; /* of a piece, over its size: twice that of one coefficient */
    bool may = !p->single && isfinite(prices_table_bytes(p)) && p->options->simd != SUPN_SIMD_NONE;
    for (size_t q = 0; q < p->model->output_count; q++) {
        const supn_output *output = &p->model->outputs[q];
        const double size =
            fmax(p->ranges[q].high - output->offset, output->offset - p->ranges[q].low);
        may = may && rounding * size < PACKING_FRACTION * budget[q] * fabs(output->scale);
    }
    return may;
}

/* Rounds the coefficients to what 32 bits hold, and adds the effect to the table's error. False if
   that is too much. */
static bool pack(const plan *p, const double *budget, const pieces *t) {
    const size_t outputs = p->model->output_count;
    for (size_t q = 0; q < outputs; q++) {
        double worst = 0;
        for (size_t k = 0; k < t->count; k++) {
            double *c = t->coefficients + (k * outputs + q) * t->length, error = 0;
            for (unsigned i = t->degree + 1; i-- > 0;)
                for (unsigned j = pieces_top(t, i) + 1; j-- > 0; c++) {
                    error += ldexp(fabs(ir_packable(*c) - *c), -(int)(i + j));
                    *c = ir_packable(*c);
                }
            worst = fmax(worst, error);
        }
        if (!(worst <= PACKING_FRACTION * budget[q]))
            return false;
        t->error[q] += worst;
    }
    return true;
}

/* The best table so far, and the limits on a better one. */
typedef struct contender {
    pieces *best;
    size_t bytes;
    double ceiling;
    const double *budget;
    bool packed;
} contender;

static void offer(const plan *p, contender *c, const pieces *t) {
    if (pieces_bytes(p, t) > c->bytes || cost_of(p, t) >= c->ceiling ||
        (t->packed && !pack(p, c->budget, t)))
        return;
    c->best = ARENA_NEW(p->arena, 1, pieces);
    *c->best = *t;
    c->ceiling = WORTH_A_SURVEY * cost_of(p, t);
}

static void try_grids(const plan *p, surveyor *s, contender *c) {
    arena *a = p->arena;
    const size_t inputs = p->model->input_count;
    pieces trial = lay_out(p, c->packed, MAX_PIECE_DEGREE, even_axis(a, inputs > 1 ? 8 : 64),
                           even_axis(a, inputs > 1 ? 8 : 1));
    double padding = 1;
    for (int k = 0; k < MAX_SURVEYS && trial.degree; k++) {
        const survey found = surveyor_run(s, &trial);
        if (found.passed)
            offer(p, c, &trial);
        padding *= found.passed && k > 0 ? 1 : CAUTION;
        trial = predict(p, c->packed, &found, padding, c->bytes, c->ceiling);
    }
}

/* A table with splits cannot be predicted, so it is grown until it is done or too dear. */
static void try_splits(const plan *p, surveyor *s, contender *c, unsigned degree, unsigned depth) {
    const piece_axis axis = even_axis(p->arena, SPLIT_CELLS);
    pieces t = lay_out(p, c->packed, degree, axis, axis);
    t.depth = depth;
    const double least = (double)t.count, each = (double)pieces_bytes(p, &t) / least;
    const double affordable =
        least + (c->ceiling - cost_of(p, &t)) / prices_total(p, (expense){.bytes = each});
    const double most = fmin(fmin(affordable, (double)c->bytes / each), IR_MAX_ROWS);
    if (degree >= least_degree(p) && most > least && splits_grow(p, s, &t, (size_t)most))
        offer(p, c, &t);
}

const pieces *pieces_plan(const plan *p, const double *budget, size_t bytes, double ceiling) {
    surveyor *s = surveyor_create(p, budget);
    contender c = {NULL, bytes, ceiling, budget, may_pack(p, budget)};
    try_grids(p, s, &c);
    if (p->model->input_count == 1)
        return c.best;
    /* The deepest layout is the smallest. A shallower one is quicker, and needs about the same
     * degree. */
    for (size_t k = 0; k < SUPN_LENGTH(SPLIT_DEGREES); k++)
        try_splits(p, s, &c, SPLIT_DEGREES[k], MAX_SPLIT_DEPTH);
    for (unsigned depth = MAX_SPLIT_DEPTH - 1; depth > 0 && c.best; depth--)
        try_splits(p, s, &c, c.best->degree, depth);
    return c.best;
}
