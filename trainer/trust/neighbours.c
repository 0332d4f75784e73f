#include "trust/neighbours.h"

#include <math.h>
#include <stdint.h>

enum { BLOCK = 256 };

/* A row's cone is that of its longest step. The last bits of each squared step name its half-axis,
   so that a plain maximum, which vectorises, finds the cone. */
static const uint64_t CONE_BITS = 0x3ff;
_Static_assert(2 * SUPN_MAX_INPUTS <= 0x400, "the cones must fit in CONE_BITS");

typedef union word {
    double real;
    uint64_t bits;
} word;

/* Lowers cones[2 D], which hold squared distances, by `count` rows from `first` on. */
static void scan(const supn_samples *pool, const double *centre, size_t first, size_t count,
                 supn_neighbour *cones) {
    double squares[BLOCK] = {0}, longest[BLOCK] = {0};
    for (size_t i = 0; i < pool->inputs; i++) {
        const double *t = pool->t + i * pool->rows + first, origin = centre[i];
        for (size_t k = 0; k < count; k++) {
            const word step = {t[k] - origin}, square = {step.real * step.real};
            const word tagged = {.bits = (square.bits & ~CONE_BITS) | 2 * i | step.bits >> 63};
            squares[k] += square.real;
            const double before = longest[k];
            longest[k] = before > tagged.real ? before : tagged.real;
        }
    }
    for (size_t k = 0; k < count; k++) {
        supn_neighbour *nearest = &cones[(word){longest[k]}.bits & CONE_BITS];
        if (squares[k] < nearest->distance && squares[k] > 0)
            *nearest = (supn_neighbour){first + k, squares[k]};
    }
}

void supn_neighbours_find(const supn_samples *pool, const supn_samples *centres, size_t row,
                          supn_neighbours *around) {
    double centre[SUPN_MAX_INPUTS];
    supn_neighbour cones[2 * SUPN_MAX_INPUTS];
    for (size_t i = 0; i < pool->inputs; i++)
        centre[i] = centres->t[i * centres->rows + row];
    for (size_t c = 0; c < SUPN_LENGTH(cones); c++)
        cones[c] = (supn_neighbour){.distance = INFINITY};
    for (size_t first = 0; first < pool->rows; first += BLOCK)
        scan(pool, centre, first, pool->rows - first < BLOCK ? pool->rows - first : BLOCK, cones);

    around->count = 0;
    for (size_t c = 0; c < 2 * pool->inputs; c++) {
        if (isinf(cones[c].distance))
            continue;
        const supn_neighbour found = {cones[c].row, sqrt(cones[c].distance)};
        size_t at = around->count++;
        for (; at > 0 && around->of[at - 1].distance > found.distance; at--)
            around->of[at] = around->of[at - 1];
        around->of[at] = found;
    }
}
