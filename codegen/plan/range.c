/* Two rigorous bounds, of which the tighter is kept. As |T_m| <= 1, a series stays within the sum
   of its other coefficients' magnitudes of its constant. And by Ehlich and Zeller, a polynomial of
   degree n is nowhere larger than its largest value at k > n Chebyshev nodes over cos(pi n / 2k);
   on a tensor grid that holds input by input. */
#include "plan/range.h"

#include <math.h>

static const double GRID_BUDGET = 5e7; /* multiply-adds */

static double grid_points(const series *s, unsigned oversampling) {
    double points = 1;
    for (size_t i = 0; i < s->terms->dimension; i++)
        points *= fmax(1, oversampling * supn_index_set_max_degree(s->terms, i));
    return points;
}

typedef struct grid {
    const series *series;
    unsigned oversampling;
    double *basis; /* [D + 1][terms]: products over the inputs fixed so far */
    double *values;
    interval *seen;
} grid;

static void visit(const grid *g, size_t input) {
    const series *s = g->series;
    const size_t terms = s->terms->count;
    double *basis = g->basis + input * terms;
    if (input < s->terms->dimension) {
        const unsigned degree = supn_index_set_max_degree(s->terms, input);
        const unsigned nodes = degree ? g->oversampling * degree : 1;
        for (unsigned k = 0; k < nodes; k++) {
            const double angle = M_PI * (k + 0.5) / nodes;
            for (size_t m = 0; m < terms; m++)
                basis[terms + m] = basis[m] * cos(series_degree(s, m, input) * angle);
            visit(g, input + 1);
        }
        return;
    }
    for (size_t n = 0; n < s->count; n++)
        g->values[n] = 0;
    for (size_t m = 0; m < terms; m++)
        for (size_t n = 0; n < s->count; n++)
            g->values[n] += s->coefficients[m * s->count + n] * basis[m];
    for (size_t n = 0; n < s->count; n++)
        g->seen[n] =
            (interval){fmin(g->seen[n].low, g->values[n]), fmax(g->seen[n].high, g->values[n])};
}

/* Bounds each polynomial from its values on a grid. Gives NULL if no grid is affordable. */
static interval *grid_bounds(arena *a, const series *s) {
    const size_t terms = s->terms->count, d = s->terms->dimension;
    const double point_cost = (double)terms * (double)(s->count + 20); /* 20 for a cosine */
    grid g = {.series = s, .oversampling = 16};
    while (g.oversampling >= 2 && grid_points(s, g.oversampling) * point_cost > GRID_BUDGET)
        g.oversampling /= 2;
    if (g.oversampling < 2)
        return NULL;
    g.basis = ARENA_NEW(a, (d + 1) * terms, double);
    g.values = ARENA_NEW(a, s->count, double);
    g.seen = ARENA_NEW(a, s->count, interval);
    for (size_t m = 0; m < terms; m++)
        g.basis[m] = 1;
    for (size_t n = 0; n < s->count; n++)
        g.seen[n] = (interval){INFINITY, -INFINITY};
    visit(&g, 0);
    double growth = 1;
    for (size_t i = 0; i < d; i++)
        growth /= supn_index_set_max_degree(s->terms, i) ? cos(M_PI / (2 * g.oversampling)) : 1;
    for (size_t n = 0; n < s->count; n++) {
        const double beyond = (growth - 1) * (g.seen[n].high / 2 - g.seen[n].low / 2);
        g.seen[n] = (interval){g.seen[n].low - beyond, g.seen[n].high + beyond};
    }
    return g.seen;
}

interval *range_enclose(arena *a, const series *s, double epsilon) {
    const size_t last = s->terms->count - 1;
    const interval *sampled = grid_bounds(a, s);
    interval *bounds = ARENA_NEW(a, s->count, interval);
    double degree = 0;
    for (size_t i = 0; i < s->terms->dimension; i++)
        degree += supn_index_set_max_degree(s->terms, i);
    for (size_t n = 0; n < s->count; n++) {
        const double constant = s->coefficients[last * s->count + n];
        double spread = 0;
        for (size_t m = 0; m < last; m++)
            spread += fabs(s->coefficients[m * s->count + n]);
        interval bound = {constant - spread, constant + spread};
        if (sampled)
            bound = (interval){fmax(bound.low, sampled[n].low), fmin(bound.high, sampled[n].high)};
        const double slack = 4 * epsilon * (degree * degree + (double)last) * spread;
        bounds[n] = (interval){bound.low - slack, bound.high + slack};
    }
    return bounds;
}
