#include "support.h"

#include <math.h>
#include <string.h>
#include <supn/table.h>

/* The columns, counted from 1, or the error. */
static const char *selected(const char *selection) {
    const char *names[] = {"t", "T", "Mach", "Altitude (ft, input)", "p (Pa)", "p (bar)", "empty"};
    supn_table *table;
    ASSERT_OK(
        supn_table_create(1, 7, (double[]){1, 2, 3, 4, 5, 6, NAN}, names, "deck", &table, &error));
    size_t columns[7], count;
    supn_error error;
    const char *text = "";
    if (supn_table_select(table, selection, columns, &count, &error) != SUPN_OK)
        text = format("%s", error.message);
    else
        for (size_t i = 0; i < count; i++)
            text = format("%s%zu", text, columns[i] + 1);
    supn_table_destroy(table);
    return text;
}

Test(table_select, names_numbers_and_ranges) {
    cr_expect_str_eq(selected("6,1-3"), "6123");
    cr_expect_str_eq(selected("T, t ,MACH"), "213");
    cr_expect_str_eq(selected("altitude (ft, input),1"), "41");
    cr_expect_str_eq(selected("altitude"), "4");
}

Test(table_select, mistakes_are_explained) {
    static const char *const cases[][2] = {
        {"Mahc", "did you mean 'Mach'?"},
        {"q", "it has 't', 'T', 'Mach'"},
        {"p", "could be the column 'p (Pa)' or 'p (bar)'"},
        {"0", "columns 1 to 7"},
        {"2-99999999999999999999999", "columns 1 to 7"},
        {"3-1", "backwards"},
        {"1,", "empty item"},
        {"3,mach", "given twice"},
        {"7", "no finite number"},
    };
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++)
        cr_expect(strstr(selected(cases[i][0]), cases[i][1]), "%s", selected(cases[i][0]));
}
