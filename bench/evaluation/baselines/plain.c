/* What one would write first: a point at a time, with libm's tanh. */
#include "network.h"

#include <math.h>

void model_eval(const double *x, double *y) {
    double t[INPUTS], basis[TERMS];
    for (size_t i = 0; i < INPUTS; i++)
        t[i] = SLOPE * x[i] + SHIFT;
    basis[0] = 1;
    for (size_t m = 1; m < TERMS; m++) {
        const struct step s = steps[m];
        basis[m] = s.two_below < 0 ? t[s.input] * basis[s.below]
                                   : 2 * t[s.input] * basis[s.below] - basis[s.two_below];
    }
    double sum = 0;
    for (size_t n = 0; n < WIDTH; n++) {
        double z = 0;
        for (size_t m = 0; m < TERMS; m++)
            z += inner[n * TERMS + m] * basis[m];
        sum += outer[n] * tanh(z);
    }
    *y = sum;
}
