/* Each case is a file, and what must come of it. */
#include "cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

TestSuite(table_text, .init = scratch_enter, .fini = scratch_leave);

static const char plain[] = "x|y: 1.5 2; 3 -4.25";

Test(table_text, percentages) {
    static const text_case cases[] = {
        {"x,y\n1,12.3%\n2,-5 %\n", "x|y: 1 0.123; 2 -0.05",
         "t:2: '12.3%' in column 2 is read as 0.123"},
        {"x;y\n1;12,3\xc2\xa0%\n2;1E2%\n", "x|y: 1 0.123; 2 1", "is read as 0.123"},
        {"50% 1\n25% 2 % remark\n", ": 0.5 1; 0.25 2", "is read as 0.5"},
        {"x,y\n1,0.5\n2,\"1,250.5%\"\n3,NaN%\n", "x|y: 1 0.5; 2 12.505; 3 nan",
         "is read as 12.505"},
        {"x,5%,95%\n1,2,3\n4,5,6\n", "x|5%|95%: 1 2 3; 4 5 6", "taken for the names"},
        {"x,y\nm,%\n1,2\n3,4\n", "x|y: 1 2; 3 4", NULL},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_text, the_same_table_in_many_forms) {
    static const char *const files[] = {
        "x,y\n1.5,2\n3,-4.25",
        "x, y\r\n1.5, 2\r\n3, -4.25\r\n\x1a",
        "x\ty\r1.5\t2\r3\t-4.25\r",
        "x,y,\n1.5,2,\n,,\n3,-4.25,\n",
        "x,y\n1.5,2,\n3,-4.25,\n",
        "x | y\n--|--\n1.5 | 2\n3 | -4.25\n",
        "  x   y\n -----  -----\n 1.5 \t 2\n\n 3 -4.25\n",
        "x\ty\n1.5\t\t2\n3\t\t-4.25\n",
        "sep=;\nx;y\n1,5;2\n3;-4,25\n",
        "x y\n1,5 2\n3 -4,25\n",
        "\"x\",\"y\"\n\"1,5\",\"2\"\n\"3\",\"-4,25\"\n",
        "\xef\xbb\xbf'x' 'y'\n+1.5\xc2\xa0 2.\n3 \u22124.25\n",
        "x;y\n1,5;2\n3;4,25-\n",
        "x y\n.15D+01 2d0\n0.3+001 -425.0-002\n",
        "x y\n 1.5E+00 2.0E+00\n 3.0E+00-4.25E+00\n",
        "# made today\n# x y\n1.5 2 # first\n! remark\n% remark\n3 -4.25 ! last\n",
        "# x, y\n# 1 2\n1.5,2\n3,-4.25\n",
        "%x y\n1.5,2\n3,-4.25\n",
        "A title of sorts\n\nx y\n[m] [K]\n1.5 2\n3 -4.25\n",
        "Title,\nx,y\nm/s,kPa\n1.5,2\n3,-4.25\n",
        "x,y\n-,-\n1.5,2\n3,-4.25\n",
        "x,y\n# some remark\n1.5,2\nx,y\n3,-4.25\n",
        "2\nx y\n1.5 2\n3 -4.25\n",
        "x y\n2\n1.5 2\n3 -4.25\n",
        "2 2\nx y\n1.5 2\n3 -4.25\n",
        "Data:  x  y\n1.5 2\n3 -4.25\n",
        ("TITLE = \"run 1\"\nVARIABLES = \"x\"\n\"y\"\nZONE T=\"F=BLOCK\"\n I=1, F=POINT\n1.5 2\n"
         "ZONE\n3 -4.25\n"),
        "variables=x,y\n1.5,2\n3,-4.25\n",
    };
    for (size_t i = 0; i < SUPN_LENGTH(files); i++)
        check(&(text_case){files[i], plain, NULL}, 1);
}

Test(table_text, names) {
    static const text_case cases[] = {
        {"#log n\tlog T\n 1\t 2\n", "log n|log T: 1 2", NULL},
        {"Mach (in), Altitude (ft, in)\n1, 2\n", "Mach (in)|Altitude (ft, in): 1 2", NULL},
        {"T [K] p (Pa)\n1 2\n", "T [K]|p (Pa): 1 2", NULL},
        {"\"a,\"\"b\"\"\",\"c\nd\"\n1,2\n", "a,\"b\"|c d: 1 2", NULL},
        {"T \xb0"
         "C;p\n1;2\n",
         "T °C|p: 1 2", "t:1: the names are not UTF-8"},
        {"\" a\"\"b  c\",y\n1,2\n", "a\"b  c|y: 1 2", NULL},
        {"# created today\n1 2\n", ": 1 2", NULL},
        {"x,x\n1,2\n", "x|x_2: 1 2", "'x' names two columns"},
        {"x,100,200\n1,2,3\n4,5,6\n", "x|100|200: 1 2 3; 4 5 6", "t:1: taken for the names"},
        {"a,b\nK,furlong\n1,2\n", "a|b: 1 2", "t:1: taken for the names, though line 2"},
        {"a,b\nc,d\n1,2\n", "c|d: 1 2", "t:2: taken for the names, though line 1"},
        {"a b c\n1 2\n", ": 1 2", "t:1: taken for a title"},
        {"A long title\n# y\n1\n2\n", "y: 1; 2", NULL},
        {"x label\n- m/s\n1 a\n", "x|$label: 1 nan", NULL},
        {"1,5\n2,5\n", ": 1 5; 2 5", NULL},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_text, text_and_index_columns) {
    static const text_case cases[] = {
        {"name\tx\nrun 1\t2.5\nrun 2\t3\n", "$name|x: nan 2.5; nan 3", NULL},
        {"day,x,note\n2024-01-31,1,\"a\nb\"\n2024-02-01,2,\n", "$day|x|$note: nan 1 nan; nan 2 nan",
         NULL},
        {"%eval_id interface x f\n1 NO_ID 0.5 2\n", "@eval_id|$interface|x|f: 1 nan 0.5 2", NULL},
        {",x,y\n0,1.5,2\n1,3,4\n", "@column1|x|y: 0 1.5 2; 1 3 4", NULL},
        {",0,1\n0,1.5,2\n1,3,4\n", "@column1|0|1: 0 1.5 2; 1 3 4", "t:1: taken for the names"},
        {"\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" 3 4\n", "@column1|x|y: 1 1.5 2; 2 3 4", NULL},
        {"id,y\n0.5,1\n", "id|y: 0.5 1", NULL},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_text, gaps_and_flaws_are_kept_or_reported) {
    static const text_case cases[] = {
        {"x,y\n,1\n#N/A,2\n-inf,NaN\n1e999,****\n5,6\n", "x|y: nan 1; nan 2; nan nan; nan nan; 5 6",
         NULL},
        {"1\t\t3\n4\t5\t6\n", ": 1 nan 3; 4 5 6", NULL},
        {"x,y,z\n1.2.3,1,2\n3,4,5\n6,7,8\n", "x|y|z: nan 1 2; 3 4 5; 6 7 8",
         "t:2: '1.2.3' in column 1"},
        {"x,y\n1,2\n3,4\nTotal,6\n", "x|y: 1 2; 3 4", "t:4: left out"},
        {"1 2\n3 4\nElapsed 3.2 s\n", ": 1 2; 3 4", "t:3: left out"},
        {"x,y\n1,(2.5)\n", "x|$y: 1 nan", "t:2: '(2.5)' in column 2 is text"},
        {"x,y\n1,50 Hz\n", "x|$y: 1 nan", "t:2: '50 Hz' in column 2 is text"},
        {"x y\n1,5 air\n", "x|$y: 1.5 nan", NULL},
        {"7\n1 2\n3 4\n", ": 1 2; 3 4", "t:1: if 7 counts the rows"},
        {"3 2\n1.5 2\n3 4\n5 6\n", ": 1.5 2; 3 4; 5 6", "t:1: taken for the table's size"},
        {"gamma = 1.4\nx y\n1 2\n3 4\n", "x|y: 1 2; 3 4", "t:1: the numbers above line 3"},
        {"x,y\n\"1,200.5\",2\n", "x|y: 1200.5 2", "t:2: '1,200.5' is read as 1200.5"},
        {"x;y\n1.200;0,5\n", "x|y: 1200 0.5", "t:2: '1.200' is read as 1200"},
        {"x;y\n1,200;5\n", "x|y: 1.2 5", "t:2: ',' is taken to mark decimals"},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_text, what_is_ambiguous_is_refused_with_its_line) {
    static const text_case cases[] = {
        {"", NULL, "t: the file is empty"},
        {"x,y\n", NULL, "t: no rows of numbers"},
        {"1 2 3\n4 5\n6 7 8\n", NULL, "t:2: 2 cells where the table has 3 columns"},
        {"x,y,z\n1,2\n3,4,5\n6,7,8\n", NULL, "t:2: 2 cells"},
        {"x,y\n1,2\n3,4\n5,6,7\n", NULL, "t:4: 3 cells"},
        {"x,y\n1,5,2,5\n3,5,4,5\n", NULL, "t:1: 2 names for rows of 4 columns"},
        {"x;y\n1,5;2,5\n3.5;4\n", NULL, "t:3: '3.5' in column 1 does not fit"},
        {"x\ty\n1,234\t5\n", NULL, "t:2: the comma in '1,234' could mark"},
        {"x;y\n0,5;1\n4.125;2\n", NULL, "t:3: the point in column 1 could mark"},
        {"x,y\n1,2\n3,(4.5)\n5,6\n", NULL, "t:3: '(4.5)' in column 2 could be a negative"},
        {"x,y\n1,2\ny,x\n3,4\n", NULL, "t:3: a second header"},
        {"VARIABLES = x y\nZONE DATAPACKING=BLOCK\n1 2\n3 4\n", NULL, "t:2: a zone of BLOCK"},
        {"VARIABLES = x y z w\nZONE\n1 2\n3 4\n", NULL, "t:1: 4 variables for rows of 2"},
        {"PK\3\4", NULL, "zip archive"},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_text, encodings_and_gzip) {
    write_file("bare", "x,y\r\n1.5,2\r\n3,-4.25\r\n");
    write_file("marked", format("\xef\xbb\xbf%s", read_file("bare")));
    static const char *const commands[] = {
        "iconv -f UTF-8 -t UTF-16LE marked",      "iconv -f UTF-8 -t UTF-16BE marked",
        "iconv -f UTF-8 -t UTF-32LE marked",      "iconv -f UTF-8 -t UTF-16LE bare",
        "iconv -f UTF-8 -t UTF-16BE bare | gzip", "gzip < marked"};
    for (size_t i = 0; i < SUPN_LENGTH(commands); i++) {
        run_ok("%s > t", commands[i]);
        check_file((text_case){commands[i], plain, NULL});
    }
    run_ok("gzip < bare | head -c 30 > t");
    check_file((text_case){"half a gzip file", NULL, "cut short"});
    run_ok("(head -n 2 bare | gzip; tail -n 1 bare | gzip; head -c 100 /dev/zero) > t");
    check_file((text_case){"two gzip members and padding", plain, NULL});
    run_ok("(head -n 2 bare | gzip; tail -n 1 bare) > t");
    check_file((text_case){"rows appended to gzip data", plain, "plain text follows the gzip"});
    run_ok("printf '1 2\\n3 4\\n5 \\0006\\n' > t");
    check_file((text_case){"a zero byte", NULL, "t:3: a zero byte"});
}

Test(table_text, options_settle_what_is_ambiguous) {
    CHECK_WITH((.decimal = "comma"), {"x\ty\n1,234\t5\n", "x|y: 1.234 5", NULL},
               {"x;y\n1,200;5\n", "x|y: 1.2 5", NULL},
               {"x;y\n1.5;5\n", NULL, "t:2: '1.5' in column 1 does not fit"});
    CHECK_WITH((.decimal = "point"), {"x\ty\n1,234\t5\n", "x|y: 1234 5", "is read as 1234"});
    CHECK_WITH((.separator = "semicolon"), {"1,5\n2,5\n", ": 1.5; 2.5", NULL});
    CHECK_WITH((.encoding = "CP1251"), {"\xd2,y\n1,2\n", "Т|y: 1 2", NULL});
    CHECK_WITH((.encoding = "UTF-8"), {"\xd2,y\n1,2\n", NULL, "the UTF-8 text is damaged"});
    CHECK_WITH((.encoding = "runes"), {"1,2\n", NULL, "cannot convert from runes"});
    CHECK_WITH((.rows = "3-5"), {"a b c\n7 8 9\nx y\n1.5 2\n3 -4.25\n1 2 3\n", plain, NULL});
    CHECK_WITH((.sheet = "Air"), {"1,2\n", NULL, "--sheet is for a workbook"});
}

Test(table_text, limits) {
    run_ok("seq -s , %d > t", SUPN_TABLE_MAX_COLUMNS + 1);
    check_file((text_case){"too many columns", NULL, "more than 16384 columns"});
    run_ok("(echo 1; head -c %d /dev/zero | tr '\\0' 1) > t", SUPN_TABLE_MAX_LINE + 1);
    check_file((text_case){"too long a line", NULL, "t:2: the line is longer"});
    run_ok("(yes '# remark' | head -n 5000; echo '# x y'; echo 1 2) > t");
    check_file((text_case){"a long comment", "x|y: 1 2", NULL});
}

/* Far longer than the preview and the buffers, so that their seams fall everywhere in a line. */
Test(table_text, long_tables_keep_every_bit_and_line_number) {
    enum { ROWS = 30000 };
    static double expected[ROWS];
    supn_random random = {1};
    FILE *file = fopen("t", "w");
    cr_assert(file);
    fputs("n,x,note\r\n", file);
    for (size_t r = 0; r < ROWS; r++) {
        char text[128];
        const int decades = r % 4 ? 30 : 320, digits = (int)(supn_random_next(&random) % 22);
        const double x = supn_random_uniform(&random, -1, 1) *
                         pow(10, supn_random_uniform(&random, -decades, decades - 20));
        if (r % 3)
            sprintf(text, "%.*e", digits, x);
        else /* as near as these digits get to the midpoint between two doubles */
            sprintf(text, "%.*Le", r % 2 ? 18 : 60, ((long double)x + nextafter(x, 0)) / 2);
        expected[r] = strtod(text, NULL);
        fprintf(file, "%zu,%s,\"two\r\nlines\"\r\n", r, text);
    }
    cr_assert(fclose(file) == 0);
    run_ok("iconv -f UTF-8 -t UTF-16 t | gzip -1 > t.gz");
    for (int packed = 0; packed < 2; packed++) {
        supn_table *table;
        ASSERT_OK(supn_table_read(packed ? "t.gz" : "t", &table, &error));
        cr_assert_eq(supn_table_row_count(table), ROWS);
        for (size_t r = 0; r < ROWS; r++)
            if (supn_table_column_values(table, 1)[r] != expected[r] ||
                supn_table_row_line(table, r) != 2 * r + 2)
                cr_assert_fail("row %zu, %.17g", r, expected[r]);
        supn_table_destroy(table);
    }
}
