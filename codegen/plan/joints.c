/* Where a short edge lies along a long one, it takes the long one's polynomial, and a corner in the
   middle of an edge takes that edge's value. These are the constraints on hanging nodes in finite
   elements. An edge's ends lie on coarser lines than any corner in its middle, so the rules never
   lead in a circle. */
#include "plan/joints.h"

#include <math.h>
#include <string.h>

/* A step off an edge: far less than any piece's width, and exact beside 1. */
static const double NUDGE = 0x1p-40;

/* A side of a piece that runs along `axis`, at the low or the high end of the other axis. */
typedef struct edge {
    const region *piece;
    size_t axis;
    bool high;
} edge;

/* NULL beyond the box. */
static const region *piece_at(const region *box, const double t[AXES]) {
    if (fabs(t[0]) > 1 || fabs(t[1]) > 1)
        return NULL;
    const region *r = box;
    while (r->parts) {
        size_t place[AXES];
        for (size_t a = 0; a < AXES; a++)
            place[a] =
                (size_t)((t[a] - r->sides[a].low) / region_width(r, a) * (double)r->along[a]);
        r = &r->parts[place[0] * r->along[1] + place[1]];
    }
    return r;
}

/* Where t lies along a side of the piece, from -1 to 1. */
static double across(const region *piece, size_t axis, double t) {
    return 2 * (t - piece->sides[axis].low) / region_width(piece, axis) - 1;
}

/* The product of mode j along the axis with mode k along the other. */
static double *mode_along(const piece_fit *fit, size_t q, size_t axis, unsigned j, unsigned k) {
    return axis ? piece_mode(fit, q, k, j) : piece_mode(fit, q, j, k);
}

static double own_mode(edge e, size_t q, unsigned j) {
    return *mode_along(e.piece->fit, q, e.axis, j, 0) +
           (e.high ? 1 : -1) * *mode_along(e.piece->fit, q, e.axis, j, 1);
}

static void edge_modes(const region *box, edge e, size_t q, double modes[PATCH_NODES]);

static double corner_value(const region *box, const double t[AXES], size_t q) {
    double value = 0;
    for (unsigned quadrant = 0; quadrant < 4; quadrant++) {
        const bool below[AXES] = {quadrant & 1, quadrant & 2};
        const region *piece = piece_at(box, (double[]){t[0] + (below[0] ? -NUDGE : NUDGE),
                                                       t[1] + (below[1] ? -NUDGE : NUDGE)});
        if (!piece)
            continue;
        for (size_t a = 0; a < AXES; a++)
            if (fabs(across(piece, a, t[a])) < 1) {
                double modes[PATCH_NODES];
                edge_modes(box, (edge){piece, a, below[1 - a]}, q, modes);
                return patch_line_value(modes, piece->fit->degree, across(piece, a, t[a]));
            }
        const edge own = {piece, 0, below[1]};
        value = own_mode(own, q, 0) + (below[0] ? 1 : -1) * own_mode(own, q, 1);
    }
    return value;
}

/* The polynomial along an edge once all the pieces meet. */
static void edge_modes(const region *box, edge e, size_t q, double modes[PATCH_NODES]) {
    const interval side = e.piece->sides[e.axis], other = e.piece->sides[1 - e.axis];
    const unsigned degree = e.piece->fit->degree;
    const double line = e.high ? other.high : other.low;
    double t[AXES];
    t[e.axis] = side.low + NUDGE;
    t[1 - e.axis] = line + (e.high ? NUDGE : -NUDGE);
    const region *neighbour = piece_at(box, t);
    if (neighbour && region_width(neighbour, e.axis) > region_width(e.piece, e.axis)) {
        edge_modes(box, (edge){neighbour, e.axis, !e.high}, q, modes);
        patch_line_narrow(
            modes, degree,
            (interval){across(neighbour, e.axis, side.low), across(neighbour, e.axis, side.high)});
        return;
    }
    t[1 - e.axis] = line;
    t[e.axis] = side.low;
    const double first = corner_value(box, t, q);
    t[e.axis] = side.high;
    const double last = corner_value(box, t, q);
    modes[0] = (last + first) / 2;
    modes[1] = (last - first) / 2;
    for (unsigned j = 2; j <= degree; j++)
        modes[j] = own_mode(e, q, j);
}

void joints_meet(const region *box, const region *piece, size_t q, piece_fit *joined) {
    const size_t count = piece->fit->degree + 1;
    memcpy(piece_mode(joined, q, 0, 0), piece_mode(piece->fit, q, 0, 0),
           count * count * sizeof(double));
    for (size_t a = 0; a < AXES; a++) {
        double low[PATCH_NODES], high[PATCH_NODES];
        edge_modes(box, (edge){piece, a, false}, q, low);
        edge_modes(box, (edge){piece, a, true}, q, high);
        for (unsigned j = 0; j < count; j++) {
            *mode_along(joined, q, a, j, 0) = (high[j] + low[j]) / 2;
            *mode_along(joined, q, a, j, 1) = (high[j] - low[j]) / 2;
        }
    }
}
