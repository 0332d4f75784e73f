/* The table scheme: a model of one or two inputs, but for its splines, as a grid of pieces. */
#ifndef SUPN_CODEGEN_PLAN_PIECES_H
#define SUPN_CODEGEN_PLAN_PIECES_H

#include "plan/patch.h"

/* An input's range is cut into equal cells, and each cell into its own number of equal pieces. So
   pieces can crowd where the model is sharp, and still be found without a search. */
typedef struct piece_axis {
    size_t cells;
    size_t *first; /* [cells + 1]: the first piece of each, and then the count */
} piece_axis;

typedef struct pieces {
    size_t inputs;
    piece_axis axes[AXES];
    unsigned degree;
    size_t length; /* of one output's row on a piece, padded to whole slices */
    /* [first axis][second axis][Q][length]: the coefficients of u^i w^j, with both
       variables in [-1/2, 1/2], by falling i and then by falling j. */
    double *coefficients;
    double *error;      /* [Q]: in v */
    bool proven;        /* that is a bound, and not an estimate */
    double slope_error; /* an estimate, over the largest slope by t or the range if that is more */
} pieces;

/* The cheapest table found that keeps within budget[Q], takes at most `bytes` and costs less than
   `ceiling` multiply-adds; or NULL. */
const pieces *pieces_plan(const plan *p, const double *budget, size_t bytes, double ceiling);

static inline size_t pieces_along(const pieces *t, size_t axis) {
    return t->axes[axis].first[t->axes[axis].cells];
}

static inline size_t pieces_count(const pieces *t) {
    return pieces_along(t, 0) * pieces_along(t, 1);
}

/* The highest power of w that goes with u^i. Those of total degree, u^degree w and u w^degree are
   the fewest terms with which pieces can meet along their edges. */
static inline unsigned pieces_top(const pieces *t, unsigned i) {
    return t->inputs == 1 ? 0 : i < 2 ? t->degree : i < t->degree ? t->degree - i : 1;
}

/* A sentence for the notes and the header. */
const char *pieces_describe(const plan *p, const pieces *t);

#endif
