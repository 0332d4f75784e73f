#include "plan/cells.h"

#include <float.h>
#include <math.h>

enum {
    /* How far in t, in epsilons, rounding may put a point from the bucket that it is given. */
    SLACK = 4,
    /* Cells are found by arithmetic alone only if they are this many times wider than that. */
    CLEARANCE = 16,
    /* The limits on a table of buckets. */
    BUCKETS_PER_CELL = 4,
    MOST_BUCKETS = 1 << 18,
};

static bool is_even(const supn_knots *knots, double slack) {
    const double width = 2 / (double)(knots->count - 1);
    for (size_t k = 0; k < knots->count; k++)
        if (fabs(knots->at[k] - ((double)k * width - 1)) > slack)
            return false;
    return width > CLEARANCE * slack;
}

/* The narrowest windows that cover the buckets, and that all lie within the first `cells`. */
static cell_search cover(arena *a, const double *knots, size_t cells, size_t buckets,
                         double slack) {
    double *first = ARENA_NEW(a, buckets, double);
    const double width = 2 / (double)buckets;
    size_t low = 0, high = 0, window = 1;
    for (size_t k = 0; k < buckets; k++) {
        while (low + 1 < cells && knots[low + 1] <= (double)k * width - 1 - slack)
            low++;
        while (high + 1 < cells && knots[high + 1] <= (double)(k + 1) * width - 1 + slack)
            high++;
        first[k] = (double)low;
        window = high - low + 1 > window ? high - low + 1 : window;
    }
    for (size_t k = 0; k < buckets; k++)
        first[k] = fmin(first[k], (double)(cells - window));
    return (cell_search){knots, buckets, window, buckets > 1 ? first : NULL};
}

/* How many reads a search makes, each of which waits for the one before. */
static unsigned reads(const cell_search *search) {
    unsigned count = search->first != NULL;
    for (size_t left = search->window; left > 1; left -= left / 2)
        count++;
    return count;
}

cell_search cells_plan(arena *a, const supn_knots *knots, bool single) {
    const double slack = SLACK * (single ? FLT_EPSILON : DBL_EPSILON);
    double *rounded = ARENA_NEW(a, knots->count, double);
    for (size_t k = 0; k < knots->count; k++)
        rounded[k] = single ? (float)knots->at[k] : knots->at[k];
    size_t cells = knots->count - 1;
    if (is_even(knots, slack))
        return (cell_search){rounded, cells, 1, NULL};
    while (rounded[cells - 1] == 1)
        cells--;
    cell_search best = cover(a, rounded, cells, 1, slack);
    for (size_t each = 1; each <= BUCKETS_PER_CELL; each *= 2) {
        const size_t buckets = each * cells < MOST_BUCKETS ? each * cells : MOST_BUCKETS;
        const cell_search trial = cover(a, rounded, cells, buckets, slack);
        if (reads(&trial) < reads(&best))
            best = trial;
    }
    return best;
}
