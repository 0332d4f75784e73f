#include "harness.h"
#include "oracle.h"

#include <math.h>
#include <string.h>
#include <supn/jit.h>

TestSuite(jit, .init = scratch_enter, .fini = scratch_leave);

Test(jit, two_models_live_side_by_side_and_outlast_their_sources) {
    enum { MODELS = 2, COUNT = 37 };
    supn_jit *jits[MODELS];
    double x[MODELS][COUNT][2], expected[MODELS][COUNT], y[COUNT];
    for (size_t m = 0; m < MODELS; m++) {
        supn_model *model = random_model((model_recipe){2, 1, 5, .degree = 4, .seed = m});
        supn_random random = {m};
        for (size_t k = 0; k < COUNT; k++) {
            random_point(model, &random, 0, x[m][k]);
            oracle_evaluate(model, x[m][k], &expected[m][k]);
        }
        ASSERT_OK(supn_jit_create(model, NULL, &jits[m], &error));
        supn_model_destroy(model);
    }
    for (size_t m = 0; m < MODELS; m++) {
        ((supn_eval_batch_function)supn_jit_function(jits[m], "eval_batch"))(COUNT, *x[m], y);
        ((supn_eval_function)supn_jit_function(jits[m], "eval"))(x[m][0], y);
        for (size_t k = 0; k < COUNT; k++)
            cr_assert(fabs(y[k] - expected[m][k]) < 1e-13);
        cr_expect_eq(((int (*)(void))supn_jit_function(jits[m], "selftest"))(), 0);
        cr_expect(supn_jit_function(jits[m], "jacobian") && !supn_jit_function(jits[m], "hessian"));
        supn_jit_destroy(jits[m]);
    }
}

Test(jit, unknown_machines_and_a_missing_llvm_are_errors) {
    supn_model *model = random_model((model_recipe){1, 1, 2, .degree = 2});
    ASSERT_OK(supn_model_save(model, "m.json", &error));
    supn_model_destroy(model);
    static const char *const cases[][2] = {
        {"--emit obj --target vax-vms", "no target \"vax-vms\""},
        {"--emit obj --cpu pentium9", "no processor \"pentium9\""},
        {"--emit ptx --gpu sm_9", "sm_90"},
        {"--cpu haswell", "obj and llvm only"},
    };
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++) {
        const command_result result = run(SUPN_PROGRAM " compile m.json %s", cases[k][0]);
        cr_expect(result.status == 2 && strstr(result.err, cases[k][1]), "%s", result.err);
    }
    const command_result result =
        run("SUPN_LLVM=./none.so " SUPN_PROGRAM " compile m.json --emit c,obj");
    cr_expect(result.status == 1 && strstr(result.err, "need LLVM"), "%s", result.err);
    run_ok("test ! -e m.c && SUPN_LLVM=./none.so " SUPN_PROGRAM " compile m.json");
}

Test(jit, an_object_needs_no_compiler_and_links_into_a_shared_library) {
    supn_model *model = random_model((model_recipe){2, 2, 3, .degree = 3, .logs = true});
    ASSERT_OK(supn_model_save(model, "m.json", &error));
    supn_model_destroy(model);
    run_ok("PATH=/nowhere " SUPN_PROGRAM " compile m.json --emit obj && test -s m.h && "
           "cc -shared -nostdlib -Wl,-z,text,--no-undefined,--fatal-warnings m.o -o m.so");
    static const char *const targets[] = {"x86_64-w64-mingw32", "arm64-apple-macos",
                                          "powerpc64le-linux-gnu", "riscv64-linux-gnu",
                                          "i686-linux-gnu"};
    for (size_t k = 0; k < SUPN_LENGTH(targets); k++)
        run_ok("rm m.o && " SUPN_PROGRAM
               " compile m.json --derivatives 0 --emit obj --target %s && "
               "grep -q m_eval_batch m.o",
               targets[k]);
}
