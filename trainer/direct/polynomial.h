/* The polynomial with the least weighted squared error on some rows, found with no optimizer.
   Coefficients are [outputs][terms], of the shape's Chebyshev products. */
#ifndef SUPN_TRAINER_DIRECT_POLYNOMIAL_H
#define SUPN_TRAINER_DIRECT_POLYNOMIAL_H

#include "backends/backend.h"
#include "model.h"

/* By projection if that is exact, and else by least squares. `method`, if not NULL, gets
   "projection" or "least-squares". */
supn_status supn_polynomial_solve(const supn_backend *backend, const supn_shape *shape,
                                  const supn_samples *samples, size_t threads, double *coefficients,
                                  const char **method, supn_error *error);
/* The weighted RMS error over all outputs. */
supn_status supn_polynomial_error(const supn_backend *backend, const supn_shape *shape,
                                  const supn_samples *samples, size_t threads,
                                  const double *coefficients, double *rms, supn_error *error);

/* Householder QR. Where the rows leave coefficients open, they are the smallest that fit. */
supn_status supn_polynomial_least_squares(const supn_shape *shape, const supn_samples *samples,
                                          size_t threads, double *coefficients, supn_error *error);

#endif
