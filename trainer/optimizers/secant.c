#include "optimizers/secant.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The s of the i-th pair ever added; its y follows it. */
static double *pair(const supn_secant *secant, size_t i) {
    return secant->pairs + i % SUPN_SECANT_PAIRS * 2 * secant->size;
}

void supn_secant_add(supn_secant *secant, const double *s, const double *y) {
    const size_t size = secant->size;
    const double sy = supn_dot(size, s, y), yy = supn_dot(size, y, y);
    if (!(yy > 0 && sy > DBL_EPSILON * sqrt(yy * supn_dot(size, s, s))))
        return;
    memcpy(pair(secant, secant->added), s, size * sizeof *s);
    memcpy(pair(secant, secant->added) + size, y, size * sizeof *y);
    secant->curvature[secant->added++ % SUPN_SECANT_PAIRS] = sy;
    secant->scale = sy / yy;
}

void supn_secant_apply(const supn_secant *secant, const double *vector, double *product) {
    const size_t size = secant->size, end = secant->added;
    const size_t first = end > SUPN_SECANT_PAIRS ? end - SUPN_SECANT_PAIRS : 0;
    double alpha[SUPN_SECANT_PAIRS] = {0};
    memcpy(product, vector, size * sizeof *product);
    for (size_t i = end; i-- > first;) {
        const double *s = pair(secant, i), *y = s + size;
        alpha[i - first] = supn_dot(size, s, product) / secant->curvature[i % SUPN_SECANT_PAIRS];
        supn_combine(size, product, -alpha[i - first], y, product);
    }
    for (size_t p = 0; end && p < size; p++)
        product[p] *= secant->scale;
    for (size_t i = first; i < end; i++) {
        const double *s = pair(secant, i), *y = s + size;
        const double beta = supn_dot(size, y, product) / secant->curvature[i % SUPN_SECANT_PAIRS];
        supn_combine(size, product, alpha[i - first] - beta, s, product);
    }
}
