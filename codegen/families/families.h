/* What the compiler knows of a kind of model. */
#ifndef SUPN_CODEGEN_FAMILIES_H
#define SUPN_CODEGEN_FAMILIES_H

#include "family.h"
#include "lower/lower.h"
#include "plan/steepness.h"

/* Whether a part is made of Chebyshev series, whose coefficients then come first among its
   parameters. The table scheme can prove a bound on the error of such a part. */
typedef enum family_form {
    FORM_OTHER,
    FORM_PIECEWISE,      /* piecewise already, so the table scheme leaves it alone */
    FORM_SERIES,         /* a series for each output */
    FORM_TANH_OF_SERIES, /* a series for each neuron, and then the outer weights */
    FORM_GATED           /* a series for each gate, and then one more than that for each output */
} family_form;

typedef struct family_compiler {
    const supn_family *family;
    void (*plan)(const plan *p, part_plan *part);
    /* How many values of one point can share a vector; NULL stands for 1. */
    size_t (*breadth)(const part_plan *part);
    /* Adds the part to sum[outputs][components] at t[D]. Across neurons, the lanes of `sum` are
       partial sums. */
    void (*lower)(const kernel *k, const part_plan *part, ir_symbol *t, ir_symbol *sum);
    family_form form;
    const char *formula; /* of output j, for the head of generated source */
    /* A bound from plan/steepness.h. Without one, the inputs' transforms keep full precision. */
    double (*steepness)(const supn_part *part, size_t j, size_t input);
} family_compiler;

extern const family_compiler gated_compiler, spline_compiler;
extern const family_compiler supn_compiler, poly_compiler, mlp_compiler, kan_compiler;

const family_compiler *family_compiler_for(arena *a, const supn_family *family);
/* The table of outer[part's outputs][width]. */
ir_symbol *family_outer_table(const lowering *l, const part_plan *part, size_t width,
                              const double *outer);

#endif
