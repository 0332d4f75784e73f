/* The bare polynomial that a constructive SUPN of one input stands for, by Clenshaw's recurrence on
   enough vectors at once to hide its latency. */
#define BLOCK ((size_t)VECTORS * LANES)
enum { VECTORS = 4 };
#include "lanes.h"
#include "network.h"

static void evaluate(const double *x, double *y) {
    lanes t[VECTORS], b1[VECTORS] = {0}, b2[VECTORS] = {0};
    for (size_t v = 0; v < VECTORS; v++)
        t[v] = ((const lanes *)x)[v] * (2.0 * SLOPE) + 2.0 * SHIFT;
#pragma GCC unroll 64
    for (size_t m = TERMS - 1; m > 0; m--)
        for (size_t v = 0; v < VECTORS; v++) {
            const lanes b0 = t[v] * b1[v] + (outer[0] * inner[m] - b2[v]);
            b2[v] = b1[v];
            b1[v] = b0;
        }
    for (size_t v = 0; v < VECTORS; v++)
        ((lanes *)y)[v] = 0.5 * t[v] * b1[v] + (outer[0] * inner[0] - b2[v]);
}

void model_eval_batch(size_t count, const double *x, double *y) {
    for (size_t first = 0; first < count; first += BLOCK)
        evaluate(x + first, y + first);
}
