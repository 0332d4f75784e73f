#include "support.h"

#include <math.h>
#include <supn/sample.h>

static supn_table *sample(supn_sample_options options) {
    supn_table *table;
    options.size = sizeof options;
    ASSERT_OK(supn_sample(&options, &table, &error));
    return table;
}

static double cell(const supn_table *table, size_t row, size_t column) {
    return supn_table_column_values(table, column)[row];
}

/* The mean of a^4 log10(b) over [0, 2] x log [1, 100] is 16/5. */
Test(sample, weights_integrate_over_the_box) {
    static const struct {
        const char *design;
        size_t count;
        double tolerance;
    } cases[] = {{"gauss-legendre", 9, 1e-13},    {"chebyshev", 25, 1e-13},
                 {"chebyshev", 36, 1e-13},        {"equidistant", 40000, 0.04},
                 {"uniform", 40000, 0.15},        {"halton", 40000, 0.004},
                 {"latin-hypercube", 40000, 0.06}};
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++) {
        supn_table *table = sample((supn_sample_options){.design = cases[i].design,
                                                         .count = cases[i].count,
                                                         .domain = (double[]){0, 2, 1, 100},
                                                         .domain_count = 2,
                                                         .names = "a,b",
                                                         .log = "b"});
        cr_assert_eq(supn_table_row_count(table), cases[i].count);
        double sum = 0;
        for (size_t k = 0; k < cases[i].count; k++)
            sum += cell(table, k, 0) * pow(cell(table, k, 1), 4) * log10(cell(table, k, 2));
        cr_expect_float_eq(sum, 3.2, cases[i].tolerance, "%s: %.17g", cases[i].design, sum);
        supn_table_destroy(table);
    }
}

Test(sample, a_latin_hypercube_fills_every_slice) {
    supn_table *table = sample((supn_sample_options){.design = "latin-hypercube",
                                                     .count = 50,
                                                     .domain = (double[]){0, 50, 0, 50},
                                                     .domain_count = 2});
    for (size_t c = 1; c <= 2; c++) {
        uint64_t filled = 0;
        for (size_t k = 0; k < 50; k++)
            filled |= (uint64_t)1 << (int)cell(table, k, c);
        cr_expect_eq(filled, ((uint64_t)1 << 50) - 1);
    }
    supn_table_destroy(table);
}

Test(sample, halton_points_mirror_their_number) {
    supn_table *table = sample((supn_sample_options){.target = "aniso10d", .count = 1, .skip = 29});
    cr_expect_float_eq(cell(table, 0, 1), 2 * 15.0 / 32 - 1, 1e-15);   /* 30 is 11110 in base 2 */
    cr_expect_float_eq(cell(table, 0, 10), 2 * 30.0 / 841 - 1, 1e-15); /* and 11 in base 29 */
    supn_table_destroy(table);
}

Test(sample, splits_are_the_papers) {
    supn_table *test = sample((supn_sample_options){.target = "abs", .split = "test"});
    supn_table *grid = sample((supn_sample_options){.target = "sum2d", .split = "validation"});
    supn_table *next =
        sample((supn_sample_options){.target = "aniso10d", .split = "validation", .count = 1});
    supn_table *same =
        sample((supn_sample_options){.target = "aniso10d", .skip = 100000, .count = 1});
    cr_expect(supn_table_row_count(test) == 17001 && cell(test, 0, 1) == -1 &&
              cell(test, 0, 2) == 1.2);
    cr_expect_eq(supn_table_row_count(grid), 130 * 130);
    cr_expect_eq(cell(next, 0, 11), cell(same, 0, 11));
    supn_table_destroy(test);
    supn_table_destroy(grid);
    supn_table_destroy(next);
    supn_table_destroy(same);
}
