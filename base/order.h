/* Sorting numbers, with the same result on every system. */
#ifndef SUPN_BASE_ORDER_H
#define SUPN_BASE_ORDER_H

#include <stddef.h>

/* Ascending, with any NaN last. */
void supn_order_values(double *values, size_t count);

typedef struct supn_ranked {
    double value; /* not NaN */
    size_t index;
} supn_ranked;

/* The largest value first; of equals, the lowest index. */
void supn_order_ranking(supn_ranked *ranking, size_t count);
/* Moves to ranking[place] what the ranking would have there, with all that precede it before it. */
void supn_order_split(supn_ranked *ranking, size_t count, size_t place);

#endif
