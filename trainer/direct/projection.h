/* The spline on other knots that is nearest to a given one, in the mean square.

   The mean is taken so that each cell of the table counts alike, however wide it is: where the
   table's maker put more levels, errors matter more. */
#ifndef SUPN_TRAINER_DIRECT_PROJECTION_H
#define SUPN_TRAINER_DIRECT_PROJECTION_H

#include "model.h"

/* Along one input. It borrows its knots. */
typedef struct supn_projection {
    const supn_knots *from, *to;
    size_t count;
    struct supn_quadrature_point *points; /* [count] */
    double *masses;                       /* the mean square of each new B-spline */
    double *factor;                       /* Cholesky's, of their banded Gram matrix */
} supn_projection;

/* `cells` has a knot at each of the table's levels. The caller destroys the projection either way.
 */
supn_status supn_projection_create(const supn_knots *from, const supn_knots *to,
                                   const supn_knots *cells, supn_projection *projection,
                                   supn_error *error);
/* Takes the coefficients of several splines from given[count][old B-splines] to
 * found[count][new B-splines]. */
void supn_projection_apply(const supn_projection *projection, size_t count, const double *given,
                           double *found);
/* The mean squares of the differences between those splines, added up. */
double supn_projection_loss(const supn_projection *projection, size_t count, const double *given,
                            const double *found);
void supn_projection_destroy(supn_projection *projection);

/* Projects a tensor product along every input. *coefficients are those of one output on the knots
 * of `from`; they are from malloc, and are replaced by those on the knots of `to`. */
supn_status supn_projection_tensor(const supn_shape *from, const supn_shape *to,
                                   const supn_shape *cells, double **coefficients,
                                   supn_error *error);

#endif
