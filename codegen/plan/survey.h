/* Fitting the pieces of a trial table, and learning from them how many it should have had. */
#ifndef SUPN_CODEGEN_PLAN_SURVEY_H
#define SUPN_CODEGEN_PLAN_SURVEY_H

#include "plan/pieces.h"

enum { MAX_PIECE_DEGREE = 11 };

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

typedef struct surveyor surveyor;

/* Values are held to budget[Q], and derivatives up to plan_order to powers of the tolerance. */
surveyor *surveyor_create(const plan *p, const double *budget);
/* Fills in the coefficients and the errors of a table whose axes and degree are set. */
survey surveyor_run(surveyor *s, pieces *t);

#endif
