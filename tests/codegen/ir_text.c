/* --emit ir. */
#include "harness.h"

#include <string.h>

TestSuite(ir_text, .init = scratch_enter, .fini = scratch_leave);

Test(ir_text, shows_the_tables_and_functions_of_the_model) {
    supn_model *model = diagonal_model(1, &(supn_input){NULL, 0.1, 7, SUPN_TRANSFORM_LOG, 0},
                                       &(supn_output){.scale = 1});
    supn_compile_options options = test_options();
    options.emit = "ir";
    generate(model, &options);
    const char *text = read_file("m.ir");
    const char *expected[] = {"table @box_low: f64[1]\n    0.1\nend\n",
                              "exported function eval(x.",
                              "exported function jacobian(",
                              "inline function log(",
                              "call log(mul(nearest.",
                              "@x_prescale[0]",
                              ", or NaN if undefined."};
    for (size_t k = 0; k < SUPN_LENGTH(expected); k++)
        cr_expect(strstr(text, expected[k]), "m.ir lacks %s", expected[k]);
    cr_expect(!strstr(text, "function hessian"));
    /* Every block is closed. */
    cr_expect_str_eq(run_ok("grep -cE '^ *(table|for|if|[a-z]+ function) ' m.ir"),
                     run_ok("grep -cE '^ *end$' m.ir"));
    supn_model_destroy(model);
}
