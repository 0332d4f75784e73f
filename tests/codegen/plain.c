/* Code without vector kernels. */
#include "hosts.h"

TestSuite(plain, .init = scratch_enter, .fini = scratch_leave);

Test(plain, is_right_and_holds_nothing_for_vector_units) {
    supn_model *model =
        random_model((model_recipe){2, 2, 3, SUPN_INDEX_RULE_TOTAL, 3, .inner = 3, .logs = true});
    supn_compile_options options = test_options();
    options.simd = SUPN_SIMD_NONE;
    trial t = trial_create(model, options, 50);
    trial_run(&t, language_find("c"));
    trial_judge_usual(&t, "c");
    run_ok("! grep -iE 'avx|neon|__attribute__|__asm__|unroll|processor' m.c");
    run_ok("clang -std=c99 -pedantic -Wall -Wextra -Werror -fsyntax-only m.c");
    trial_run(&t, language_find("obj"));
    trial_judge_usual(&t, "obj");
    run_ok("! nm m.o | grep -E 'avx|neon|sse'");
    trial_destroy(&t);
    supn_model_destroy(model);
}
