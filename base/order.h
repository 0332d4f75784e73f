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
/* A partial sort. It puts at ranking[place] the item that a full ranking would have there, and the
   items that rank higher before it, in any order. */
void supn_order_split(supn_ranked *ranking, size_t count, size_t place);

#endif
