/* A probe stands on the segment from an anchor row to one of its neighbours. Its margin is the sum
   of the spread of the values around the anchor, which covers curvature and jumps; a multiple of
   how far the two ends stand out from their neighbours, which covers a real peak between them; a
   multiple of the mean step between nearest rows, which covers noise; and a floor. */
#include "data/probes.h"

#include "data/neighbours.h"
#include "random.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PROBES = 4096, MOST_POOL_ROWS = 32768, MOST_PER_ANCHOR = 8, EDGE_SHARE = 8 };

static const double ALONG = 0.4; /* off centre, so that a segment's two ends give two probes */
static const double REACH = 3;   /* in median distances; a longer oblique segment spans a void */
static const double STEPS = 2.5; /* for pure noise, four deviations of the interpolated value */
static const double PEAK = 2; /* times the height of its shoulders, by which a peak may top them */
static const double FLOOR = 0.15; /* in standard deviations of the output */

typedef struct segment {
    size_t from, to;
} segment;

typedef struct survey {
    supn_samples pool;
    supn_row_tree tree;
    bool *anchored;    /* [pool.rows] */
    double *heights;   /* [pool.rows]; work space */
    segment *segments; /* [MOST_PROBES] */
    double *spreads;   /* [MOST_PROBES][outputs] */
    double *steps;     /* [outputs], summed over the anchors */
    size_t count, anchors, per_anchor;
    supn_random random;
} survey;

static bool share_an_axis(const supn_samples *pool, size_t a, size_t b) {
    size_t differences = 0;
    for (size_t i = 0; i < pool->inputs; i++)
        differences += pool->t[i * pool->rows + a] != pool->t[i * pool->rows + b];
    return differences == 1;
}

static double spread(const double *v, size_t row, const supn_neighbours *around) {
    double low = v[row], high = v[row];
    for (size_t n = 0; n < around->count; n++) {
        low = fmin(low, v[around->of[n].row]);
        high = fmax(high, v[around->of[n].row]);
    }
    return high - low;
}

/* The neighbour of the segment's start that lies most nearly behind it; or that row itself. */
static size_t row_behind(const survey *self, segment between) {
    const supn_samples *pool = &self->pool;
    supn_neighbours around;
    supn_neighbours_find(&self->tree, between.from, &around);
    size_t behind = between.from;
    double least = 0;
    for (const supn_neighbour *other = around.of; other < around.of + around.count; other++) {
        double along = 0;
        for (const double *t = pool->t; t < pool->t + pool->inputs * pool->rows; t += pool->rows)
            along += (t[other->row] - t[between.from]) * (t[between.to] - t[between.from]) /
                     other->distance;
        behind = along < least ? other->row : behind;
        least = fmin(least, along);
    }
    return behind;
}

static void anchor(survey *self, size_t row) {
    const supn_samples *pool = &self->pool;
    if (self->anchored[row])
        return;
    self->anchored[row] = true;
    supn_neighbours around;
    supn_neighbours_find(&self->tree, row, &around);
    if (around.count == 0)
        return;
    self->anchors++;
    for (size_t q = 0; q < pool->outputs; q++)
        self->steps[q] +=
            fabs(pool->v[q * pool->rows + row] - pool->v[q * pool->rows + around.of->row]);

    const double reach = REACH * around.of[(around.count - 1) / 2].distance;
    const size_t first = supn_random_next(&self->random) % around.count;
    for (size_t n = 0; n < around.count && n < self->per_anchor; n++) {
        const supn_neighbour *other = &around.of[(first + n) % around.count];
        if (other->distance > reach && !share_an_axis(pool, row, other->row))
            continue;
        const size_t before = row_behind(self, (segment){row, other->row}),
                     after = row_behind(self, (segment){other->row, row});
        for (size_t q = 0; q < pool->outputs; q++) {
            /* The two rises add up at a peak, and cancel on a slope. */
            const double *v = pool->v + q * pool->rows;
            const double shoulders = before == row || after == other->row
                                         ? 0
                                         : (v[row] - v[before] + v[other->row] - v[after]) / 2;
            self->spreads[self->count * pool->outputs + q] =
                spread(v, row, &around) + PEAK * fabs(shoulders);
        }
        self->segments[self->count++] = (segment){row, other->row};
    }
}

/* The row that lies furthest in a random direction, of those that are no anchor yet. */
static size_t edge_row(survey *self) {
    const supn_samples *pool = &self->pool;
    double *heights = self->heights;
    for (size_t k = 0; k < pool->rows; k++)
        heights[k] = self->anchored[k] ? -INFINITY : 0;
    for (size_t i = 0; i < pool->inputs; i++) {
        const double slope = pow(supn_random_uniform(&self->random, -1, 1), 3); /* often a face */
        for (size_t k = 0; k < pool->rows; k++)
            heights[k] += slope * pool->t[i * pool->rows + k];
    }
    size_t highest = 0;
    for (size_t k = 1; k < pool->rows; k++)
        highest = heights[k] > heights[highest] ? k : highest;
    return highest;
}

static void choose_anchors(survey *self) {
    const size_t rows = self->pool.rows, most = MOST_PROBES / self->per_anchor;
    const size_t edges = rows > most ? most / EDGE_SHARE : 0;
    for (size_t e = 0; e < edges; e++)
        anchor(self, edge_row(self));
    for (size_t k = 0, left = most - edges; k < rows; k++)
        if (supn_random_next(&self->random) % (rows - k) < left) {
            anchor(self, k);
            left--;
        }
}

static double interpolate(const double *values, segment between) {
    return values[between.from] + ALONG * (values[between.to] - values[between.from]);
}

static supn_status place(survey *self, supn_probes *probes, supn_error *error) {
    const supn_samples *pool = &self->pool;
    if (!self->anchored || !self->heights || !self->segments || !self->spreads || !self->steps)
        return SUPN_FAIL_MEMORY(error);
    SUPN_TRY(supn_row_tree_create(pool, &self->tree, error));
    choose_anchors(self);
    const size_t count = self->count;
    supn_samples *points = &probes->points;
    SUPN_TRY(supn_samples_create(count, pool->inputs, pool->outputs, points, error));
    probes->margin = calloc(count * pool->outputs + 1, sizeof *probes->margin);
    if (!probes->margin)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < pool->inputs; i++)
            points->t[i * count + k] = interpolate(pool->t + i * pool->rows, self->segments[k]);
        for (size_t q = 0; q < pool->outputs; q++) {
            points->v[q * count + k] = interpolate(pool->v + q * pool->rows, self->segments[k]);
            probes->margin[q * count + k] = self->spreads[k * pool->outputs + q] +
                                            STEPS * self->steps[q] / self->anchors + FLOOR;
        }
        points->weights[k] = 1.0 / count;
        points->kinds[k] = SUPN_OBSERVED_GUESS;
    }
    return SUPN_OK;
}

supn_status supn_probes_create(const supn_samples *samples, supn_probes *probes,
                               supn_error *error) {
    const size_t rows = samples->rows < MOST_POOL_ROWS ? samples->rows : MOST_POOL_ROWS;
    const size_t cones = 2 * samples->inputs;
    survey self = {.anchored = calloc(rows, sizeof *self.anchored),
                   .heights = calloc(rows, sizeof *self.heights),
                   .segments = calloc(MOST_PROBES, sizeof *self.segments),
                   .spreads = calloc(MOST_PROBES * samples->outputs, sizeof *self.spreads),
                   .steps = calloc(samples->outputs, sizeof *self.steps),
                   .per_anchor = cones < MOST_PER_ANCHOR ? cones : MOST_PER_ANCHOR};
    *probes = (supn_probes){0};
    supn_status status = supn_samples_thin(samples, rows, &self.pool, error);
    if (status == SUPN_OK)
        status = place(&self, probes, error);
    supn_row_tree_destroy(&self.tree);
    supn_samples_destroy(&self.pool);
    free(self.anchored);
    free(self.heights);
    free(self.segments);
    free(self.spreads);
    free(self.steps);
    return status;
}

void supn_probes_destroy(supn_probes *probes) {
    supn_samples_destroy(&probes->points);
    free(probes->margin);
    probes->margin = NULL;
}
