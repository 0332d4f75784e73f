#include "program.h"

#include <math.h>
#include <stdlib.h>

TestSuite(eval, .init = scratch_enter, .fini = scratch_leave);

static command_result evaluate(const char *table, const char *flags) {
    write_file("t", table);
    return run(SUPN "eval m.json - %s < t", flags);
}

static double value_in_row(command_result result, size_t row) {
    const char *line = result.out;
    for (size_t i = 0; i <= row; i++) {
        line = strchr(line, '\n');
        cr_assert(line++, "%s", result.err);
    }
    return strtod(line, NULL);
}

/* The table must lead to a = 0.5 and b = -0.25. */
static void expect_inputs(const char *table, const char *flags, const char *choice) {
    const command_result result = evaluate(table, flags);
    expect_outcome(result, 0, choice);
    cr_expect_float_eq(value_in_row(result, 0), 2 * tanh(0.1875), 1e-15, "%s", table);
}

Test(eval, finds_inputs_by_name_or_position) {
    write_small_model("a", "b", "y", "");
    expect_inputs("y,B,a\n9,-0.25,0.5\n", "", "a = column 3, b = column 2 (B)");
    expect_inputs("first 0.5 -0.25 9\n", "", "a = column 2, b = column 3");
    expect_inputs("p,q\n-0.25,0.5\n", "--inputs q,1", "a = column 2 (q), b = column 1 (p)");
    expect_outcome(evaluate("a,c\n1,2\n", ""), 1, "no column 'b'");
    expect_outcome(evaluate("1\n", ""), 1, "too few numeric columns");
    expect_outcome(evaluate("1 2\n", "--inputs 1"), 2, "2, not 1");
}

Test(eval, finds_the_columns_of_a_table_without_names_again) {
    write_small_model("column3", "column2", "column1", "");
    expect_inputs("9 -0.25 0.5\n", "", "column3 = column 3");
    expect_inputs("y,b,a\n9,-0.25,0.5\n", "", "column3 = column 3 (a)");
    expect_inputs("0.5 -0.25\n", "", "column3 = column 1");
}

Test(eval, gives_every_row_a_line_and_warns_of_the_odd_ones) {
    write_small_model("a", "b", "y", "");
    const char *table = "a,b\n0,0\n# remark\n,1\n3,0\n";
    const command_result clamped = evaluate(table, "");
    expect_outcome(clamped, 0, "standard input:4: a is missing");
    expect_outcome(clamped, 0, "standard input:5: a = 3 is not in [-1, 1]");
    cr_expect_float_eq(value_in_row(clamped, 2), 2 * tanh(0.5), 1e-15);
    cr_expect_str_eq(evaluate(table, "--outside nan").out, "y\n0\nnan\nnan\n");
    cr_expect_float_eq(value_in_row(evaluate(table, "--outside linear"), 2),
                       2 * tanh(0.5) + 2 / pow(cosh(0.5), 2), 1e-14);
}

Test(eval, prints_exact_digits) {
    supn_model *model = random_model((model_recipe){
        .inputs = 2, .outputs = 3, .width = 4, .degree = 3, .inner = 1, .outer = 1, .seed = 5});
    ASSERT_OK(supn_model_save(model, "m.json", &error));
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    double x[2], y[3];
    random_point(model, &(supn_random){1}, 0, x);
    supn_evaluator_run(evaluator, x, y, NULL, NULL);
    char *at = strchr(evaluate(format("%.17g %.17g\n", x[0], x[1]), "").out, '\n');
    cr_assert(at);
    for (size_t q = 0; q < 3; q++)
        cr_expect_eq(strtod(at + 1, &at), y[q]);
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}

Test(eval, names_stay_text) {
    static const char *const cases[][2] = {{"=1+1", "\"'=1+1\"\n0\n"},
                                           {"a,\\\"b\\\"", "\"a,\"\"b\"\"\"\n0\n"},
                                           {"a\\nb", "a\\x0ab\n0\n"}};
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++) {
        write_small_model("a", "b", cases[i][0], "");
        cr_expect_str_eq(evaluate("0 0\n", "").out, cases[i][1]);
    }
}
