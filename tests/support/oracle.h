/* A model's value in 192-bit arithmetic, sharing no mathematics with the runtime. */
#ifndef SUPN_TESTS_ORACLE_H
#define SUPN_TESTS_ORACLE_H

#include <supn/model.h>

/* x[D] -> y[Q], rounded once at the end. Beyond the box, the value at its nearest point. */
void oracle_evaluate(const supn_model *model, const double *x, double *y);

#endif
