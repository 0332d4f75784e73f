#include "data/neighbours.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* Boxes rule out less as the inputs grow, and then long leaves are quicker to scan. */
enum { LEAF_ROWS_PER_INPUT = 24, MOST_LEAF_ROWS = 256 };

/* A row's cone is that of its longest step. The last bits of each squared step name its half-axis,
   so that a plain maximum, which vectorises, finds the cone. */
static const uint64_t CONE_BITS = 0x3ff;
_Static_assert(2 * SUPN_MAX_INPUTS <= 0x400, "the cones must fit in CONE_BITS");
/* So a step may count as the longest if it is this share of the longest. */
static const double AS_LONG = 1 - 1e-12;

typedef union word {
    double real;
    uint64_t bits;
} word;

typedef struct node {
    size_t number, first, count;
} node;

static size_t leaf_rows(const supn_samples *samples) {
    const size_t rows = LEAF_ROWS_PER_INPUT * samples->inputs;
    return rows < MOST_LEAF_ROWS ? rows : MOST_LEAF_ROWS;
}

static node child(node parent, size_t side) {
    const size_t half = parent.count / 2;
    return (node){2 * parent.number + side, parent.first + side * half,
                  side ? parent.count - half : half};
}

static double *box_of(const supn_row_tree *tree, node at) {
    return tree->boxes + 2 * at.number * tree->samples->inputs;
}

/* Sets the node's box, and gives the input in which it is widest. */
static size_t enclose(const supn_row_tree *tree, node at) {
    const supn_samples *samples = tree->samples;
    double *box = box_of(tree, at);
    size_t widest = 0;
    for (size_t i = 0; i < samples->inputs; i++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t k = at.first; k < at.first + at.count; k++) {
            const double t = samples->t[i * samples->rows + tree->order[k].index];
            tree->t[i * samples->rows + k] = t;
            low = t < low ? t : low;
            high = t > high ? t : high;
        }
        box[2 * i] = low;
        box[2 * i + 1] = high;
        if (high - low > box[2 * widest + 1] - box[2 * widest])
            widest = i;
    }
    return widest;
}

static void grow(const supn_row_tree *tree, node at) {
    const double *widest = tree->t + enclose(tree, at) * tree->samples->rows;
    if (at.count <= leaf_rows(tree->samples))
        return;
    for (size_t k = at.first; k < at.first + at.count; k++)
        tree->order[k].value = -widest[k];
    supn_order_split(tree->order + at.first, at.count, at.count / 2);
    grow(tree, child(at, 0));
    grow(tree, child(at, 1));
}

supn_status supn_row_tree_create(const supn_samples *samples, supn_row_tree *tree,
                                 supn_error *error) {
    const size_t rows = samples->rows, nodes = 4 * (rows / leaf_rows(samples) + 1);
    *tree = (supn_row_tree){.samples = samples,
                            .order = calloc(rows + 1, sizeof *tree->order),
                            .t = calloc((rows + 2 * nodes) * samples->inputs, sizeof *tree->t)};
    if (!tree->order || !tree->t)
        return SUPN_FAIL_MEMORY(error);
    tree->boxes = tree->t + rows * samples->inputs;
    for (size_t k = 0; k < rows; k++)
        tree->order[k].index = k;
    grow(tree, (node){1, 0, rows});
    return SUPN_OK;
}

void supn_row_tree_destroy(supn_row_tree *tree) {
    free(tree->order);
    free(tree->t);
    *tree = (supn_row_tree){0};
}

typedef struct query {
    const supn_row_tree *tree;
    double centre[SUPN_MAX_INPUTS];
    supn_neighbour cones[2 * SUPN_MAX_INPUTS]; /* the nearest so far, with squared distances */
} query;

static void scan(query *self, node leaf) {
    const supn_samples *samples = self->tree->samples;
    double squares[MOST_LEAF_ROWS], longest[MOST_LEAF_ROWS];
    for (size_t k = 0; k < leaf.count; k++)
        squares[k] = longest[k] = 0;
    for (size_t i = 0; i < samples->inputs; i++) {
        const double *t = self->tree->t + i * samples->rows + leaf.first, origin = self->centre[i];
        for (size_t k = 0; k < leaf.count; k++) {
            const word step = {t[k] - origin}, square = {step.real * step.real};
            const word tagged = {.bits = (square.bits & ~CONE_BITS) | 2 * i | step.bits >> 63};
            squares[k] += square.real;
            const double before = longest[k];
            longest[k] = before > tagged.real ? before : tagged.real;
        }
    }
    for (size_t k = 0; k < leaf.count; k++) {
        supn_neighbour *nearest = &self->cones[(word){longest[k]}.bits & CONE_BITS];
        if (squares[k] > nearest->distance || squares[k] == 0)
            continue;
        const size_t row = self->tree->order[leaf.first + k].index;
        if (squares[k] < nearest->distance || row < nearest->row)
            *nearest = (supn_neighbour){row, squares[k]};
    }
}

/* The squared distance to a box, and the longest step that any of its points must take. */
typedef struct gap {
    double squares, longest;
} gap;

static gap gap_to(const query *self, node at) {
    const double *box = box_of(self->tree, at);
    gap found = {0, 0};
    for (size_t i = 0; i < self->tree->samples->inputs; i++) {
        const double below = box[2 * i] - self->centre[i], above = self->centre[i] - box[2 * i + 1];
        const double step = below > 0 ? below : above > 0 ? above : 0;
        found.squares += step * step;
        found.longest = step > found.longest ? step : found.longest;
    }
    return found;
}

/* Whether the box reaches into a cone that has no nearer row yet. */
static bool is_promising(const query *self, node at, gap away) {
    const double *box = box_of(self->tree, at);
    for (size_t c = 0; c < 2 * self->tree->samples->inputs; c++) {
        const double reach =
            c % 2 ? self->centre[c / 2] - box[c - 1] : box[c + 1] - self->centre[c / 2];
        if (reach > 0 && reach >= AS_LONG * away.longest && away.squares <= self->cones[c].distance)
            return true;
    }
    return false;
}

static void descend(query *self, node at) {
    if (at.count <= leaf_rows(self->tree->samples)) {
        scan(self, at);
        return;
    }
    const gap gaps[] = {gap_to(self, child(at, 0)), gap_to(self, child(at, 1))};
    const size_t nearer = gaps[1].squares < gaps[0].squares;
    for (size_t turn = 0; turn < 2; turn++) {
        const size_t side = nearer ^ turn;
        if (is_promising(self, child(at, side), gaps[side]))
            descend(self, child(at, side));
    }
}

void supn_neighbours_find(const supn_row_tree *tree, size_t row, supn_neighbours *around) {
    const supn_samples *samples = tree->samples;
    query self = {.tree = tree};
    for (size_t i = 0; i < samples->inputs; i++) {
        self.centre[i] = samples->t[i * samples->rows + row];
        self.cones[2 * i].distance = self.cones[2 * i + 1].distance = INFINITY;
    }
    descend(&self, (node){1, 0, samples->rows});

    around->count = 0;
    for (size_t c = 0; c < 2 * samples->inputs; c++) {
        if (isinf(self.cones[c].distance))
            continue;
        const supn_neighbour found = {self.cones[c].row, sqrt(self.cones[c].distance)};
        size_t at = around->count++;
        for (; at > 0 && around->of[at - 1].distance > found.distance; at--)
            around->of[at] = around->of[at - 1];
        around->of[at] = found;
    }
}
