/* NAME_selftest: the entry points against values that the reference gave at generation. */
#include "lower/lower.h"

typedef struct selftest {
    ir_builder *b;
    ir_symbol *expected, *margin;
    ir_value failed;
} selftest;

/* Compares all of `found` with the record's columns from `first` on. */
static void compare(const selftest *s, ir_value point, ir_symbol *found, size_t first) {
    ir_builder *b = s->b;
    ir_value i = ir_loop(b, "i", ir_index(b, 0), ir_index(b, found->extent[0]), 1, 0);
    ir_value value = ir_at(b, found, i), column = ir_plus(b, i, first);
    ir_value expected = ir_at2(b, s->expected, point, column);
    ir_value margin = ir_at2(b, s->margin, point, column);
    ir_value apart = ir_binary(b, IR_MAX, ir_sub(b, value, expected), ir_sub(b, expected, value));
    ir_assign(
        b, s->failed,
        ir_or(b, ir_or(b, s->failed, ir_unary(b, IR_IS_NAN, value)), ir_less(b, margin, apart)));
    ir_end(b);
}

void lower_selftest(lowering *l, const selftest_record *record) {
    const size_t columns = record->columns;
    ir_symbol *points = lower_table(l, "test_x", "The self-test's points, results and margins.",
                                    SELFTEST_POINTS * l->inputs, 1, 0, l->plan->sample_x);
    ir_builder *b = ir_begin(l->module, "selftest", NULL, IR_EXPORTED, NULL);
    const selftest s = {
        b, lower_table(l, "test_y", NULL, SELFTEST_POINTS, columns, columns, record->expected),
        lower_table(l, "test_margin", NULL, SELFTEST_POINTS, columns, columns, record->margin),
        ir_variable(b, "failed", ir_unary(b, IR_IS_NAN, ir_at(b, points, ir_index(b, 0))))};
    ir_symbol *y = ir_array(b, "y", ir_reals(1), l->outputs);
    ir_symbol *dydx =
        columns > l->outputs ? ir_array(b, "dydx", ir_reals(1), columns - l->outputs) : NULL;
    ir_value point = ir_loop(b, "point", ir_index(b, 0), ir_index(b, SELFTEST_POINTS), 1, 0);
    const ir_value arguments[] = {
        ir_index(b, 1), ir_address(b, ir_at(b, points, ir_mul(b, point, ir_index(b, l->inputs)))),
        ir_whole(b, y), dydx ? ir_whole(b, dydx) : NULL};
    static const char *const tested[] = {"eval", "eval_batch", "jacobian", "jacobian_batch"};
    for (size_t k = 0; k < (dydx ? 4 : 2); k++) {
        ir_perform(b, ir_find_function(l->module, tested[k]), arguments + (k % 2 ? 0 : 1));
        compare(&s, point, y, 0);
        if (k >= 2)
            compare(&s, point, dydx, l->outputs);
    }
    ir_end(b);
    ir_finish(b, s.failed);
}
