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
