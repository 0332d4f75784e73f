/* The verifier refuses each kind of malformed IR. */
#include "ir/build.h"
#include "support.h"

#include <string.h>

typedef enum flaw {
    NONE,
    MIXED_TYPES,
    OUT_OF_SCOPE,
    OUT_OF_BOUNDS,
    INPUT_WRITTEN,
    LANES_WITHOUT_UNIT,
    REAL_SUBSCRIPT
} flaw;

static void build_and_verify(arena *a, void *context) {
    const flaw which = *(flaw *)context;
    ir_module module = {.arena = a};
    ir_builder *b = ir_begin(&module, "f", NULL, IR_EXPORTED, NULL);
    ir_symbol *x = ir_array_parameter(b, "x", ir_reals(1), 1, false);
    ir_symbol *local = ir_array(b, "local", ir_reals(1), 3);
    ir_value i = ir_range(b, "i", 0, 3), value = ir_at(b, x, i);
    if (which == MIXED_TYPES)
        value = ir_add(b, value, i);
    if (which == LANES_WITHOUT_UNIT)
        value = ir_sum_lanes(b, ir_lanes(b, value, 2));
    ir_assign(b, ir_at(b, which == INPUT_WRITTEN ? x : local, i), value);
    ir_end(b);
    ir_value last = which == OUT_OF_SCOPE     ? i
                    : which == REAL_SUBSCRIPT ? ir_real(b, 1)
                                              : ir_index(b, which == OUT_OF_BOUNDS ? 3 : 2);
    ir_finish(b, ir_at(b, local, last));
    ir_verify(&module);
}

Test(verifier, accepts_sound_code_and_names_each_flaw) {
    static const char *const causes[] = {
        [MIXED_TYPES] = "wrong type",         [OUT_OF_SCOPE] = "out of scope",
        [OUT_OF_BOUNDS] = "out of bounds",    [INPUT_WRITTEN] = "constant is written",
        [LANES_WITHOUT_UNIT] = "vector unit", [REAL_SUBSCRIPT] = "not an index"};
    ASSERT_OK(arena_run(build_and_verify, &(flaw){NONE}, &error));
    for (flaw which = MIXED_TYPES; which <= REAL_SUBSCRIPT; which++) {
        supn_error error;
        cr_assert_eq(arena_run(build_and_verify, &which, &error), SUPN_ERROR_INTERNAL);
        cr_expect(strstr(error.message, causes[which]), "%s", error.message);
    }
}
