#include "support.h"

#include <math.h>
#include <string.h>
#include <supn/table.h>

Test(table, copies_arrays_and_marks_what_is_not_finite) {
    const double values[] = {1, 2, 3, 4, INFINITY, 6};
    supn_table *table;
    ASSERT_OK(
        supn_table_create(2, 3, values, (const char *[]){"a", NULL, "a"}, "mine", &table, &error));
    cr_assert_str_eq(supn_table_column_name(table, 1), "column2");
    cr_assert_str_eq(supn_table_column_name(table, 2), "a_3");
    cr_assert_eq(supn_table_warning_count(table), 1);
    cr_assert_eq(supn_table_column_values(table, 2)[1], 6);
    cr_assert(isnan(supn_table_column_values(table, 1)[1]));
    cr_assert_eq(supn_table_row_line(table, 1), 2);
    supn_table_destroy(table);
}
