/* The search for a table. Each survey predicts the pieces that every degree needs; the cheapest
   layout by that prediction is surveyed next, until one passes and nothing looks much cheaper. */
#include "plan/pieces.h"

#include "ir/ir.h"
#include "plan/survey.h"

#include <math.h>

enum { MAX_SURVEYS = 24 };
static const size_t CELLS[] = {1, 8, 32, 128, 512};
/* Predictions are padded by this factor, and by it again after each table that fails. */
static const double CAUTION = 1.03;
static const double WORTH_A_SURVEY = 0.93;

/* In multiply-adds of a batch, as measured with AVX2: finding the piece along an axis, finding its
   cell first, fetching a coefficient and using it; and a price on each kilobyte of cache. */
static const double AXIS_COST = 8, CELL_COST = 25, COEFFICIENT_COST = 4.5, KILOBYTE_COST = 0.5;

static size_t real_bytes(const plan *p) {
    return p->single ? sizeof(float) : sizeof(double);
}

static pieces lay_out(const plan *p, unsigned degree, piece_axis first, piece_axis second) {
    const size_t slice = SLICE_BYTES / real_bytes(p);
    pieces t = {p->model->input_count, {first, second}, .degree = degree};
    for (unsigned i = 0; i <= degree; i++)
        t.length += pieces_top(&t, i) + 1;
    t.length = (t.length + slice - 1) / slice * slice;
    return t;
}

static size_t pieces_bytes(const plan *p, const pieces *t) {
    size_t bytes = pieces_count(t) * p->model->output_count * t->length * real_bytes(p);
    for (size_t a = 0; a < AXES; a++)
        bytes += t->axes[a].cells > 1 ? t->axes[a].cells * SLICE_BYTES : 0;
    return bytes;
}

const char *pieces_describe(const plan *p, const pieces *t) {
    const char *second = t->inputs > 1 ? arena_printf(p->arena, " x %zu", pieces_along(t, 1)) : "";
    return arena_printf(p->arena, "The scheme is a table: %zu%s piece%s of degree %u, in %.1f KB.",
                        pieces_along(t, 0), second, pieces_count(t) > 1 ? "s" : "", t->degree,
                        (double)pieces_bytes(p, t) / 1024);
}

static double cost_of(const plan *p, const pieces *t) {
    double cost = COEFFICIENT_COST * (double)(p->model->output_count * t->length) +
                  KILOBYTE_COST * (double)pieces_bytes(p, t) / 1024;
    for (size_t a = 0; a < t->inputs; a++)
        cost += AXIS_COST + (t->axes[a].cells > 1 ? CELL_COST : 0);
    return cost;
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

/* The cheapest layout that a survey suggests within the limits; of degree 0 if there is none. */
static pieces predict(const plan *p, const survey *found, double padding, size_t bytes,
                      double ceiling) {
    const size_t inputs = p->model->input_count;
    pieces best = {0};
    for (unsigned degree = (unsigned)plan_order(p) + 2; degree <= MAX_PIECE_DEGREE; degree++) {
        piece_axis choices[AXES][SUPN_LENGTH(CELLS)] = {[1] = {even_axis(p->arena, 1)}};
        for (size_t a = 0; a < inputs; a++)
            for (size_t c = 0; c < SUPN_LENGTH(CELLS); c++)
                choices[a][c] = graded_axis(p->arena, found->demands[a], found->count[a], degree,
                                            CELLS[c], padding);
        for (size_t c = 0; c < SUPN_LENGTH(CELLS); c++)
            for (size_t e = 0; e < (inputs > 1 ? SUPN_LENGTH(CELLS) : 1); e++) {
                const pieces t = lay_out(p, degree, choices[0][c], choices[1][e]);
                if (pieces_count(&t) <= IR_MAX_ROWS && pieces_bytes(p, &t) <= bytes &&
                    cost_of(p, &t) < ceiling) {
                    best = t;
                    ceiling = cost_of(p, &t);
                }
            }
    }
    return best;
}

const pieces *pieces_plan(const plan *p, const double *budget, size_t bytes, double ceiling) {
    arena *a = p->arena;
    const size_t inputs = p->model->input_count;
    surveyor *s = surveyor_create(p, budget);
    pieces *best = NULL, trial = lay_out(p, MAX_PIECE_DEGREE, even_axis(a, inputs > 1 ? 8 : 64),
                                         even_axis(a, inputs > 1 ? 8 : 1));
    double padding = 1;
    for (int k = 0; k < MAX_SURVEYS && trial.degree; k++) {
        const survey found = surveyor_run(s, &trial);
        if (found.passed && pieces_bytes(p, &trial) <= bytes && cost_of(p, &trial) < ceiling) {
            best = ARENA_NEW(a, 1, pieces);
            *best = trial;
            ceiling = WORTH_A_SURVEY * cost_of(p, best);
        }
        padding *= found.passed && k > 0 ? 1 : CAUTION;
        trial = predict(p, &found, padding, bytes, ceiling);
    }
    return best;
}
