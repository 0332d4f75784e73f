#include "designs/nodes.h"

#include <math.h>

/* P_n(x) and its derivative, for n >= 1 and |x| < 1. */
static double legendre(size_t n, double x, double *slope) {
    double previous = 1, value = x;
    for (size_t j = 1; j < n; j++) {
        const double next = x * value + (x * value - previous) * ((double)j / (j + 1));
        previous = value;
        value = next;
    }
    *slope = n * (previous - x * value) / ((1 - x) * (1 + x));
    return value;
}

/* Newton's method from Tricomi's estimate of each root. */
void supn_nodes_gauss_legendre(size_t count, double *nodes, double *weights) {
    const double n = count;
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        double x = (1 - (n - 1) / (8 * n * n * n)) * cos(M_PI * (i + 0.75) / (n + 0.5));
        double slope = 0, step = 1;
        for (int tries = 0; tries < 10 && fabs(step) > 2e-16; tries++) {
            step = legendre(count, x, &slope) / slope;
            x -= step;
        }
        nodes[i] = -x;
        nodes[count - 1 - i] = 2 * i + 1 == count ? 0 : x;
        weights[i] = weights[count - 1 - i] = 2 / ((1 - x) * (1 + x) * slope * slope);
    }
}

/* w = 2/n (1 - 2 sum_j cos(2 j theta) / (4 j^2 - 1)), with the cosines by rotation. */
void supn_nodes_chebyshev(size_t count, double *nodes, double *weights) {
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        const double theta = M_PI * (i + 0.5) / count, c = cos(2 * theta), s = sin(2 * theta);
        double real = 1, imaginary = 0, sum = 0;
        for (size_t j = 1; j <= count / 2; j++) {
            const double next = real * c - imaginary * s;
            imaginary = imaginary * c + real * s;
            real = next;
            sum += real / (4.0 * j * j - 1);
        }
        nodes[i] = -cos(theta);
        nodes[count - 1 - i] = 2 * i + 1 == count ? 0 : cos(theta);
        weights[i] = weights[count - 1 - i] = 2 * (1 - 2 * sum) / count;
    }
}

void supn_nodes_equidistant(size_t count, double *nodes, double *weights) {
    for (size_t i = 0; i < count; i++) {
        nodes[i] = 2.0 * i / (count - 1) - 1;
        weights[i] = 2.0 / count;
    }
}
