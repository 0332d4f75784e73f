/* Matrices in text, and the ordinary tables that must not be taken for them. */
#include "cases.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

TestSuite(table_matrix, .init = scratch_enter, .fini = scratch_leave);

#define BODY "10,51,62,73\n20,54,65,76\n30,57,68,79\n"
#define SPACED "10 51 62 73\n20 54 65 76\n30 57 68 79\n"
#define LATER "10,11,22,33\n20,14,25,36\n30,17,28,39\n"
#define POINTS ": 10 2 51; 10 4 62; 10 6 73; 20 2 54; 20 4 65; 20 6 76; 30 2 57; 30 4 68; 30 6 79"
#define STACKED ": 0.2 10 2 51; 0.2 10 4 62;...; 0.4 30 4 28; 0.4 30 6 39"

Test(table_matrix, whatever_the_corner_holds) {
    static const text_case cases[] = {
        {",2,4,6\n" BODY, POINTS, NULL},
        {"NaN,2,4,6\n" BODY, POINTS, NULL},
        {"2,4,6\n" BODY, POINTS, NULL},
        {"2,4,6,\n" BODY, POINTS, NULL},
        {"# p: 2 4 6\n" SPACED, "row_axis|p|value" POINTS, NULL},
        {"#1\ndouble eta(4,4) # a map\n0 2 4 6\n" SPACED, POINTS, "t:3: taken for an axis"},
        {"A title\n   2 4 6\n" SPACED, POINTS, NULL},
        {"# 2 4 6\n" SPACED, POINTS, NULL},
        {"3 3\n2 4 6\n" SPACED, POINTS, NULL},
        {"0,2,4,6\n" BODY, POINTS, "t:1: taken for an axis of a matrix, and the 0 in its corner"},
        {"T,2,4,6\n" BODY, "T|column_axis|value" POINTS, NULL},
        {"T\\p,2,4,6\n" BODY, "T|p|value" POINTS, NULL},
        {"T (K) \\ p (bar) 2 4 6\n-------\n" SPACED, "T (K)|p (bar)|value" POINTS, NULL},
        {"T,p=2,p=4,p=6\n" BODY, "T|p|value" POINTS, NULL},
        {"T,2 bar,4 bar,6 bar\n" BODY, "T|column_axis|value" POINTS, NULL},
        {",p=2,p=4,p=6\nT=10,51,62,73\nT=20,54,65,76\nT=30,57,68,79\n", "T|p|value" POINTS, NULL},
        {",2,4,6\n10 K,51,62,73\n20 K,54,65,76\n30 K,57,68,79\n", POINTS, NULL},
        {"p,2,4,6\nT,,,\n" BODY, "T|p|value" POINTS, NULL},
        {",p,,\nT,2,4,6\n" BODY, "T|p|value" POINTS, NULL},
        {",,p,p,p\n,,2,4,6\nT,10,51,62,73\nT,20,54,65,76\nT,30,57,68,79\n", "T|p|value" POINTS,
         NULL},
        {";0,5;1\n1,5;2,5;3\n2;4;5\n", ": 1.5 0.5 2.5; 1.5 1 3; 2 0.5 4; 2 1 5", NULL},
        {",2,4,6\n10,51,62,73\n\n# remark\n20,54,65,76\n,2,4,6\n30,57,68,79\n", POINTS, NULL},
        {"g = 9.8\n 2 4 6\n" SPACED, POINTS, "t:1: the numbers here are no axis"},
        {",2,4,6\n" BODY "Total,1,2,3\n", POINTS, "t:5: left out"},
        {",2,4,6\n10,,x,73\n20,54,65,\n30,,,\n", ": 10 2 nan; 10 4 nan; 10 6 73;...; 30 6 nan",
         "t:2: 'x' in column 3"},
        {",2,4,6\n" BODY "40,1\n", NULL, "t:5: 2 cells where the matrix has 4 columns"},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_matrix, several_columns_of_keys) {
    static const char points[] = "a|b|column_axis|value: 1 5 2 11; 1 5 4 12;...; 2 6 6 43";
    static const text_case cases[] = {
        {"a,b,2,4,6\n1,5,11,12,13\n1,6,21,22,23\n\n2,5,31,32,33\n2,6,41,42,43\n", points, NULL},
        {"a,b,2,4,6\n1,5,11,12,13\n,6,21,22,23\n2,5,31,32,33\n,6,41,42,43\n", points, NULL},
        {"a,b,2,4,6\n1,5,11,12,13\n2,5,31,32,33\n1,6,21,22,23\n2,6,41,42,43\n", points, NULL},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_matrix, the_user_decides) {
    CHECK_WITH((.matrix = "1"), {"0,2,4,6\n" BODY, POINTS, NULL},
               {"T,c2,c4,c6\n" BODY, "T|c|value" POINTS, NULL},
               {"0,4,2\n3,1,1\n1,2,2\n", ": 3 4 1; 3 2 1; 1 4 2; 1 2 2", NULL},
               {"T,a,b,c\n1,x,2,y\n", NULL, "--matrix 1 needs a row with a number above"});
    CHECK_WITH((.matrix = "2"), {"0,0,2,4\n1,5,7,8\n", ": 1 5 2 7; 1 5 4 8", NULL});
    CHECK_WITH((.matrix = "0"), {"0,2,4,6\n" BODY, ": 0 2 4 6; 10 51 62 73;...", NULL});
    CHECK_WITH((.inputs = "T", .outputs = "2-4"),
               {"T,2,4,6\n" BODY, "T|2|4|6: 10 51 62 73;...", "taken for the names"});
}

Test(table_matrix, stacked_blocks) {
    static const text_case cases[] = {
        {"Drag\nM = 0.2\n,2,4,6\n" BODY "\nM = 0.4\n,2,4,6\n" LATER,
         "M|row_axis|column_axis|value" STACKED, NULL},
        {"# Table 1: Mach number 0.2\nT\\p,2,4,6\n" BODY "# Table 2: Mach number 0.4\n" LATER,
         "Mach number|T|p|value" STACKED, NULL},
        {"0.2,2,4,6\n" BODY "0.4,2,4,6\n" LATER, STACKED, NULL},
        {"M=0.2,2,4,6\n" BODY "M=0.4,2,4,6\n" LATER, "M|row_axis|column_axis|value" STACKED, NULL},
        {"0.2\n,2,4,6\n" BODY "0.4\n,2,4,6\n" LATER, STACKED, NULL},
        {"0.2,2,4,6\n" BODY "\n0.4,1,2,3\n" LATER, ": 0.2 10 2 51;...; 0.4 30 3 39", NULL},
        {"lift\nT\\p,2,4,6\n" BODY "drag\nT\\p,2,4,6\n" LATER,
         "T|p|lift|drag: 10 2 51 11;...; 30 6 79 39", NULL},
        {"cl, M=1\n,2,4,6\n" BODY "cd, M=1\n" LATER "cl, M=2\n" LATER "cd, M=2\n" BODY,
         "M|row_axis|column_axis|cl|cd: 1 10 2 51 11;...; 2 30 6 39 79", NULL},
        {",cl,cl,cd,cd\np,2,4,2,4\nT,,,,\n1,5,6,7,8\n2,9,8,7,6\n",
         "T|p|cl|cd: 1 2 5 7; 1 4 6 8; 2 2 9 7; 2 4 8 6", NULL},
        {",2,4,6\n" BODY "\n,8,9,10\n" LATER, ": 10 2 51;...; 30 10 39", NULL},
        {",2,4,6\n" BODY "\n,2,4,6\n" LATER, "row_axis|column_axis|value1|value2: 10 2 51 11;...",
         "t:7: this block of the grid covers the same points again"},
        {"lift\n,2,4,6\n" BODY "drag\n,2,4,7\n" LATER, NULL, "t:8: this block of the grid holds"},
    };
    check(cases, SUPN_LENGTH(cases));
    CHECK_WITH((.axes = (const char *[]){"M=0.2:0.4"}, .axis_count = 1),
               {"T\\p,2,4,6\n" BODY "\nT\\p,2,4,6\n" LATER, "M|T|p|value" STACKED, NULL});
}

Test(table_matrix, blocks_of_ordinary_rows_under_titles) {
    static const char both[] = "T|x|y: 300 1 4; 300 2 5; 400 1 6; 400 2 7";
    static const text_case cases[] = {
        {"# T = 300\n# x y\n1 4\n2 5\n\n# T = 400\n1 6\n2 7\n", both, "t:1: the number in this"},
        {"T=300\nx,y\n1,4\n2,5\nT=400\nx,y\n1,6\n2,7\n", both, "t:1: the number in this"},
        {"T = 300\n1 4 7\n2 5 8\nT = 400\n1 6 9\n2 7 0\n",
         "T|column2|column3|column4: 300 1 4 7;...; 400 2 7 0", "the number in this"},
        {"# T 300\n1 4 0\n2 5 0\n# T 400\n1 6 0\n2 7 0\n", "T|...; 400 2 7 0",
         "the number in this"},
        {"# x = 1\n1 1 4\n1 2 5\n# x = 2\n2 1 6\n2 2 7\n", ": 1 1 4; 1 2 5; 2 1 6; 2 2 7", NULL},
        {"# saved: 1\n1 4 1\n2 5 2\n# saved: 2\n3 6 3\n4 7 4\n", ": 1 4 1;...", NULL},
        {"x,y\n1,4\nT=400\n2,5\n", "x|y: 1 4; 2 5", "t:3: left out"},
    };
    check(cases, SUPN_LENGTH(cases));
}

#define VALUES "51 62 73\n54 65 76\n57 68 79\n59 70 81\n"
#define OTHERS "11 22 33\n14 25 36\n17 28 39\n19 30 41\n"
#define LISTED ": 10 2 51; 10 4 62; 10 6 73; 20 2 54;...; 40 6 81"

Test(table_matrix, axes_listed_above) {
    static const char square[] = "p: 1 2\nT: 5 6\n1 4\n9 7\n";
    static const text_case cases[] = {
        {"2 4 6\n10 20 30 40\n" VALUES, LISTED, NULL},
        {"10,20,30\n1,2,3,4\n51,62,73,80\n52,63,74,81\n54,65,77,83\n", ": 10 1 51;...; 30 4 83",
         NULL},
        {"p,1,2,3\nT,10,20,\n,5,6,7\n,6,8,9\n", "T|p|value: 10 1 5;...; 20 3 9", NULL},
        {"4 3\n10 20 30 40\n2 4 6\n" VALUES, LISTED, NULL},
        {"# T = [10, 20, 30, 40]\n# p = [2, 4, 6]\n" VALUES, "T|p|value" LISTED, NULL},
        {"T\n10 20\n30 40\np\n2\n4\n6\ndata\n" VALUES, "T|p|value" LISTED, NULL},
        {"# p vector, 3 entries\n2 4 6\n# T vector\n10 20 30 40\n# speed\n7.5\n\n# Power\n\n" VALUES
         "\n# Thrust\n\n" OTHERS,
         "T|p|Power|Thrust: 10 2 51 11;...; 40 6 81 41", "t:6: the numbers here are no axis"},
        {"M: 0.2 0.4\nT: 10 20 30 40\np: 2 4 6\n" VALUES OTHERS,
         "M|T|p|value: 0.2 10 2 51;...; 0.4 40 6 41", NULL},
        {"T: 10 20 30 40\np: 2 4 6\nM = 1\n" VALUES "M = 3\n" OTHERS,
         "M|T|p|value: 1 10 2 51;...; 3 40 6 41", NULL},
        {"# p, columns\n1 2\n# T\n5 6\n\n1 4\n9 7\n", "T|p|value: 5 1 1; 5 2 4; 6 1 9; 6 2 7",
         NULL},
        {square, NULL, "nothing says which runs down the rows"},
        {"T: 10 20 30 40\np: 2 4 6\n" VALUES "\n1 2 3\n", NULL,
         "t:8: this block of the grid has 1"},
    };
    check(cases, SUPN_LENGTH(cases));
    CHECK_WITH((.inputs = "p,T"), {square, "p|T|value: 1 5 1; 1 6 4; 2 5 9; 2 6 7", NULL});
    CHECK_WITH((.inputs = "T,p"), {square, "T|p|value: 5 1 1; 5 2 4; 6 1 9; 6 2 7", NULL});
}

Test(table_matrix, axes_given_by_the_user) {
    static const char *const ranges[] = {"M=0.2:0.4", "T=10:40", "p=2:6"};
    static const char *const lists[] = {"M=0.2:0.4", "T=10,20,30,40", "p=2,4,6"};
    static const char deep[] = "M|T|p|value: 0.2 10 2 51; 0.2 10 4 62;...; 0.4 40 6 41";
    CHECK_WITH((.axes = ranges + 1, .axis_count = 2), {VALUES, "T|p|value" LISTED, NULL},
               {"1 2\nNaN NaN\n3 4\n", "T|p|value: 10 2 1; 10 6 2; 25 2 nan;...; 40 6 4", NULL},
               {"a\n" VALUES "b\n" OTHERS, "T|p|a|b: 10 2 51 11;...", NULL});
    CHECK_WITH((.axes = lists + 1, .axis_count = 2),
               {"51 62 73 54 65\n76 57 68 79 59\n70 81\n", "T|p|value" LISTED, NULL},
               {VALUES "1 2 3\n", NULL, "has 15 points in 5 rows, but its axes need 12"});
    CHECK_WITH((.axes = ranges, .axis_count = 3), {VALUES "\n" OTHERS, deep, NULL},
               {VALUES OTHERS, NULL, "do not show how long each axis is"});
    CHECK_WITH((.axes = lists, .axis_count = 3), {VALUES OTHERS, deep, NULL});
    CHECK_WITH((.axes = ranges, .axis_count = 1),
               {"a b\n1 2\n3 4\n", "M|a|b: 0.2 1 2; 0.4 3 4", NULL});
}

static bool warns_of_a_grid(const supn_table *table) {
    bool warned = false;
    for (size_t w = 0; w < supn_table_warning_count(table); w++)
        warned |= strstr(supn_table_warning(table, w), "grid") != NULL;
    return warned;
}

Test(table_matrix, what_cannot_be_worked_out_is_warned_of_as_a_grid) {
    static const char *const files[] = {
        "T,c_2,c_4,c_6\n" BODY,
        "T,2,6,4\n" BODY,
        ",2,6,4\n" BODY,
        "# p: 1 2 4 8\n# more\n1 5 6 7 8\n2 6 7 8 9\n",
        ",1,2,?,4\n1,5,6,7,8\n2,6,7,8,9\n",
        ",2,4,6\nair,1,2,3\nsteam,4,5,6\n",
        "0 1 2\n100 50 60\n110 51 62\n120 52 64\n",
        "T,2,4,6\n30,1,2,3\n10,4,5,6\n20,7,8,9\n",
        "0,1,2,3,4\n1,2,4,6,8\n2,3,6,9,12\n3,4,8,12,16\n",
        "2 4 6 8 10\n1 2 3 4 5 6 7\n" VALUES,
        "9 8 6 5 3 2 1\n19 17 15 12 9 5 2\n28 25 22 18 13 7 3\n",
    };
    for (size_t i = 0; i < SUPN_LENGTH(files); i++) {
        write_file("t", files[i]);
        supn_table *table;
        ASSERT_OK(supn_table_read("t", &table, &error));
        cr_expect(warns_of_a_grid(table) && !supn_table_column_part(table, 0), "%s", files[i]);
        supn_table_destroy(table);
    }
}

/* Sorted inputs, smooth or noisy outputs of any scale, with names and without. */
Test(table_matrix, ordinary_tables_stay_as_they_are) {
    supn_random random = {18};
    size_t doubts = 0;
    for (size_t trial = 0; trial < 300; trial++) {
        const size_t columns = 3 + trial % 5, rows = 4 + supn_random_next(&random) % 20;
        double scale[8], power[8];
        for (size_t c = 0; c < columns; c++) {
            scale[c] = pow(10, supn_random_uniform(&random, -2, 3));
            power[c] = supn_random_uniform(&random, -2, 2);
        }
        FILE *file = fopen("t", "w");
        cr_assert(file);
        for (size_t c = 0; trial % 3 == 0 && c < columns; c++)
            fprintf(file, "x%zu%c", c, c + 1 < columns ? ' ' : '\n');
        for (size_t r = 0; r < rows; r++)
            for (size_t c = 0; c < columns; c++) {
                const double x = trial % 2 ? supn_random_uniform(&random, 1, 9) : (double)r + 0.5;
                fprintf(file, "%g%c", c ? scale[c] * pow(x, power[c]) : (double)r,
                        c + 1 < columns ? ' ' : '\n');
            }
        cr_assert(fclose(file) == 0);
        supn_table *table;
        ASSERT_OK(supn_table_read("t", &table, &error));
        cr_assert(supn_table_row_count(table) == rows && supn_table_column_count(table) == columns,
                  "%s", read_file("t"));
        doubts += supn_table_warning_count(table);
        supn_table_destroy(table);
    }
    cr_assert_leq(doubts, 3);
}

/* Both forms are told from the preview, though their blocks are longer than it. */
Test(table_matrix, long_matrices_keep_their_values_parts_and_lines) {
    enum { HEIGHT = 2500, WIDTH = 4 };
    for (int listed = 0; listed < 2; listed++) {
        FILE *file = fopen("t", "w");
        cr_assert(file);
        for (int r = 0; listed && r < HEIGHT; r++)
            fprintf(file, " %d", r);
        fputs("\n 10 20 30 40\n", file);
        for (int r = 0; r < HEIGHT; r++)
            for (int c = listed; c <= WIDTH; c++)
                fprintf(file, "%d%c", c ? 1000 + r * r + 7 * c : r, c < WIDTH ? ' ' : '\n');
        cr_assert(fclose(file) == 0);
        supn_table *table;
        ASSERT_OK(supn_table_read("t", &table, &error));
        cr_assert_eq(supn_table_row_count(table), HEIGHT * WIDTH);
        cr_assert_eq(supn_table_warning_count(table), 0);
        cr_assert_eq(supn_table_column_part(table, 1), SUPN_TABLE_PART_INPUT);
        cr_assert_eq(supn_table_column_part(table, 2), SUPN_TABLE_PART_OUTPUT);
        for (size_t i = 0; i < (size_t)HEIGHT * WIDTH; i++) {
            const size_t r = i / WIDTH, c = i % WIDTH + 1;
            if (supn_table_column_values(table, 0)[i] != (double)r ||
                supn_table_column_values(table, 1)[i] != (double)(10 * c) ||
                supn_table_column_values(table, 2)[i] != (double)(1000 + r * r + 7 * c) ||
                supn_table_row_line(table, i) != r + 3)
                cr_assert_fail("point %zu", i);
        }
        supn_table_destroy(table);
    }
}

/* An empty row would otherwise move every level of a range in silence. */
Test(table_matrix, a_break_within_a_range_is_named) {
    CHECK_WITH((.axes = (const char *[]){"a=0:3", "b=0:1"}, .axis_count = 2),
               {"1,2\n,\n3,4\n5,6\n", "a|b|value: 0 0 1;...; 3 1 6", "t:3: the break above"});
}
