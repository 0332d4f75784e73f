/* The machine's limit: as many multiply-adds as the network has weights, all in registers. */
#include "lanes.h"

#include <stddef.h>

enum { CHAINS = 12 }; /* independent ones, to hide the latency of two pipes */

void multiply_adds(size_t count, const double *x, double *y) {
    const lanes factor = (lanes){0} + 1 / (1 + x[0] * x[0]), term = *(const lanes *)x;
    lanes chain[CHAINS];
    for (size_t c = 0; c < CHAINS; c++)
        chain[c] = *(const lanes *)(x + c);
    for (size_t k = 0; k < count * WIDTH * (TERMS + 1) / CHAINS / LANES; k++)
        for (size_t c = 0; c < CHAINS; c++)
            chain[c] = chain[c] * factor + term;
    for (size_t c = 0; c < CHAINS; c++)
        *(lanes *)(y + c * LANES) = chain[c];
}
