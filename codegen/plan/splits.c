/* Every split is by powers of two, so of two edges that overlap, one contains the other. That is
   what lets joints.c make the pieces meet. */
#include "plan/splits.h"

#include "plan/joints.h"

#include <math.h>

/* Before the last level, a split only has to find where the front is, and is at most this fine. */
enum { WIDEST_EARLY_SPLIT = 4 };
/* A piece takes on some of a larger neighbour's error when they are made to meet. So each is first
   held to a fraction of the allowed error, and to a smaller one if that proves too much. */
static const double LOADS[] = {0.4, 0.15};

typedef struct grower {
    arena *arena;
    surveyor *surveyor;
    const pieces *table;
    double load;
    size_t count, most; /* of pieces */
    piece_fit *spare;   /* holds the latest fit that was not good enough */
} grower;

static void divide(arena *a, region *r) {
    r->parts = ARENA_NEW(a, region_part_count(r), region);
    for (size_t k = 0; k < region_part_count(r); k++)
        for (size_t axis = 0; axis < AXES; axis++) {
            const double width = region_width(r, axis) / (double)r->along[axis];
            const size_t place = axis ? k % r->along[1] : k / r->along[1];
            const double low = r->sides[axis].low + (double)place * width;
            r->parts[k].sides[axis] = (interval){low, low + width};
        }
}

/* How many pieces the latest fit asks for along one of its own sides. */
static double wanted(const grower *g, size_t axis) {
    const demand *d = &g->spare->along[axis];
    return d->density[g->table->degree] * (d->side.high - d->side.low);
}

/* Makes the region one piece, if that is good enough. It then passes whole through the `levels`
   that remain. */
static bool settle(grower *g, region *r, unsigned levels) {
    surveyor_fit(g->surveyor, r->sides, g->spare);
    if (!(g->spare->load <= g->load))
        return false;
    for (; levels > 0; levels--, r = r->parts) {
        r->along[0] = r->along[1] = 1;
        divide(g->arena, r);
    }
    r->fit = g->spare;
    g->spare = surveyor_new_fit(g->surveyor, g->table->degree);
    g->count++;
    return true;
}

/* Splits a region into pieces, more finely each time that one of them is not good enough. */
static bool split_finally(grower *g, region *r) {
    for (const size_t before = g->count; before + region_part_count(r) <= g->most;
         g->count = before) {
        divide(g->arena, r);
        size_t k = 0;
        while (k < region_part_count(r) && settle(g, &r->parts[k], 0))
            k++;
        if (k == region_part_count(r))
            return true;
        r->along[wanted(g, 1) > wanted(g, 0)] *= 2;
    }
    return false;
}

static bool grow_parts(grower *g, region *r, unsigned levels);

static bool grow(grower *g, region *r, unsigned levels) {
    if (settle(g, r, levels))
        return g->count <= g->most;
    for (size_t axis = 0; axis < AXES; axis++) {
        const double doublings = log2(fmin(fmax(wanted(g, axis), 1), WIDEST_EARLY_SPLIT));
        r->along[axis] = (size_t)1 << (int)(levels > 1 ? ceil(doublings) : floor(doublings));
    }
    if (region_part_count(r) == 1)
        r->along[wanted(g, 1) > wanted(g, 0)] = 2;
    return levels > 1 ? grow_parts(g, r, levels - 1) : split_finally(g, r);
}

static bool grow_parts(grower *g, region *r, unsigned levels) {
    divide(g->arena, r);
    for (size_t k = 0; k < region_part_count(r); k++)
        if (!grow(g, &r->parts[k], levels))
            return false;
    return true;
}

/* Fills in the table's splits, a level at a time, and gives its pieces in their order. No level has
   more regions than the table has pieces. */
static const region *number_regions(arena *a, const region *box, pieces *t) {
    const region *level = box->parts;
    size_t count = region_part_count(box);
    for (unsigned depth = 0; depth < t->depth; depth++) {
        region *next = ARENA_NEW(a, t->count, region);
        piece_split *splits = t->levels[depth].splits = ARENA_NEW(a, count, piece_split);
        t->levels[depth].count = count;
        count = 0;
        for (size_t k = 0; k < t->levels[depth].count; k++) {
            splits[k] = (piece_split){{level[k].along[0], level[k].along[1]}, count};
            for (size_t part = 0; part < region_part_count(&level[k]); part++)
                next[count++] = level[k].parts[part];
        }
        level = next;
    }
    return level;
}

bool splits_grow(const plan *p, surveyor *s, pieces *t, size_t most) {
    for (size_t attempt = 0; attempt < SUPN_LENGTH(LOADS); attempt++) {
        grower g = {p->arena, s, t, LOADS[attempt], 0, most, surveyor_new_fit(s, t->degree)};
        region box = {{{-1, 1}, {-1, 1}}, .along = {pieces_along(t, 0), pieces_along(t, 1)}};
        surveyor_begin(s);
        if (!grow_parts(&g, &box, t->depth))
            return false;
        t->count = g.count;
        const region *leaves = number_regions(p->arena, &box, t);
        for (size_t k = 0; k < t->count; k++) {
            for (size_t q = 0; q < p->model->output_count; q++)
                joints_meet(&box, &leaves[k], q, g.spare);
            surveyor_enter(s, t, k, leaves[k].fit, g.spare);
        }
        if (surveyor_end(s, t))
            return true;
    }
    return false;
}
