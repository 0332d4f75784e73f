/* Making pieces of different sizes meet along their edges. */
#ifndef SUPN_CODEGEN_PLAN_JOINTS_H
#define SUPN_CODEGEN_PLAN_JOINTS_H

#include "plan/survey.h"

/* A rectangle in t that is one piece, or is split into equal parts by a power of two each way. */
typedef struct region {
    interval sides[AXES];
    size_t along[AXES];
    struct region *parts; /* [along[0]][along[1]]; NULL for a piece */
    piece_fit *fit;       /* of a piece, by itself */
} region;

static inline size_t region_part_count(const region *r) {
    return r->along[0] * r->along[1];
}

static inline double region_width(const region *r, size_t axis) {
    return r->sides[axis].high - r->sides[axis].low;
}

/* Sets output q's modes in `joined` to those with which the piece meets its neighbours in the box.
 */
void joints_meet(const region *box, const region *piece, size_t q, piece_fit *joined);

#endif
