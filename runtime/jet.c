#include "jet.h"

#include <math.h>
#include <string.h>

supn_jets supn_jets_make(size_t variables, int order) {
    supn_jets jets = {variables, order, 1};
    for (int k = 0; k < order; k++)
        jets.size = 1 + variables * jets.size;
    return jets;
}

void supn_jet_constant(supn_jets jets, double value, double *result) {
    memset(result, 0, jets.size * sizeof *result);
    result[0] = value;
}

void supn_jet_add(supn_jets jets, double factor, const double *a, double *sum) {
    for (size_t k = 0; k < jets.size; k++)
        sum[k] += factor * a[k];
}

/* With variables numbered from 1, f_i is at i, f_ij at i D + j and f_ijk at (i D + j) D + k. */

void supn_jet_multiply(supn_jets jets, const double *a, const double *b, double *result) {
    const size_t d = jets.variables;
    result[0] = a[0] * b[0];
    for (size_t i = 1; i <= d && jets.order >= 1; i++) {
        result[i] = a[i] * b[0] + a[0] * b[i];
        for (size_t j = 1; j <= d && jets.order >= 2; j++) {
            const size_t ij = i * d + j;
            result[ij] = a[ij] * b[0] + a[i] * b[j] + a[j] * b[i] + a[0] * b[ij];
            for (size_t k = 1; k <= d && jets.order >= 3; k++) {
                const size_t ik = i * d + k, jk = j * d + k, ijk = ij * d + k;
                result[ijk] = a[ijk] * b[0] + a[ij] * b[k] + a[ik] * b[j] + a[jk] * b[i] +
                              a[i] * b[jk] + a[j] * b[ik] + a[k] * b[ij] + a[0] * b[ijk];
            }
        }
    }
}

void supn_jet_compose(supn_jets jets, const double g[4], const double *a, double *result) {
    const size_t d = jets.variables;
    result[0] = g[0];
    for (size_t i = 1; i <= d && jets.order >= 1; i++) {
        result[i] = g[1] * a[i];
        for (size_t j = 1; j <= d && jets.order >= 2; j++) {
            const size_t ij = i * d + j;
            result[ij] = g[1] * a[ij] + g[2] * a[i] * a[j];
            for (size_t k = 1; k <= d && jets.order >= 3; k++) {
                const size_t ik = i * d + k, jk = j * d + k, ijk = ij * d + k;
                result[ijk] = g[1] * a[ijk] + g[2] * a[ij] * a[k] + g[2] * a[ik] * a[j] +
                              g[2] * a[jk] * a[i] + g[3] * a[i] * a[j] * a[k];
            }
        }
    }
}

void supn_jet_tanh(supn_jets jets, const double *a, double *result) {
    /* s = sech^2, from exp because 1 - t^2 loses its digits as the neuron saturates. */
    const double t = tanh(a[0]), root = exp(-fabs(a[0])), e = root * root;
    const double s = 4 * e / ((1 + e) * (1 + e));
    supn_jet_compose(jets, (const double[]){t, s, -2 * t * s, s * (6 * t * t - 2)}, a, result);
}
