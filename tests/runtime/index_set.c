#include "support.h"

Test(index_set, hyperbolic_cross_in_ten_dimensions_has_the_known_sizes) {
    const size_t sizes[] = {11, 21, 76, 86, 186, 196, 416};
    for (unsigned degree = 1; degree <= 7; degree++) {
        supn_index_set set;
        ASSERT_OK(
            supn_index_set_create(SUPN_INDEX_RULE_HYPERBOLIC, 10, degree, NULL, &set, &error));
        cr_expect_eq(set.count, sizes[degree - 1]);
        supn_index_set_destroy(&set);
    }
}

enum { SIDE = 6, MOST_INPUTS = 4 };

/* Walks the whole tensor of side SIDE, which is lexicographic order, and filters it. */
static void check_against_filter(supn_index_rule rule, size_t dimension, unsigned degree,
                                 const supn_degree *caps) {
    supn_index_set set;
    ASSERT_OK(supn_index_set_create(rule, dimension, degree, caps, &set, &error));
    size_t total = 1, members = 0, wrong = 0;
    for (size_t i = 0; i < dimension; i++)
        total *= SIDE;
    for (size_t code = 0; code < total; code++) {
        supn_degree index[MOST_INPUTS];
        unsigned sum = 0, product = 1, highest = 0;
        bool capped = false;
        for (size_t i = dimension, rest = code; i-- > 0; rest /= SIDE) {
            index[i] = rest % SIDE;
            sum += index[i];
            product *= index[i] + 1u;
            highest = index[i] > highest ? index[i] : highest;
            capped |= caps && index[i] > caps[i];
        }
        const unsigned measure[] = {[SUPN_INDEX_RULE_TOTAL] = sum,
                                    [SUPN_INDEX_RULE_HYPERBOLIC] = product - 1,
                                    [SUPN_INDEX_RULE_TENSOR] = highest};
        const size_t position = !capped && measure[rule] <= degree ? members++ : SUPN_NOT_FOUND;
        wrong += supn_index_set_find(&set, index) != position;
    }
    cr_expect(wrong == 0 && set.count == members, "rule %d, %zu inputs, degree %u", rule, dimension,
              degree);
    cr_expect_eq(supn_index_rule_count(rule, dimension, degree, caps), members);
    supn_index_set_destroy(&set);
}

Test(index_set, every_rule_agrees_with_filtering_the_tensor) {
    for (supn_index_rule rule = SUPN_INDEX_RULE_TOTAL; rule <= SUPN_INDEX_RULE_TENSOR; rule++)
        for (size_t dimension = 1; dimension <= MOST_INPUTS; dimension++)
            for (unsigned degree = 0; degree < SIDE; degree++) {
                check_against_filter(rule, dimension, degree, NULL);
                check_against_filter(rule, dimension, degree, (supn_degree[]){3, 0, 9, 1});
            }
}

Test(index_set, closing_adds_exactly_what_lies_below_and_keeps_the_order) {
    supn_index_set set = {.dimension = 2};
    ASSERT_OK(supn_index_set_add(&set, (supn_degree[]){4, 1}, &error));
    ASSERT_OK(supn_index_set_add(&set, (supn_degree[]){1, 5}, &error));
    ASSERT_OK(supn_index_set_close(&set, &error));
    for (int i = 0; i < 7; i++)
        for (int j = 0; j < 7; j++)
            cr_expect_eq(supn_index_set_find(&set, (supn_degree[]){i, j}) != SUPN_NOT_FOUND,
                         (i <= 4 && j <= 1) || (i <= 1 && j <= 5));
    cr_expect_eq(supn_index_set_find(&set, (supn_degree[]){1, 5}), 1);
    cr_expect_eq(supn_index_set_max_degree(&set, 0), 4);
    supn_index_set_destroy(&set);
}

Test(index_set, a_set_beyond_the_limits_is_refused) {
    supn_index_set set;
    const supn_index_rule rule = SUPN_INDEX_RULE_TENSOR;
    cr_expect_eq(supn_index_set_create(rule, 10, 9, NULL, &set, NULL), SUPN_ERROR_INPUT);
    cr_expect_eq(supn_index_set_create(rule, 0, 1, NULL, &set, NULL), SUPN_ERROR_INPUT);
    cr_expect_eq(supn_index_set_create(rule, 1, SUPN_MAX_DEGREE + 1, NULL, &set, NULL),
                 SUPN_ERROR_INPUT);
}
