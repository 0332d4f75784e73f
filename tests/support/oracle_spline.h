/* The oracle's splines. */
#ifndef SUPN_TESTS_ORACLE_SPLINE_H
#define SUPN_TESTS_ORACLE_SPLINE_H

#include "model.h"

#include <mpfr.h>

/* Adds the part at t[D] to the model's sums[Q], in the precision of t. */
void oracle_add_spline(const supn_part *part, mpfr_t *t, mpfr_t *sums);

#endif
