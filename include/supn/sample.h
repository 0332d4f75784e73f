/* Points at which to run a simulation, and tables of the SUPN paper's test functions. */
#ifndef SUPN_SAMPLE_H
#define SUPN_SAMPLE_H

#include <stdint.h>
#include <supn/table.h>

/* Start from supn_sample_options_init. Pointers are borrowed for the call, and may be NULL. */
typedef struct supn_sample_options {
    size_t size;

    /* How the points are placed: on the grids "gauss-legendre", "chebyshev" and "equidistant", or
       scattered as "uniform", "halton" and "latin-hypercube". The default is "gauss-legendre" for
       one or two inputs, and "halton" for more. */
    const char *design;
    /* The number of points. A grid has n^D of them, for the largest n that stays within this. */
    size_t count;
    size_t skip;   /* Halton points to pass over, so as to extend an earlier design */
    uint64_t seed; /* for the random designs, "uniform" and "latin-hypercube" */

    const double *domain; /* [domain_count][2]: each input's min and max */
    size_t domain_count;  /* 0 for the target's box, [-1, 1]^D */
    /* The inputs' names, with commas between. The default is "x", or "x1", "x2" and so on. */
    const char *names;
    /* The inputs to space in their logarithm, listed as for supn_table_select. */
    const char *log;

    const char *target; /* a built-in test function to tabulate; see supn_sample_target */
    /* Which of the paper's sets of points to tabulate the target on: "train" (the default),
       "validation" or "test". It supplies the design and the count, unless they are given. */
    const char *split;
} supn_sample_options;

SUPN_API void supn_sample_options_init(supn_sample_options *options, size_t size);
/* The columns are "weight", the inputs, and a target's value "y". The weights add up to 1. */
SUPN_API supn_status supn_sample(const supn_sample_options *options, supn_table **table,
                                 supn_error *error);
/* The name of a built-in target, or NULL past the last. */
SUPN_API const char *supn_sample_target(size_t position);

#endif
