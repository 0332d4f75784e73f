/* The formula at the head of generated source, evaluated as a reader would. */
#include "harness.h"
#include "oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(formula, .init = scratch_enter, .fini = scratch_leave);

/* The reader of tests/drivers/formula.py knows the text and the arrays of m.c, and nothing else. */
static void expect_readable(supn_model *model) {
    supn_compile_options options = test_options();
    options.simd = SUPN_SIMD_NONE;
    options.derivatives = 0;
    generate(model, &options);
    supn_random random = {2};
    double x[2], y[2];
    random_point(model, &random, 0, x);
    oracle_evaluate(model, x, y);
    const char *read =
        run_ok("python3 '" SOURCE_DIR "/tests/drivers/formula.py' m.c %.17g %.17g", x[0], x[1]);
    for (size_t q = 0; q < 2; q++) {
        char *end;
        const double found = strtod(read, &end);
        cr_expect(fabs(found - y[q]) <= 1e-11 * fabs(y[q]), "%s gives %.17g, not %.17g",
                  model->parts->family->name, found, y[q]);
        read = end;
    }
}

Test(formula, and_the_arrays_that_it_names_give_the_models_values) {
    const supn_family *const families[] = {&supn_family_supn, &supn_family_poly,
                                           &supn_family_gated};
    for (size_t k = 0; k < SUPN_LENGTH(families); k++) {
        supn_model *model = random_model((model_recipe){2, 2, 3, SUPN_INDEX_RULE_TOTAL, 3,
                                                        .logs = k != 1, .family = families[k]});
        expect_readable(model);
        model->inputs[1].transform = SUPN_TRANSFORM_ASINH;
        model->inputs[1].transform_scale = 0.5;
        model->outputs[1].has_lower = true;
        model->outputs[1].lower = 1e6;
        expect_readable(model);
        supn_model_destroy(model);
    }
}
