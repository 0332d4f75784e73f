#include "support.h"

#include <stdio.h>
#include <string.h>
#include <supn/table.h>

TestSuite(table_npy, .init = scratch_enter, .fini = scratch_leave);

static void write_npy(const char *type, const char *by_columns, const char *shape, const char *data,
                      size_t size) {
    const char *header =
        format("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", type, by_columns, shape);
    FILE *file = fopen("t.npy", "wb");
    cr_assert(file);
    fprintf(file, "\x93NUMPY\1%c%c%c%s", 0, (int)strlen(header), 0, header);
    cr_assert(fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

static void expect(size_t rows, size_t columns, const double *values) {
    supn_table *table;
    ASSERT_OK(supn_table_read("t.npy", &table, &error));
    cr_assert(supn_table_row_count(table) == rows && supn_table_column_count(table) == columns);
    for (size_t i = 0; i < rows * columns; i++)
        cr_assert_eq(supn_table_column_values(table, i % columns)[i / columns], values[i]);
    supn_table_destroy(table);
}

static void expect_refusal(const char *cause) {
    supn_table *table;
    supn_error error;
    cr_assert_eq(supn_table_read("t.npy", &table, &error), SUPN_ERROR_INPUT);
    cr_assert(strstr(error.message, cause), "%s", error.message);
}

Test(table_npy, types_and_orders) {
    write_npy("<f8", "False", "(1, 2)", "\0\0\0\0\0\0\xf8\x3f\0\0\0\0\0\0\0\xc0", 16);
    expect(1, 2, (double[]){1.5, -2});
    write_npy(">f4", "False", "(2,)", "\x3f\xc0\0\0\xc0\0\0\0", 8);
    expect(2, 1, (double[]){1.5, -2});
    write_npy("<i2", "True", "(2, 3)", "\1\0\2\0\3\0\4\0\0\x80\xff\xff", 12);
    expect(2, 3, (double[]){1, 3, -32768, 2, 4, -1});
    write_npy("|u1", "False", "(2, 2)", "\1\2\3\xff", 4);
    expect(2, 2, (double[]){1, 2, 3, 255});
    write_npy("<f2", "False", "(3,)", "\0\x3e\xff\xfb\1\0", 6);
    expect(3, 1, (double[]){1.5, -65504, 0x1p-24});
}

Test(table_npy, refusals) {
    write_npy("<f16", "False", "(1, 1)", "0123456789abcdef", 16);
    expect_refusal("must hold float64");
    write_npy("|u1", "False", "(2, 2, 2)", "\1\2\3\5\7\4\1\0", 8);
    expect_refusal("has no axis");
    write_npy("<f8", "False", "(9000000000000000000, 4)", "\1", 1);
    expect_refusal("ends within");
    write_npy("|u1", "False", "(1, 1)", "\1\2", 2);
    expect_refusal("goes on after");
}
