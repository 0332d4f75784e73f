/* Dealing rows into folds. */
#include "data/split.h"
#include "sheet.h"

#include <math.h>
#include <stdlib.h>

enum { FOLDS = 4, MOST_ROWS = 400 };

static double plane(double a, double b) {
    return a + 2 * b;
}

Test(split, folds_hold_each_inner_level_once_and_never_an_edge) {
    for (size_t count = 6; count <= 40; count++) {
        /* The second input has too few levels to spare any. */
        sheet rows = sheet_grid(count, 3, plane);
        sheet_shuffle(&rows);
        sheet_data data;
        sheet_open(&rows, NULL, &data);
        uint8_t marks[MOST_ROWS], of_level[MOST_ROWS] = {0};
        supn_split_levels(&data.set.grid, FOLDS, FOLDS, marks);
        for (size_t k = 0; k < rows.rows; k++) {
            const size_t level = lround(supn_rows_value(&data.set.rows, 0, k) * (count - 1));
            cr_assert_eq(__builtin_popcount(marks[k]), level > 0 && level + 1 < count);
            of_level[level] |= marks[k];
        }
        for (size_t level = 1; level + 1 < count; level++) {
            cr_expect_eq(__builtin_popcount(of_level[level]), 1, "a level is held out whole");
            cr_expect_neq(of_level[level], of_level[level + 1], "%zu of %zu", level, count);
        }
        cr_expect(of_level[1] < 4 && of_level[count - 2] < 4, "the first two folds have these");
        sheet_close(&data);
    }
}

Test(split, each_fold_leaves_a_full_grid) {
    const sheet rows = sheet_grid(14, 10, plane);
    sheet_data data;
    sheet_open(&rows, NULL, &data);
    uint8_t marks[MOST_ROWS];
    supn_split_levels(&data.set.grid, FOLDS, FOLDS, marks);
    size_t held[2] = {0, 0};
    for (size_t f = 0; f < FOLDS; f++) {
        supn_row_list kept;
        supn_grid grid;
        ASSERT_OK(supn_split_select(&data.set.rows, marks, 1U << f, 0, &kept, &error));
        ASSERT_OK(supn_grid_create(&kept, &grid, &error));
        cr_expect(grid.nodes == kept.count && grid.holes == 0);
        held[0] += 14 - grid.levels[0].count;
        held[1] += 10 - grid.levels[1].count;
        supn_grid_destroy(&grid);
        free(kept.rows);
    }
    cr_expect(held[0] == 12 && held[1] == 8);
    sheet_close(&data);
}

Test(split, twins_stay_together_and_extremes_stay_in) {
    sheet rows = {.inputs = 2};
    supn_random random = {0};
    for (size_t k = 0; k < MOST_ROWS / 2; k++) {
        const double a = supn_random_uniform(&random, 0, 1), b = supn_random_uniform(&random, 0, 1);
        sheet_add(&rows, (double[]){a, b, k});
        sheet_add(&rows, (double[]){sheet_round(a, 7), sheet_round(b, 7), k});
    }
    sheet_data data;
    sheet_open(&rows, NULL, &data);
    const supn_row_list *list = &data.set.rows;
    size_t near, exact, in_fold[FOLDS] = {0};
    ASSERT_OK(supn_split_count_points(list, true, &near, &error));
    ASSERT_OK(supn_split_count_points(list, false, &exact, &error));
    cr_expect(near == MOST_ROWS / 2 && exact == MOST_ROWS);

    uint8_t marks[MOST_ROWS];
    ASSERT_OK(supn_split_points(list, true, 1.0 / FOLDS, FOLDS, marks, &error));
    for (size_t i = 0; i < 2; i++) {
        double min, max;
        supn_dataset_range(&data.set, i, &min, &max);
        for (size_t k = 0; k < MOST_ROWS; k++)
            cr_expect(!marks[k] ||
                      (min < supn_rows_value(list, i, k) && supn_rows_value(list, i, k) < max));
    }
    for (size_t k = 0; k < MOST_ROWS; k += 2) {
        cr_expect(marks[k] == marks[k + 1] && __builtin_popcount(marks[k]) <= 1);
        for (size_t f = 0; f < FOLDS; f++)
            in_fold[f] += marks[k] >> f & 1;
    }
    for (size_t f = 0; f < FOLDS; f++)
        cr_expect(in_fold[f] >= 46 && in_fold[f] <= 50, "a quarter, less up to four extremes");
    sheet_close(&data);
}
