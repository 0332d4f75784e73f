/* Chebyshev series as trees of multiply-adds: Estrin's scheme, in several inputs.

   An input t has the factors w_0 = t and w_b = 2 T_(2^b)(t), each the square of the one before
   less 2. In place of T_k, a term takes the product of the w_b for the bits b of k. Such products
   span the same lower set, and the coefficients grow only about as fast as the degree. The series
   is then linear in each factor, p = low + w high, and so are `low` and `high` in the rest. That
   costs one multiply-add for each weight, with no basis to build, in chains as short as the
   number of factors. */
#ifndef SUPN_CODEGEN_PLAN_TREE_H
#define SUPN_CODEGEN_PLAN_TREE_H

#include "plan/series.h"

#include <stdint.h>

/* One point of a tree is written out term by term, which limits its size. Many polynomials gain
   nothing, since they share the cost of a basis. */
enum { TREE_MAX_TERMS = 4096, TREE_MAX_WEIGHTS = 8192, TREE_MAX_POLYNOMIALS = 32 };
enum { TREE_MAX_FACTORS = 64 };

typedef struct tree_factor {
    size_t input;
    unsigned bit;
} tree_factor;

typedef struct tree_term {
    uint64_t key; /* bit f is set if the term has factor f */
    size_t row;   /* of its coefficients */
} tree_term;

/* A twig is the terms that differ only in this many first factors. Twigs of one shape have their
   rows at equal steps, so that a loop can serve them all. */
enum { TWIG_FACTORS = 4 };

typedef struct tree_twig {
    tree_term *first, *end;
    unsigned shape; /* bit k is set if it has the term whose key ends in k */
    size_t weights; /* that are not 0 */
} tree_twig;

typedef struct tree {
    size_t count; /* of polynomials */
    unsigned factor_count;
    tree_factor factors[TREE_MAX_FACTORS]; /* from the leaves to the root */
    /* The terms that differ only in this many first factors have a group of 2^grouped adjacent
       rows, with zeros for those that are absent, so that one read can fill the lanes. */
    unsigned grouped;
    size_t term_count, twig_count, row_count;
    tree_term *terms;     /* by rising key */
    tree_twig *twigs;     /* in the order of their rows */
    double *coefficients; /* [row_count][count], and then `lanes` zeros */
} tree;

/* Whether the series is within the limits above, and gains by being a tree. */
bool tree_holds(const series *s);
/* The multiply-adds that a point of a batch spends on the series. Where it is no tree, each term of
   the basis costs about two more. */
double tree_cost(const series *s);
/* Groups the rows for registers of up to that many lanes. */
tree tree_create(arena *a, const series *s, unsigned lanes);

#endif
