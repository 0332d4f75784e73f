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

/* With two inputs, each rectangle of that grid may be split again into its own number of equal
   parts, and so on. Pieces can then follow a curved front. Every point passes through each
   level, so the number of look-ups is the same for all. */
enum { MAX_SPLIT_DEPTH = 3 };
typedef struct piece_split {
    size_t along[AXES];
    size_t first; /* its first part's position in the next level, or among the pieces */
} piece_split;

typedef struct piece_level {
    size_t count;
    piece_split *splits;
} piece_level;

/* The reals that generated code stores for a split, in whole slices. */
enum { SPLIT_LENGTH = 4 };

typedef struct pieces {
    size_t inputs;
    piece_axis axes[AXES];
    unsigned depth; /* how many levels of splits there are */
    piece_level levels[MAX_SPLIT_DEPTH];
    size_t count;
    unsigned degree;
    size_t length; /* of one output's row on a piece, padded to whole slices */
    /* [count][Q][length]: the coefficients of u^i w^j, with both
       variables in [-1/2, 1/2], by falling i and then by falling j. */
    double *coefficients;
    bool packed;        /* they are stored in 32 bits each; see ir_is_packed */
    double *error;      /* [Q]: in v */
    bool proven;        /* that is a bound, and not an estimate */
    double slope_error; /* an estimate, over the largest slope by t or the range if that is more */
} pieces;

/* The cheapest table found that keeps within budget[Q] and half as much again for packing, takes at
   most `bytes` and whose prices_total is less than `ceiling`; or NULL. */
const pieces *pieces_plan(const plan *p, const double *budget, size_t bytes, double ceiling);

static inline size_t pieces_along(const pieces *t, size_t axis) {
    return t->axes[axis].first[t->axes[axis].cells];
}

/* The highest power of w that goes with u^i. Those of total degree, u^degree w and u w^degree are
   the fewest terms with which pieces can meet along their edges. */
static inline unsigned pieces_top(const pieces *t, unsigned i) {
    return t->inputs == 1 ? 0 : i < 2 ? t->degree : i < t->degree ? t->degree - i : 1;
}

/* A sentence for the notes and the header. */
const char *pieces_describe(const plan *p, const pieces *t);

#endif
