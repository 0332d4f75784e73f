#include "grid.h"

#include "random.h"
#include "workshop.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool grid_suits(const corpus_case *source) {
    return source->draws == 0 && source->noise == 0 && source->lost == 0 && !source->envelope;
}

static double input_at(const grid *g, size_t i, double level) {
    const double u = g->start[i] + level * g->step[i];
    return g->logarithmic[i] ? exp(u) : u;
}

static void tabulate(grid *g, const corpus_case *source) {
    const size_t columns = g->inputs + 1;
    double *rows = workshop_reals(g->nodes * columns);
    g->values = workshop_reals(g->nodes);
    for (size_t k = 0; k < g->nodes; k++) {
        double *row = rows + k * columns;
        for (size_t i = g->inputs, rest = k; i-- > 0; rest /= g->levels[i])
            row[i] = input_at(g, i, (double)(rest % g->levels[i]));
        g->values[k] = row[g->inputs] = source->function(row);
    }
    supn_error error;
    workshop_require(
        supn_table_create(g->nodes, columns, rows, NULL, source->name, &g->table, &error), &error);
    free(rows);
}

grid grid_create(const corpus_case *source, size_t levels, size_t points) {
    grid g = {.inputs = source->inputs, .nodes = 1, .points = points};
    for (size_t i = 0; i < g.inputs; i++) {
        const corpus_axis *axis = &source->axes[i];
        g.levels[i] = levels ? levels : axis->levels;
        g.logarithmic[i] = axis->spacing == CORPUS_LOGARITHMIC;
        g.start[i] = g.logarithmic[i] ? log(axis->low) : axis->low;
        g.step[i] = ((g.logarithmic[i] ? log(axis->high) : axis->high) - g.start[i]) /
                    (double)(g.levels[i] - 1);
        g.nodes *= g.levels[i];
    }
    tabulate(&g, source);
    g.x = workshop_reals(points * g.inputs);
    g.truth = workshop_reals(points);
    supn_random random = {1};
    for (size_t k = 0; k < points; k++) {
        for (size_t i = 0; i < g.inputs; i++)
            g.x[k * g.inputs + i] =
                input_at(&g, i, supn_random_uniform(&random, 0, (double)(g.levels[i] - 1)));
        g.truth[k] = source->function(g.x + k * g.inputs);
    }
    return g;
}

void grid_destroy(grid *g) {
    supn_table_destroy(g->table);
    free(g->values);
    free(g->x);
    free(g->truth);
}

/* Solves c[k - 1] + 4 c[k] + c[k + 1] = 6 y[k] for c[-1..n], with elements `stride` apart. Without
   a knot at level 1, the second difference of y there is the second derivative, which gives c[1];
   and likewise at the other end. Elimination gives those between. */
static void solve_line(const double *y, ptrdiff_t n, ptrdiff_t stride, double *c, double *pivots) {
#define Y(k) y[(k)*stride]
#define C(k) c[(k)*stride]
    C(1) = (8 * Y(1) - Y(0) - Y(2)) / 6;
    C(n - 2) = (8 * Y(n - 2) - Y(n - 1) - Y(n - 3)) / 6;
    pivots[1] = 0;
    for (ptrdiff_t k = 2; k < n - 2; k++) {
        pivots[k] = 1 / (4 - pivots[k - 1]);
        C(k) = (6 * Y(k) - C(k - 1)) * pivots[k];
    }
    for (ptrdiff_t k = n - 3; k >= 2; k--)
        C(k) -= pivots[k] * C(k + 1);
    for (ptrdiff_t k = 1; k >= 0; k--) {
        C(k - 1) = 6 * Y(k) - 4 * C(k) - C(k + 1);
        C(n - k) = 6 * Y(n - 1 - k) - 4 * C(n - 1 - k) - C(n - 2 - k);
    }
#undef Y
#undef C
}

double *grid_cubic_coefficients(const grid *g) {
    double *from = memcpy(workshop_reals(g->nodes), g->values, g->nodes * sizeof *from);
    size_t outer = g->nodes, inner = 1;
    for (size_t i = g->inputs; i-- > 0;) {
        const size_t n = g->levels[i];
        outer /= n;
        double *to = workshop_reals(outer * (n + 2) * inner), *pivots = workshop_reals(n);
        for (size_t o = 0; o < outer; o++)
            for (size_t k = 0; k < inner; k++)
                solve_line(from + o * n * inner + k, (ptrdiff_t)n, (ptrdiff_t)inner,
                           to + (o * (n + 2) + 1) * inner + k, pivots);
        free(pivots);
        free(from);
        from = to;
        inner *= n + 2;
    }
    return from;
}

double grid_error(const grid *g, const double *y) {
    double mean = 0, spread = 0, error = 0;
    for (size_t k = 0; k < g->points; k++)
        mean += g->truth[k] / (double)g->points;
    for (size_t k = 0; k < g->points; k++) {
        spread = hypot(spread, g->truth[k] - mean);
        error = hypot(error, y[k] - g->truth[k]);
    }
    return error / spread;
}
