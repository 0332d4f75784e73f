#include "data/lattice.h"

#include "order.h"

#include <stdlib.h>

/* With more nodes than this for each row, the rows are scattered points or separate sweeps. */
enum { MOST_NODES_PER_ROW = 2 };

static supn_status find_levels(const supn_row_list *list, size_t i, supn_lattice *lattice,
                               supn_error *error) {
    double *levels = lattice->levels[i] = calloc(list->count, sizeof *levels);
    if (!levels)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < list->count; k++)
        levels[k] = supn_rows_value(list, i, k);
    supn_order_values(levels, list->count);
    size_t count = 1;
    for (size_t k = 1; k < list->count; k++)
        if (levels[k] != levels[count - 1])
            levels[count++] = levels[k];
    lattice->counts[i] = count;
    return SUPN_OK;
}

static size_t node_of(const supn_lattice *lattice, const supn_row_list *list, size_t k) {
    size_t node = 0;
    for (size_t i = 0; i < list->roles->inputs; i++) {
        size_t low = 0, high = lattice->counts[i] - 1;
        while (low < high) {
            const size_t middle = (low + high) / 2;
            if (lattice->levels[i][middle] < supn_rows_value(list, i, k))
                low = middle + 1;
            else
                high = middle;
        }
        node += low * lattice->strides[i];
    }
    return node;
}

supn_status supn_lattice_find(const supn_row_list *list, supn_lattice *lattice, supn_error *error) {
    *lattice = (supn_lattice){.nodes = 1};
    for (size_t i = 0; i < list->roles->inputs; i++) {
        SUPN_TRY(find_levels(list, i, lattice, error));
        if (lattice->counts[i] > MOST_NODES_PER_ROW * list->count / lattice->nodes)
            return SUPN_OK;
        lattice->strides[i] = lattice->nodes;
        lattice->nodes *= lattice->counts[i];
    }
    /* The array first flags the nodes that have a row, and is then overwritten from its start. */
    size_t *nodes = lattice->absent = calloc(lattice->nodes, sizeof *nodes);
    if (!nodes)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < list->count; k++)
        nodes[node_of(lattice, list, k)] = 1;
    for (size_t node = 0; node < lattice->nodes; node++)
        if (!nodes[node])
            nodes[lattice->absent_count++] = node;
    return SUPN_OK;
}

double supn_lattice_absent(const supn_lattice *lattice, size_t input, size_t k) {
    const size_t level = lattice->absent[k] / lattice->strides[input] % lattice->counts[input];
    return lattice->levels[input][level];
}

void supn_lattice_destroy(supn_lattice *lattice) {
    for (size_t i = 0; i < SUPN_MAX_INPUTS; i++)
        free(lattice->levels[i]);
    free(lattice->absent);
    *lattice = (supn_lattice){0};
}
