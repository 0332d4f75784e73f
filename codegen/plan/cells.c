#include "plan/cells.h"

#include <math.h>

enum {
    /* A lattice's steps are this many times wider than the slack. */
    CLEARANCE = 16,
    /* So many buckets for each cell, or FEW_BUCKETS if that is more, must save one read. */
    BUCKETS_PER_CELL = 4,
    FEW_BUCKETS = 512,
    MOST_BUCKETS = 1 << 20,
    /* What a branch that was not foreseen costs, in reads. */
    SURPRISE = 16,
};

size_t cells_lattice_step(double knot, size_t lattice) {
    return (size_t)round((knot + 1) / 2 * (double)lattice);
}

static bool lies_on(const supn_knots *knots, size_t lattice, double slack) {
    for (size_t k = 1, before = 0; k < knots->count; k++) {
        const size_t step = cells_lattice_step(knots->at[k], lattice);
        if (step == before || fabs(2 * (double)step / (double)lattice - 1 - knots->at[k]) > slack)
            return false;
        before = step;
    }
    return true;
}

size_t cells_lattice(const supn_knots *knots, double slack, size_t most) {
    for (size_t n = knots->count - 1; n <= most && CLEARANCE * slack < 2 / (double)n; n++)
        if (lies_on(knots, n, slack))
            return n;
    return 0;
}

cell_search cells_on_lattice(arena *a, const supn_knots *knots, size_t lattice) {
    const size_t cells = knots->count - 1;
    double *first = ARENA_NEW(a, lattice + 1, double);
    for (size_t k = 0, cell = 0; k <= lattice; k++) {
        cell += cell + 1 < cells && cells_lattice_step(knots->at[cell + 1], lattice) == k;
        first[k] = (double)cell;
    }
    return (cell_search){cells, lattice, 1, 1, first};
}

/* The search with so many buckets. *cost is the mean number of its reads, for an even spread of t.
 */
static cell_search cover(arena *a, const double *knots, size_t cells, size_t buckets, double slack,
                         double *cost) {
    double *first = ARENA_NEW(a, buckets + 1, double), steps = 0;
    double beyond[3] = {0}; /* the fraction of t that lies beyond so many cells of its bucket */
    const double width = 2 / (double)buckets;
    size_t low = 0, high = 0, window = 1;
    for (size_t k = 0; k <= buckets; k++) {
        const double end = (double)(k + 1) * width - 1;
        while (low + 1 < cells && knots[low + 1] <= (double)k * width - 1 - slack)
            low++;
        while (high + 1 < cells && knots[high + 1] <= end + slack)
            high++;
        first[k] = (double)low;
        window = high - low + 1 > window ? high - low + 1 : window;
        for (size_t hope = 1; hope <= 2 && low + hope <= high && k < buckets; hope++)
            beyond[hope] += (end - knots[low + hope]) / 2;
    }
    for (size_t left = window; left > 1; left -= left / 2)
        steps++;
    cell_search search = {cells, buckets, window, window, buckets > 1 ? first : NULL};
    *cost = steps;
    for (size_t hope = 1; hope <= 2 && hope < window; hope++) {
        const double hoped = (double)hope - 0.5 +
                             beyond[hope] * (SURPRISE + steps); /* nothing waits for the branch */
        if (hoped < *cost) {
            search.hope = hope;
            *cost = hoped;
        }
    }
    for (size_t k = 0; k <= buckets; k++)
        first[k] = fmin(first[k], (double)(cells - search.hope));
    *cost += buckets > 1;
    return search;
}

cell_search cells_plan(arena *a, const supn_knots *knots, double slack) {
    size_t cells = knots->count - 1;
    while (knots->at[cells - 1] == 1)
        cells--;
    const double worth = fmax(BUCKETS_PER_CELL * (double)cells, FEW_BUCKETS);
    double least, cost;
    cell_search best = cover(a, knots->at, cells, 1, slack, &least);
    for (size_t n = 4; n <= MOST_BUCKETS && 1 + (double)n / worth < least; n *= 2) {
        const cell_search trial = cover(a, knots->at, cells, n, slack, &cost);
        if (cost + (double)n / worth < least) {
            best = trial;
            least = cost + (double)n / worth;
        }
    }
    return best;
}
