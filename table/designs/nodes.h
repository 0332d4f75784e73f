/* Rules on [-1, 1]: nodes[count] in increasing order, with weights[count] that add up to 2. */
#ifndef SUPN_TABLE_DESIGNS_NODES_H
#define SUPN_TABLE_DESIGNS_NODES_H

#include <stddef.h>

/* Exact for polynomials of degree below 2 count. Takes time in proportion to count^2. */
void supn_nodes_gauss_legendre(size_t count, double *nodes, double *weights);
/* The roots of T_count, with Fejer's weights. Exact for polynomials of degree below count. Takes
   time in proportion to count^2. */
void supn_nodes_chebyshev(size_t count, double *nodes, double *weights);
/* Two or more nodes, the ends included, with equal weights. */
void supn_nodes_equidistant(size_t count, double *nodes, double *weights);

#endif
