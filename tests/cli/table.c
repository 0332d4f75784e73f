#include "program.h"
#include "text.h"

#include <math.h>
#include <stdlib.h>

static void enter(void) {
    scratch_enter();
    write_file("t.csv", "id;a;\"b,c\";y\n1;0,1;2;3e-300\n2;0,30000000000000004;;5\n");
}

TestSuite(table, .init = enter, .fini = scratch_leave);

Test(table, prints_what_reads_back) {
    const char *printed = run_ok(SUPN "table t.csv | tee again.csv");
    cr_expect_str_eq(printed, "id,a,\"b,c\",y\n1,0.1,2,3e-300\n2,0.30000000000000004,nan,5\n");
    cr_expect_str_eq(run_ok(SUPN "table again.csv"), printed);
}

/* The program has a faster way to the digits that the C library gives. */
Test(table, prints_the_fewest_digits) {
    enum { COUNT = 60000 };
    supn_text text = {0};
    supn_text_puts(&text, "x\n");
    srand48(1);
    for (int k = 0; k < COUNT; k++) {
        const double decade = pow(10, k / 6 % (k % 5 ? 40 : 600) - (k % 5 ? 20 : 300));
        const double kinds[] = {drand48() * decade,
                                -round(1000 * drand48()) * decade,
                                nextafter(decade, k % 7 ? 0 : INFINITY),
                                ldexp(1, k / 6 % 2098 - 1074),
                                (float)drand48(),
                                decade};
        supn_text_printf(&text, "%s\n", supn_number_format(kinds[k % 6]).text);
    }
    write_file("x.csv", text.data);
    free(text.data);
    run_ok(SUPN "table x.csv | diff x.csv - >&2");
}

Test(table, puts_the_inputs_first) {
    cr_expect_str_eq(run_ok(SUPN "table t.csv --inputs y --outputs 2 --missing 5"),
                     "y,a\n3e-300,0.1\nnan,0.30000000000000004\n");
    cr_expect_str_eq(run_ok(SUPN "table t.csv --outputs a | head -n 1"), "id,\"b,c\",y,a\n");
}

Test(table, lists_the_columns) {
    cr_expect_str_eq(run_ok(SUPN "table t.csv --list | head -n 3"),
                     "name  kind          shape  axes  units\n"
                     "id    index column  2\n"
                     "a     column        2\n");
}

Test(table, refuses_malformed_flags) {
    static const char *const flags[] = {"--rows 5-2", "--matrix x",     "--decimal ';'",
                                        "--axis x",   "--separator ab", "--axis x=1 --axis x=2"};
    for (size_t i = 0; i < SUPN_LENGTH(flags); i++)
        expect_outcome(run(SUPN "table t.csv %s", flags[i]), 2,
                       format("%.*s", (int)strcspn(flags[i], " "), flags[i]));
}
