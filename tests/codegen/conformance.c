/* Every output language runs the same seeded models against MPFR and the reference evaluator.

   The cases cover each pair of precision, dense scheme and outside policy, and then tables. With
   SUPN_EXHAUSTIVE set, every model runs under every combination of the three. */
#include "harness.h"

#include <stdlib.h>

TestSuite(conformance, .init = scratch_enter, .fini = scratch_leave);

#define TOTAL SUPN_INDEX_RULE_TOTAL
#define HYPERBOLIC SUPN_INDEX_RULE_HYPERBOLIC
#define TENSOR SUPN_INDEX_RULE_TENSOR
#define CHOICES(p, s, o) SUPN_PRECISION_##p, SUPN_SCHEME_##s, SUPN_OUTSIDE_##o

typedef struct test_case {
    model_recipe recipe;
    supn_precision precision;
    supn_scheme scheme;
    supn_outside outside;
    int derivatives;
} test_case;

static const test_case cases[] = {
    {{1, 1, 7, TOTAL, 17, .logs = true}, CHOICES(F64, AUTO, LINEAR), 2},
    {{2, 3, 5, TOTAL, 4, .logs = true}, CHOICES(F32, BASIS, LINEAR), 2},
    {{3, 1, 2, TENSOR, 2, .inner = 40}, CHOICES(F64, CLENSHAW, CLAMP), 2}, /* saturated */
    {{10, 1, 9, HYPERBOLIC, 3, .seed = 1}, CHOICES(F64, BASIS, NAN), 1},
    {{2, 1, 1, TOTAL, 9, .inner = 1e-6, .outer = 1e6}, CHOICES(F64, BASIS, CLAMP), 0},
    {{5, 2, 3, TOTAL, 2, .separate = true}, CHOICES(F32, AUTO, CLAMP), 0},
    {{1, 2, 4, TOTAL, 9, .logs = true}, CHOICES(F32, CLENSHAW, NAN), 1},
    {{7, 1, 4, HYPERBOLIC, 2, .seed = 2}, CHOICES(F64, AUTO, NAN), 0},
    {{2, 1, 3, HYPERBOLIC, 12, .seed = 3}, CHOICES(F64, CLENSHAW, LINEAR), 0},
    {{2, 2, 3, TOTAL, 18, .logs = true, .family = &supn_family_poly},
     CHOICES(F64, AUTO, LINEAR),
     1},
    {{1, 1, 1, TOTAL, 26, .seed = 4}, CHOICES(F32, AUTO, CLAMP), 1}, /* these two are folded */
    {{2, 1, 5, .logs = true, .family = &supn_family_mlp, .depth = 3},
     CHOICES(F64, AUTO, LINEAR),
     2},
    {{2, 2, 2, .logs = true, .family = &supn_family_kan, .depth = 1},
     CHOICES(F64, AUTO, LINEAR),
     2},
    {{1, 2, 3, TOTAL, 9, .inner = 30, .logs = true}, CHOICES(F64, TABLE, LINEAR), 2},
    {{1, 1, 3, TOTAL, 9, .inner = 30}, CHOICES(F32, TABLE, NAN), 0},
    {{2, 1, 3, TOTAL, 2, .logs = true}, CHOICES(F64, TABLE, LINEAR), 2},
    {{2, 2, 2, TOTAL, 3, .separate = true}, CHOICES(F32, TABLE, CLAMP), 1},
};

static void run_case(const language *l, size_t number, test_case c) {
    supn_model *model = random_model(c.recipe);
    supn_compile_options options = test_options();
    options.precision = c.precision;
    options.scheme = c.scheme;
    options.outside = c.outside;
    options.derivatives = c.derivatives;
    const bool single = c.precision == SUPN_PRECISION_F32;
    options.tolerance = c.scheme != SUPN_SCHEME_TABLE ? 0 : single ? 1e-4 : 1e-9;
    trial t = trial_create(model, options, 150);
    trial_run(&t, l);
    trial_judge_usual(&t, format("%s, model %zu, precision %d, scheme %d, outside %d", l->name,
                                 number, c.precision, c.scheme, c.outside));
    trial_destroy(&t);
    supn_model_destroy(model);
}

static void conform(const char *name) {
    const language *l = language_find(name);
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++) {
        test_case c = cases[k];
        run_case(l, k, c);
        for (int all = 0; all < 2 * 3 * 3 && getenv("SUPN_EXHAUSTIVE"); all++) {
            c.precision = all % 2;
            c.scheme = c.scheme == SUPN_SCHEME_TABLE ? c.scheme : (supn_scheme)(all / 2 % 3);
            c.outside = all / 6;
            run_case(l, k, c);
        }
    }
}

#define CONFORM(test, name)                                                                        \
    Test(conformance, test) {                                                                      \
        conform(name);                                                                             \
    }

CONFORM(c, "c")
CONFORM(c_portable, "c-portable")
CONFORM(c_avx2, "c-avx2")
CONFORM(c_avx512_generic, "c-avx512-generic")
CONFORM(c_neon, "c-neon")
CONFORM(fortran, "fortran")
CONFORM(fortran_native, "fortran-native")
CONFORM(obj, "obj")
CONFORM(obj_aarch64, "obj-aarch64")
#ifdef __x86_64__
CONFORM(obj_sse2, "obj-sse2")
#endif
CONFORM(llvm, "llvm")
CONFORM(cuda_host, "cuda-host")
CONFORM(ptx, "ptx")

Test(conformance, python) {
    if (run("/usr/bin/python3 -c 'import numpy'").status != 0)
        cr_skip_test("NumPy is not installed");
    conform("python");
}
