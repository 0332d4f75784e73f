/* A layer of tanh neurons with its derivatives, a tile at a time. SUPNs and MLPs differ in where
   the arguments come from, and in whether another layer follows. */
#ifndef SUPN_CODEGEN_LOWER_LAYER_H
#define SUPN_CODEGEN_LOWER_LAYER_H

#include "lower/jets.h"
#include "plan/tanh.h"

/* A tile is a group of neurons that are evaluated together: `count` vectors of them from number
   `first`. It also names the component of their jets that is wanted. */
typedef struct tile {
    ir_value first;
    unsigned count;
    component component;
} tile;

/* The j-th vector of a tile in a row of a table. */
ir_value tile_weight(const kernel *k, const tile *of, ir_symbol *table, ir_value row, unsigned j);
/* Calls `visit` with the tiles of neurons from..end - 1, in a loop as far as they are alike. Each
   neuron keeps `live` values in registers. */
void tiles_visit(const kernel *k, size_t from, size_t end, unsigned live,
                 void (*visit)(const void *context, tile of), const void *context);

typedef struct layer {
    const kernel *k;
    /* Sets z[0..of->count - 1]. */
    void (*arguments)(const void *source, const tile *of, ir_value *z);
    const void *source;
    unsigned live;
    const tanh_form *form;
    /* The neurons go through outer[outputs][neurons] into sum[outputs][components]; or without
       `outer`, into next[components][stride]. */
    ir_symbol *outer, *sum, *next;
    size_t stride;
    bool may_fuse; /* see tanh_may_fuse */
} layer;

void layer_lower(const layer *neurons, size_t from, size_t end);

#endif
