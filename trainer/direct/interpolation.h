/* The spline through given values at the nodes of a grid.

   Degree 1 is multilinear interpolation. Degree 3 is the cubic spline with not-a-knot ends, which
   reproduces cubics. An input with too few levels for the degree gets the highest that they allow.
 */
#ifndef SUPN_TRAINER_DIRECT_INTERPOLATION_H
#define SUPN_TRAINER_DIRECT_INTERPOLATION_H

#include "data/grid.h"
#include "model.h"

typedef struct supn_interpolation {
    const supn_grid *grid;
    supn_shape shape; /* of one output; there is a coefficient for each node */
    double
        *factors[SUPN_SPLINE_MAX_INPUTS]; /* for each input, the LU factors of its banded system */
} supn_interpolation;

/* Whether the rows form a grid that a spline can span: one of few enough inputs and nodes, whose
 * levels stay apart once they are scaled. */
bool supn_interpolation_is_possible(const supn_grid *grid, const supn_input *inputs);

/* The grid must allow it, and outlive the result. The caller destroys that either way. */
supn_status supn_interpolation_create(const supn_grid *grid, const supn_input *inputs,
                                      unsigned degree, supn_interpolation *interpolation,
                                      supn_error *error);
/* Turns the values[nodes] into the spline's coefficients. */
void supn_interpolation_solve(const supn_interpolation *interpolation, double *values);
/* The same along one input alone, for values[its levels]. */
void supn_interpolation_solve_line(const supn_interpolation *interpolation, size_t input,
                                   double *values);
void supn_interpolation_destroy(supn_interpolation *interpolation);

#endif
