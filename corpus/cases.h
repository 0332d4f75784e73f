/* Tables of the kinds that solvers interpolate. Each comes from a closed form, so that a model's
 * error can be measured anywhere between the rows. */
#ifndef SUPN_CORPUS_CASES_H
#define SUPN_CORPUS_CASES_H

#include <stdbool.h>
#include <stddef.h>

enum { CORPUS_MOST_INPUTS = 5 };

typedef enum corpus_spacing {
    CORPUS_EVEN,
    CORPUS_LOGARITHMIC,
    CORPUS_GRADED /* the steps grow fourfold from the low end to the high one */
} corpus_spacing;

typedef struct corpus_axis {
    double low, high;
    size_t levels; /* 0 for an input that is drawn at random */
    corpus_spacing spacing;
} corpus_axis;

typedef struct corpus_case {
    const char *name, *character;
    double (*function)(const double *x);
    size_t inputs;
    corpus_axis axes[CORPUS_MOST_INPUTS];
    size_t draws; /* rows for each combination of levels, if any input is drawn at random */
    double noise; /* the standard deviation of what is added to the rows' values */
    double lost;  /* the fraction of the rows that are left out at random */
    bool (*envelope)(const double *x); /* where the table and its users are; NULL for the box */
} corpus_case;

/* NULL past the last case, and for an unknown name. */
const corpus_case *corpus_case_at(size_t position);
const corpus_case *corpus_case_find(const char *name);

#endif
