/* The tree of rows against a look at every pair, and the selection under it against a sort. */
#include "data/neighbours.h"

#include "random.h"
#include "support.h"

#include <math.h>
#include <string.h>

enum { ROWS = 700, MOST_INPUTS = 5 };

/* A cone is numbered by its axis and side. Of equal steps, the last input's is the longest. */
static size_t cone_of(const supn_samples *samples, size_t from, size_t to, double *distance) {
    size_t cone = 0;
    double longest = 0, squares = 0;
    for (size_t i = 0; i < samples->inputs; i++) {
        const double step = samples->t[i * ROWS + to] - samples->t[i * ROWS + from];
        squares += step * step;
        if (fabs(step) >= longest) {
            longest = fabs(step);
            cone = 2 * i + (step < 0);
        }
    }
    *distance = sqrt(squares);
    return cone;
}

static void check_row(const supn_row_tree *tree, size_t row) {
    supn_neighbour nearest[2 * MOST_INPUTS] = {0};
    size_t count = 0;
    double distance;
    for (size_t k = 0; k < ROWS; k++) {
        supn_neighbour *best = &nearest[cone_of(tree->samples, row, k, &distance)];
        if (distance > 0 && (best->distance == 0 || distance < best->distance)) {
            count += best->distance == 0;
            *best = (supn_neighbour){k, distance};
        }
    }
    supn_neighbours around;
    supn_neighbours_find(tree, row, &around);
    bool same = around.count == count;
    for (size_t n = 0; same && n < count; n++) {
        const supn_neighbour found = around.of[n];
        same = nearest[cone_of(tree->samples, row, found.row, &distance)].row == found.row &&
               found.distance == distance && (n == 0 || around.of[n - 1].distance <= distance);
    }
    if (!same)
        cr_assert_fail("row %zu, with %zu inputs", row, tree->samples->inputs);
}

/* Levels are powers of two, so every sum is exact. Few of them make ties and repeated points. */
Test(neighbours, are_the_nearest_of_each_cone) {
    supn_random random = {1};
    for (size_t inputs = 1; inputs <= MOST_INPUTS; inputs++)
        for (uint64_t levels = 1; levels <= 4096; levels *= 16) {
            supn_samples samples;
            supn_row_tree tree;
            ASSERT_OK(supn_samples_create(ROWS, inputs, 1, &samples, &error));
            for (size_t k = 0; k < inputs * ROWS; k++)
                samples.t[k] = (double)(supn_random_next(&random) % levels) / levels;
            ASSERT_OK(supn_row_tree_create(&samples, &tree, &error));
            for (size_t row = 0; row < ROWS; row += 3)
                check_row(&tree, row);
            supn_row_tree_destroy(&tree);
            supn_samples_destroy(&samples);
        }
}

Test(order, a_split_agrees_with_the_ranking) {
    supn_random random = {2};
    for (size_t count = 1; count <= 60; count++) {
        supn_ranked split[60], sorted[60];
        for (size_t k = 0; k < count; k++)
            split[k] = sorted[k] = (supn_ranked){(double)(supn_random_next(&random) % 9), k};
        const size_t place = supn_random_next(&random) % count;
        supn_order_ranking(sorted, count);
        supn_order_split(split, count, place);
        supn_order_ranking(split, place);
        for (size_t k = 0; k <= place; k++)
            cr_assert_eq(split[k].index, sorted[k].index);
    }
}
