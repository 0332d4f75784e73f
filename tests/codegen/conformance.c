/* Every output language runs the same seeded models against MPFR and the reference evaluator.

   The cases cover each pair of precision, dense scheme and outside policy, and then tables. With
   SUPN_EXHAUSTIVE set, every model runs under every combination of the three.

   Building the output is most of the time. So the languages that only differ from another by their
   vector unit or their binding take turns at the cases, and several of them run each. Under the
   sanitizers, which watch the compiler and not its output, all take turns. SUPN_EXHAUSTIVE ends the
   turns.

   Further compilers, and fast-math, take a few models that hold every family at once. With
   SUPN_EXHAUSTIVE set, they take each of the cases too. */
#include "hosts.h"
#include "splines.h"

#include <stdlib.h>
#include <string.h>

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
    {{3, 2, 3, TOTAL, 3, .curved = true}, CHOICES(F64, AUTO, LINEAR), 2},
    {{2, 2, 2, TOTAL, 2, .seed = 1, .curved = true}, CHOICES(F32, TABLE, CLAMP), 2},
    {{3, 2, 4, TOTAL, 2, .logs = true, .family = &supn_family_gated, .bounded = true},
     CHOICES(F64, AUTO, LINEAR),
     2},
    {{2, 1, 1, TOTAL, 3, .inner = 5, .family = &supn_family_gated, .bounded = true},
     CHOICES(F32, CLENSHAW, NAN),
     1},
};

/* Destroys the model. */
static void run_model(const language *l, size_t number, test_case c, supn_model *model) {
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

static void run_case(const language *l, size_t number, test_case c) {
    run_model(l, number, c, random_model(c.recipe));
}

/* Splines that are added to a SUPN. The first case has a table in place of the SUPN, both ways to
   find a bucket's cell, and a spline that is a constant. The second has third derivatives. */
static const struct {
    test_case c;
    spline_recipe splines[2];
} spline_cases[] = {
    {{{2, 2, 1, TOTAL, 1, .seed = 1}, CHOICES(F32, TABLE, NAN), 1},
     {{{{3, 12, KNOTS_UNEVEN}, {1, 4, KNOTS_EVEN}}, 0, 2},
      {{{0, 2, KNOTS_EVEN}, {0, 2, KNOTS_EVEN}}, 1, 1}}},
    {{{3, 1, 1, TOTAL, 1, .logs = true}, CHOICES(F64, AUTO, LINEAR), 2},
     {{{{1, 6, KNOTS_EVEN}, {3, 7, KNOTS_NOT_A_KNOT}, {2, 9, KNOTS_CROWDED}}, 0, 1},
      {{{3, 2, KNOTS_EVEN}, {0, 2, KNOTS_EVEN}, {0, 2, KNOTS_EVEN}}, 0, 1}}},
};

static void run_spline_case(const language *l, size_t k) {
    supn_model *model = random_model(spline_cases[k].c.recipe);
    for (size_t s = 0; s < SUPN_LENGTH(spline_cases[k].splines); s++)
        add_random_spline(model, &spline_cases[k].splines[s]);
    language labelled = *l;
    labelled.name = format("%s with splines", l->name);
    run_model(&labelled, k, spline_cases[k].c, model);
}

typedef enum turn { EVEN_CASES, ODD_CASES, ALL_CASES } turn;

static bool is_due(const char *name, turn own, size_t k) {
#ifdef __SANITIZE_ADDRESS__
    own = strlen(name) % 2 ? ODD_CASES : EVEN_CASES;
#else
    (void)name;
#endif
    return own == ALL_CASES || k % 2 == own || getenv("SUPN_EXHAUSTIVE");
}

static void conform(const char *name, turn own) {
    const language *l = language_find(name);
    for (size_t k = 0; k < SUPN_LENGTH(spline_cases); k++)
        run_spline_case(l, k);
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++) {
        test_case c = cases[k];
        if (is_due(name, own, k))
            run_case(l, k, c);
        for (int all = 0; all < 2 * 3 * 3 && getenv("SUPN_EXHAUSTIVE"); all++) {
            c.precision = all % 2;
            c.scheme = c.scheme == SUPN_SCHEME_TABLE ? c.scheme : (supn_scheme)(all / 2 % 3);
            c.outside = all / 6;
            run_case(l, k, c);
        }
    }
}

#define CONFORM(test, name, turn)                                                                  \
    Test(conformance, test) {                                                                      \
        conform(name, turn);                                                                       \
    }

CONFORM(c, "c", EVEN_CASES)
CONFORM(c_portable, "c-portable", ALL_CASES)
CONFORM(c_avx2, "c-avx2", ODD_CASES)
CONFORM(c_avx512_generic, "c-avx512-generic", ODD_CASES)
CONFORM(c_neon, "c-neon", EVEN_CASES)
CONFORM(fortran, "fortran", EVEN_CASES)
CONFORM(fortran_native, "fortran-native", ALL_CASES)
CONFORM(obj, "obj", ALL_CASES)
CONFORM(obj_aarch64, "obj-aarch64", ODD_CASES)
#ifdef __x86_64__
CONFORM(obj_sse2, "obj-sse2", EVEN_CASES)
#endif
CONFORM(llvm, "llvm", ALL_CASES)
CONFORM(cuda_host, "cuda-host", ALL_CASES)
CONFORM(ptx, "ptx", ALL_CASES)

Test(conformance, python) {
    if (run("/usr/bin/python3 -c 'import numpy'").status != 0)
        cr_skip_test("NumPy is not installed");
    conform("python", ALL_CASES);
}

/* Each has a log input and a log output. The dense ones get a part of each family. */
static const test_case compact_cases[] = {
    {{2, 4, 3, TOTAL, 3, .inner = 3, .logs = true}, CHOICES(F64, AUTO, NAN), 2},
    {{2, 4, 3, TOTAL, 3, .inner = 3, .logs = true}, CHOICES(F32, AUTO, CLAMP), 2},
    {{2, 2, 2, TOTAL, 2, .logs = true}, CHOICES(F64, TABLE, CLAMP), 2},
    {{1, 2, 3, TOTAL, 9, .inner = 30, .logs = true}, CHOICES(F32, TABLE, LINEAR), 2},
};

/* Output 0 is left to the SUPN, and each of the others also gets one of the other families. */
static void add_other_families(supn_model *model) {
    static const model_recipe recipes[] = {
        {2, 1, 1, TOTAL, 4, .family = &supn_family_poly},
        {2, 1, 2, .family = &supn_family_mlp, .depth = 2},
        {2, 1, 1, .family = &supn_family_kan, .depth = 1},
    };
    for (size_t q = 1; q <= SUPN_LENGTH(recipes); q++) {
        supn_model *donor = random_model(recipes[q - 1]);
        const supn_part *part = donor->parts;
        ASSERT_OK(
            supn_model_add_part(model, part->family, &part->shape, &q, part->parameters, &error));
        supn_model_destroy(donor);
    }
}

/* The second input and output lie far from 0, where regrouped sums would lose digits. */
static void conform_with(const char *name, const char *flags) {
    if (strstr(name, "flang"))
        require_flang();
    const language l = with_flags(name, flags);
    run_spline_case(&l, 0);
    for (size_t k = 0; k < SUPN_LENGTH(compact_cases); k++) {
        const test_case c = compact_cases[k];
        supn_model *model = random_model(c.recipe);
        if (c.scheme != SUPN_SCHEME_TABLE)
            add_other_families(model);
        if (model->input_count > 1) {
            model->inputs[1].min = c.precision == SUPN_PRECISION_F32 ? 1e5 : 1e9;
            model->inputs[1].max = model->inputs[1].min + 3;
        }
        model->outputs[1].offset = 50;
        run_model(&l, SUPN_LENGTH(cases) + k, c, model);
    }
    const test_case curved = {
        {2, 2, 2, .seed = 1, .family = &supn_family_mlp, .depth = 2, .curved = true},
        CHOICES(F64, AUTO, LINEAR),
        2};
    run_case(&l, SUPN_LENGTH(cases) + SUPN_LENGTH(compact_cases), curved);
    const test_case gated = {
        {2, 2, 2, TOTAL, 2, .inner = 3, .family = &supn_family_gated, .bounded = true},
        CHOICES(F32, AUTO, LINEAR),
        1};
    run_case(&l, SUPN_LENGTH(cases) + SUPN_LENGTH(compact_cases) + 1, gated);
    for (size_t k = 0; k < SUPN_LENGTH(cases) && getenv("SUPN_EXHAUSTIVE"); k++)
        run_case(&l, k, cases[k]);
}

#define CONFORM_WITH(test, name, flags)                                                            \
    Test(conformance, test) {                                                                      \
        conform_with(name, flags);                                                                 \
    }

CONFORM_WITH(plain_clang_portable, "c-avx2", "-O2 -DM_PORTABLE")
CONFORM_WITH(plain_clang_cuda_host, "cuda-host-clang", "")
CONFORM_WITH(plain_flang, "flang", "")
CONFORM_WITH(plain_flang_native, "flang-native", "-O1")
CONFORM_WITH(fast_gcc, "c", "-Ofast -DM_NO_AVX512")
CONFORM_WITH(fast_gcc_portable, "c", "-Ofast -DM_PORTABLE")
CONFORM_WITH(fast_gcc_cuda_host, "cuda-host", "-Ofast")
CONFORM_WITH(fast_clang, "c-avx2", "-Ofast")
CONFORM_WITH(fast_clang_portable, "c-avx2", "-Ofast -DM_PORTABLE")
CONFORM_WITH(fast_clang_cuda_host, "cuda-host-clang", "-Ofast")
CONFORM_WITH(fast_gfortran_native, "fortran-native", "-Ofast")
CONFORM_WITH(fast_flang_native, "flang-native", "-Ofast")
