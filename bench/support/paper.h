/* The SUPN paper's functions, at the sizes that are compared and on its grids. A failure ends the
   program. */
#ifndef SUPN_BENCH_PAPER_H
#define SUPN_BENCH_PAPER_H

#include <stdbool.h>
#include <supn/fit.h>

typedef struct paper_case {
    const char *target;
    size_t width;
    supn_fit_index_set index_set;
    int degree;
    size_t seeds;
    bool smooth;
    /* The lowest test rel_l2 that two trials in Python reached: the paper's recipe in PyTorch, and
       plain Levenberg-Marquardt in NumPy. */
    double earlier;
} paper_case;

enum { PAPER_CASES = 10, PAPER_MOST_SEEDS = 100 };
extern const paper_case paper_cases[PAPER_CASES];

typedef struct paper_problem {
    supn_table *training, *validation, *test;
    supn_fit_options options; /* for the case's size, on one thread */
} paper_problem;

typedef struct paper_result {
    double error;   /* the test rel_l2 */
    double seconds; /* of the processor, for the whole fit */
} paper_result;

void paper_require(supn_status status, const supn_error *error);
/* The cases that targets[count] name, or all if there are none. Gives how many. */
size_t paper_choose(char **targets, size_t count, const paper_case *chosen[PAPER_CASES]);
const paper_case *paper_find(const char *target);
paper_problem paper_problem_create(const paper_case *which);
void paper_problem_destroy(paper_problem *problem);
paper_result paper_fit(const paper_problem *problem);
/* Leaves the values in ascending order. */
double paper_median(double *values, size_t count);
/* What follows a figure that has a target. */
const char *paper_verdict(bool met);

#endif
