/* Fitting the pieces of a trial table, and learning from them how many it should have had. */
#ifndef SUPN_CODEGEN_PLAN_SURVEY_H
#define SUPN_CODEGEN_PLAN_SURVEY_H

#include "plan/pieces.h"

enum { MAX_PIECE_DEGREE = 11, DERIVATIVE_ORDERS = 4 };

/* A stretch of an input's range, and how many pieces a unit of t needs there, by their degree. */
typedef struct demand {
    interval side;
    double density[MAX_PIECE_DEGREE + 1];
} demand;

typedef struct survey {
    bool passed;
    size_t count[AXES];
    demand *demands[AXES];
} survey;

/* One piece, fitted by itself. */
typedef struct piece_fit {
    unsigned degree;
    double *modes; /* [Q][degree + 1][degree + 1]: see patch.h */
    double (*errors)[DERIVATIVE_ORDERS][DERIVATIVE_ORDERS]; /* [Q], by the order in each input */
    double load; /* the largest of those, as a fraction of what is allowed */
    demand along[AXES];
} piece_fit;

static inline double *piece_mode(const piece_fit *fit, size_t q, unsigned j, unsigned k) {
    return &fit->modes[(q * (fit->degree + 1) + j) * (fit->degree + 1) + k];
}

typedef struct surveyor surveyor;

/* Values are held to budget[Q], and derivatives up to plan_order to powers of the tolerance. */
surveyor *surveyor_create(const plan *p, const double *budget);
/* Fills in the coefficients and the errors of a grid whose axes and degree are set. */
survey surveyor_run(surveyor *s, pieces *t);

/* The steps of that, for a table of another layout. Between the beginning and the end, each of its
   pieces is fitted, and then they are entered in order. What is entered are the modes of `joined`,
   and their distance from those of `fit` counts as an error. The end says whether the table passed.
 */
void surveyor_begin(surveyor *s);
piece_fit *surveyor_new_fit(const surveyor *s, unsigned degree);
void surveyor_fit(surveyor *s, const interval sides[AXES], piece_fit *fit);
void surveyor_enter(surveyor *s, pieces *t, size_t position, const piece_fit *fit,
                    const piece_fit *joined);
bool surveyor_end(surveyor *s, pieces *t);

#endif
