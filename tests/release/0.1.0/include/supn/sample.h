/* Points at which to run a simulation, and tables of the SUPN paper's test functions. */
#ifndef SUPN_SAMPLE_H
#define SUPN_SAMPLE_H

#include <stdint.h>
#include <supn/table.h>

/* Start from supn_sample_options_init. Pointers are borrowed for the call, and may be NULL. */
typedef struct supn_sample_options {
    size_t size;

    /* The grids "gauss-legendre", "chebyshev" and "equidistant", or "uniform", "halton" and
       "latin-hypercube". By default the first for one or two inputs, and "halton" for more. */
    const char *design;
    size_t count;  /* a grid has the most points n^D that do not exceed it */
    size_t skip;   /* Halton points to pass over, so as to extend an earlier design */
    uint64_t seed; /* of "uniform" and "latin-hypercube" */

    const double *domain; /* [domain_count][2]: each input's min and max */
    size_t domain_count;  /* 0 for the target's box, [-1, 1]^D */
    const char *names;    /* with commas between; by default "x", or "x1", "x2", ... */
    const char *log;      /* inputs spaced in their logarithm, as supn_table_select reads them */

    const char *target; /* a function to tabulate; see supn_sample_target */
    /* "train" (the default), "validation" or "test": the paper's points for the target, of which
       `design` and `count` replace either part. */
    const char *split;
} supn_sample_options;

SUPN_API void supn_sample_options_init(supn_sample_options *options, size_t size);
/* The columns are "weight", the inputs, and a target's value "y". The weights add up to 1. */
SUPN_API supn_status supn_sample(const supn_sample_options *options, supn_table **table,
                                 supn_error *error);
/* The name of a built-in target, or NULL past the last. */
SUPN_API const char *supn_sample_target(size_t position);

#endif
