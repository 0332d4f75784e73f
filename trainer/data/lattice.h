/* The grid that the levels of a table's inputs span, and the nodes of it that have no row. */
#ifndef SUPN_TRAINER_DATA_LATTICE_H
#define SUPN_TRAINER_DATA_LATTICE_H

#include "data/rows.h"
#include "index_set.h"

/* Nodes are numbered so that a step of one level in input i adds strides[i]. */
typedef struct supn_lattice {
    size_t nodes, absent_count;
    size_t counts[SUPN_MAX_INPUTS], strides[SUPN_MAX_INPUTS];
    double *levels[SUPN_MAX_INPUTS]; /* [counts[i]], ascending */
    size_t *absent;                  /* [absent_count] */
} supn_lattice;

/* Rows that fill too few of the nodes are no grid, and have no absent ones. The caller destroys the
   lattice either way. */
supn_status supn_lattice_find(const supn_row_list *list, supn_lattice *lattice, supn_error *error);
/* The value of an input at the k-th absent node. */
double supn_lattice_absent(const supn_lattice *lattice, size_t input, size_t k);
void supn_lattice_destroy(supn_lattice *lattice);

#endif
