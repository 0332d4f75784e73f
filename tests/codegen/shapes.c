/* Models at the ends of the scale: empty, degenerate, irregular and large. */
#include "hosts.h"

#include <stdlib.h>
#include <string.h>

TestSuite(shapes, .init = scratch_enter, .fini = scratch_leave);

#define TOTAL SUPN_INDEX_RULE_TOTAL

/* -pedantic refuses an array of no length. */
static void run_each(const supn_model *model, supn_compile_options options) {
    run_plain(model, options, with_flags("obj", ""));
    run_plain(model, options, with_flags("c-portable", ""));
    run_plain(model, options, with_flags("fortran-native", "-fcheck=bounds -O0 -lgfortran"));
}

Test(shapes, no_parts) {
    supn_model *model = model_of_parts(2, 1, "");
    model->outputs[0].offset = 3;
    supn_compile_options options = test_options();
    options.derivatives = 2;
    options.outside = SUPN_OUTSIDE_LINEAR;
    run_each(model, options);
    run_plain(model, test_options(), with_flags("c-avx2", ""));
    supn_model_destroy(model);
}

Test(shapes, one_neuron_of_degree_0) {
    supn_model *model = random_model((model_recipe){1, 1, 1, TOTAL, .degree = 0});
    supn_compile_options options = test_options();
    options.derivatives = 2;
    run_each(model, options);
    run_plain(model, test_options(), with_flags("fortran", ""));
    supn_model_destroy(model);
}

/* No part names output 1, output 3 is constant, three parts add to output 0, and input 3 is unused.
   The sets are unordered, are not lower sets, and mostly lack the constant. */
Test(shapes, irregular_parts) {
    const char *parts = PART(
        "[2, 0]", "[[0, 5, 0, 0], [3, 0, 0, 2], [0, 0, 0, 0], [1, 1, 0, 1]]",
        "[[0.3, -0.7, 0.2, 0.5], [0, 0.4, 0, -0.9]]",
        "[[1, -2], [0.5, 0.25]]") "," PART("[0]", "[[0, 0, 0, 11]]", "[[0.8]]",
                                           "[[1.5]]") "," PART("[3, 0]", "[[0, 0, 0, 0]]",
                                                               "[[0.4], [-1]]",
                                                               "[[1, 2], [3, 4]]") "," PART("[3]",
                                                                                            "[[1, "
                                                                                            "0, 0, "
                                                                                            "0]]",
                                                                                            "[[1], "
                                                                                            "[0]]",
                                                                                            "[[0, "
                                                                                            "1]]");
    supn_model *model = model_of_parts(4, 4, parts);
    model->outputs[1].offset = -2;
    supn_compile_options options = test_options();
    run_plain(model, options, with_flags("c-avx2", ""));
    options.derivatives = 2;
    for (options.scheme = SUPN_SCHEME_CLENSHAW; options.scheme <= SUPN_SCHEME_BASIS;
         options.scheme++)
        run_each(model, options);
    supn_model_destroy(model);
}

/* 9139 terms, of which the stack has room for 7168. */
Test(shapes, a_basis_too_large_for_the_stack_gives_way_to_a_walk_of_tables) {
    supn_model *model = random_model((model_recipe){3, 1, 2, TOTAL, .degree = 36});
    supn_compile_options options = test_options();
    options.scheme = SUPN_SCHEME_BASIS;
    run_confined(model, options, 10, with_flags("c-avx2", ""));
    run_ok("grep -q inner_trips m.c && grep -q inner_d1_trips m.c && ! grep -q 'basis\\[' m.c");
    supn_model_destroy(model);
}

/* Each of three parts has 52 KB of basis, which the compilers must not lay side by side. */
Test(shapes, the_largest_bases_fit_a_small_stack) {
    supn_model *model = random_model((model_recipe){3, 3, 2, TOTAL, 32, .separate = true});
    supn_compile_options options = test_options();
    options.derivatives = 0;
    run_confined(model, options, 20, with_flags("c", "-O1"));
    run_ok("grep -q 'basis\\[6545\\]' m.c");
    run_confined(model, options, 20, with_flags("obj", ""));
    run_confined(model, options, 20, with_flags("fortran-native", "-O3"));
    cr_expect_str_empty(run_ok("nm m_mod.o | sed -n '/ [bB] basis/p'"), "a static work array");
    supn_model_destroy(model);
}

Test(shapes, what_cannot_fit_a_small_stack_is_refused) {
    supn_model *model = random_model((model_recipe){100, 4, 1, TOTAL, .degree = 1});
    supn_compile_options options = test_options();
    options.derivatives = 2;
    supn_code *code;
    supn_error error;
    cr_assert_eq(supn_compile(model, &options, &code, &error), SUPN_ERROR_INPUT);
    cr_expect(strstr(error.message, "KB of stack"), "%s", error.message);
    supn_model_destroy(model);
}

/* The limits, on each compiler's CPU time and memory, are several times what it needs. */
Test(shapes, a_hundred_thousand_parameters_build_in_seconds_and_fit_a_small_stack) {
    supn_model *model = random_model((model_recipe){4, 1, 202, TOTAL, .degree = 8});
    cr_assert_geq(supn_model_parameter_count(model), 100000);
    supn_compile_options options = test_options();
    options.derivatives = getenv("SUPN_EXHAUSTIVE") != NULL;
    static const char *const names[] = {"c", "fortran-native", "obj"};
    for (size_t k = 0; k < SUPN_LENGTH(names); k++) {
        language l = with_flags(names[k], "-O1 -DM_NO_AVX512");
        l.build = format("ulimit -t 30; ulimit -v 1000000; %s", l.build);
        run_confined(model, options, 12, l);
    }
    supn_model_destroy(model);
}
