/* Thinning: drawing fewer points than a series has, while keeping its outline. */
#include "canvas.h"

#include <stdlib.h>
#include <string.h>

enum { EXTREMES = 4, FINEST = 2 };

typedef struct sieve {
    const supn_canvas *canvas;
    const double *z;
    unsigned *cells; /* 1 + the place in `dots` of each cell's point, or 0 */
    supn_dot *dots;
    size_t count;
    int cell;
} sieve;

static size_t cell_count(const supn_canvas *canvas, int cell) {
    return (size_t)(canvas->width / cell + 1) * (size_t)(canvas->height / cell + 1);
}

static void offer(sieve *self, supn_dot dot) {
    const supn_canvas *canvas = self->canvas;
    const int row = (dot.y - canvas->top) / self->cell,
              column = (dot.x - canvas->left) / self->cell;
    unsigned *slot = &self->cells[row * (canvas->width / self->cell + 1) + column];
    if (!*slot) {
        self->dots[self->count++] = dot;
        *slot = (unsigned)self->count;
    } else if (self->z && fabs(self->z[dot.index]) > fabs(self->z[self->dots[*slot - 1].index])) {
        self->dots[*slot - 1] = dot;
    }
}

static void coarsen(sieve *self) {
    const size_t count = self->count;
    self->cell += 1 + self->cell / 8;
    self->count = 0;
    memset(self->cells, 0, cell_count(self->canvas, self->cell) * sizeof *self->cells);
    for (size_t i = 0; i < count; i++)
        offer(self, self->dots[i]);
}

/* Every cell size is tried on the points that the finest cells left, which are kept in `fine`.
   Thinning an earlier result instead would let the points drift. */
static void meet_budget(sieve *self, supn_dot *fine) {
    const size_t count = self->count;
    memcpy(fine, self->dots, count * sizeof *fine);
    while (self->count > self->canvas->budget) {
        memcpy(self->dots, fine, count * sizeof *fine);
        self->count = count;
        coarsen(self);
    }
}

supn_dot *supn_thin_scatter(const supn_canvas *canvas, const supn_plot_series *series,
                            size_t *count, int *cell) {
    const size_t cells = cell_count(canvas, FINEST);
    const size_t most = (series->count < cells ? series->count : cells) + EXTREMES;
    sieve self = {.canvas = canvas,
                  .z = series->kind == SUPN_PLOT_COLOR_SCATTER ? series->z : NULL,
                  .cells = calloc(cells, sizeof *self.cells),
                  .dots = calloc(2 * most, sizeof *self.dots),
                  .cell = FINEST};
    if (!self.cells || !self.dots) {
        free(self.cells);
        free(self.dots);
        return NULL;
    }
    supn_dot extremes[EXTREMES] = {0};
    double records[EXTREMES] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < series->count; i++) {
        const double x = series->x[i], y = series->y[i], reach[EXTREMES] = {x, -x, y, -y};
        if (!isfinite(x) || !isfinite(y) || (self.z && !isfinite(self.z[i])))
            continue;
        const supn_dot dot = {supn_canvas_x(canvas, x), supn_canvas_y(canvas, y), i};
        offer(&self, dot);
        for (size_t e = 0; e < EXTREMES; e++)
            if (reach[e] > records[e]) {
                records[e] = reach[e];
                extremes[e] = dot;
            }
    }
    meet_budget(&self, self.dots + most);
    for (size_t e = 0; self.count && e < EXTREMES; e++) {
        size_t i = 0;
        while (i < self.count && self.dots[i].index != extremes[e].index)
            i++;
        if (i == self.count)
            self.dots[self.count++] = extremes[e];
    }
    free(self.cells);
    *count = self.count;
    *cell = self.cell;
    return self.dots;
}

size_t supn_thin_run(const supn_canvas *canvas, const supn_plot_series *series, bool ascending,
                     size_t first) {
    size_t end = first + 1;
    if (series->count <= canvas->budget || first == 0)
        return end;
    const size_t runs = canvas->budget / 2, last = series->count - 1;
    if (!ascending)
        end += series->count / runs;
    else
        for (const int until = supn_canvas_x(canvas, series->x[first]) + canvas->width / (int)runs;
             end < last && supn_canvas_x(canvas, series->x[end]) <= until;)
            end++;
    return first < last && end > last ? last : end > series->count ? series->count : end;
}
