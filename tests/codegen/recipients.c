/* Generated source among other people's code: their compilers, their symbols and their names. */
#include "hosts.h"

#include <stdlib.h>
#include <string.h>

TestSuite(recipients, .init = scratch_enter, .fini = scratch_leave);

#define STRICT "-pedantic -Wall -Wextra -Wconversion -Werror "
#define TOTAL SUPN_INDEX_RULE_TOTAL

static void generate_as(const supn_model *model, const char *name, const char *emit, int order) {
    supn_compile_options options = test_options();
    options.name = name;
    options.emit = emit;
    options.derivatives = order;
    generate(model, &options);
}

/* Strict gcc and clang run in the conformance suite. MinGW's program is linked, but not run. */
static void try_other_compilers(model_recipe recipe, supn_scheme scheme, double tolerance) {
    supn_model *model = random_model(recipe);
    supn_compile_options options = test_options();
    options.scheme = scheme;
    options.tolerance = tolerance;
    options.derivatives = 2;
    options.outside = SUPN_OUTSIDE_LINEAR;
    run_plain(
        model, options,
        (language){"tcc", "c", .build = "tcc -Wall -Werror $DRIVER -DPREFIX=m m.c -o driver"});
    run_plain(model, options,
              (language){"C++", "c",
                         .build = "g++ -std=c++11 " STRICT
                                  "-c m.c; cc $DRIVER -DPREFIX=m m.o -o driver"});
    run_ok("g++ -std=c++11 -O1 -fsyntax-only " STRICT "m.c");
    run_ok("clang -xc++ -std=c++17 -O1 -fsyntax-only " STRICT "m.c");
    run_ok("x86_64-w64-mingw32-gcc -std=c99 -O1 " STRICT
           "-c m.c && x86_64-w64-mingw32-gcc driver.c m.o");
    supn_model_destroy(model);
}

Test(recipients, other_compilers_take_the_c) {
    try_other_compilers((model_recipe){2, 2, 3, TOTAL, 3, .logs = true}, SUPN_SCHEME_AUTO, 0);
    try_other_compilers((model_recipe){1, 1, 3, TOTAL, 9, .inner = 30}, SUPN_SCHEME_TABLE, 1e-9);
}

/* One name extends the other, which is how prefixes come to clash. */
Test(recipients, two_models_share_a_program_and_a_source_file) {
    supn_model *first = random_model((model_recipe){2, 1, 3, TOTAL, 3, .logs = true});
    supn_model *second = random_model((model_recipe){1, 2, 2, TOTAL, 4, .logs = true});
    generate_as(first, "eos", "c", 1);
    generate_as(second, "eos_x", "c", 1);
    write_file("main.c", "#include \"eos.h\"\n#include \"eos_x.h\"\n"
                         "int main(void) { return eos_selftest() | eos_x_selftest() |\n"
                         "    (EOS_INPUTS != 2) | (EOS_X_INPUTS != 1); }\n");
    write_file("all.c", "#include \"eos.c\"\n#include \"eos_x.c\"\n#include \"main.c\"\n");
    run_ok("cc -c eos.c eos_x.c && cc main.c eos.o eos_x.o && ./a.out");
    run_ok("cc -std=c99 " STRICT "all.c && ./a.out && cc -O1 -fsyntax-only " STRICT "all.c");
    /* Nothing undefined, so no thread and no heap; nothing writable; nothing without the prefix. */
    cr_expect_str_empty(run_ok("nm eos.o | sed -E '/ [Ttr] eos_|mem(set|cpy)|__stack_chk/d'"));
    generate_as(first, "eos", "obj", 0);
    generate_as(second, "eos_x", "obj", 0);
    run_ok("cc main.c eos.o eos_x.o && ./a.out");
    supn_model_destroy(first);
    supn_model_destroy(second);
}

Test(recipients, fortran_solvers_get_their_own_layout) {
    supn_model *pair = random_model((model_recipe){3, 2, 3, TOTAL, .degree = 3});
    supn_model *lone = random_model((model_recipe){3, 1, 2, TOTAL, 2, .seed = 1});
    for (size_t i = 0; i < 3; i++) {
        pair->inputs[i].min = lone->inputs[i].min = -1;
        pair->inputs[i].max = lone->inputs[i].max = 1;
    }
    static const char *const builds[][2] = {
        {"c,fortran", "cc -c pair.c lone.c && gfortran -O3 pair.o lone.o"},
        {"obj,fortran", "gfortran -O1 pair.o lone.o"},
        {"fortran-native", "gfortran -O1 -fcheck=bounds -fdefault-integer-8 -fdefault-real-8"}};
    for (size_t k = 0; k < SUPN_LENGTH(builds); k++) {
        generate_as(pair, "pair", builds[k][0], 2);
        generate_as(lone, "lone", builds[k][0], 0);
        cr_expect_str_eq(run_ok("%s -std=f2008 -ffpe-trap=invalid,zero,overflow pair_mod.f90 "
                                "lone_mod.f90 '" SOURCE_DIR "/tests/drivers/solver.f90' && ./a.out",
                                builds[k][1]),
                         "passed\n");
    }
    supn_model_destroy(pair);
    supn_model_destroy(lone);
}

static void expect_integer_counts_only(const char *compiler) {
    static const char *const calls[] = {"m_eval_batch(n, x, y)", "m_eval_arrays(n, x, y)",
                                        "m_jacobian_batch(n, x, y, dydx)"};
    static const char *const types[] = {"integer", "real", "real(8)", "logical"};
    supn_model *model = random_model((model_recipe){1, 1, 1, TOTAL, .degree = 1});
    for (int native = 0; native < 2; native++) {
        generate_as(model, "m", native ? "fortran-native" : "fortran", 1);
        run_ok("%s -fsyntax-only m_mod.f90", compiler);
        for (size_t c = 0; c < SUPN_LENGTH(calls); c++)
            for (size_t t = 0; t < SUPN_LENGTH(types); t++) {
                write_file("user.f90", format("subroutine user(n, x, y, dydx)\nuse m_mod\n%s :: n\n"
                                              "real(8) :: x(5), y(5), dydx(5)\ncall %s\nend\n",
                                              types[t], calls[c]));
                const command_result result = run("%s -fsyntax-only user.f90", compiler);
                cr_expect_eq(result.status == 0, t == 0, "%s in %s: %s", types[t], calls[c],
                             result.err);
            }
    }
    supn_model_destroy(model);
}

Test(recipients, gfortran_takes_only_an_integer_as_count) {
    expect_integer_counts_only("gfortran");
}

Test(recipients, flang_takes_only_an_integer_as_count) {
    require_flang();
    expect_integer_counts_only(FLANG_COMMAND);
}

/* -std=f2008 checks names and continuations, but lets comments run past 132 columns. */
static void expect_standard_fortran(const supn_model *model, const char *name,
                                    const char *flavour) {
    generate_as(model, name, flavour, model->output_count == 1);
    run_ok("gfortran -std=f2008 -pedantic -Werror -fsyntax-only %s_mod.f90 && "
           "! grep '.\\{133\\}' %s_mod.f90",
           name, name);
}

Test(recipients, fortran_keeps_to_the_standard_at_the_largest_sizes) {
    const char *name = format("n%0*d", SUPN_NAME_SIZE - 2, 0);
    supn_model *longest_lists = model_of_parts(SUPN_MAX_INPUTS, 1024, "");
    supn_model *most_outputs =
        random_model((model_recipe){1, SUPN_MAX_OUTPUTS, 1, TOTAL, .degree = 0});
    supn_model *most_inputs =
        random_model((model_recipe){SUPN_MAX_INPUTS, 1, 1, TOTAL, .degree = 1});
    expect_standard_fortran(longest_lists, name, "fortran");
    expect_standard_fortran(most_outputs, name, "fortran-native");
    expect_standard_fortran(most_inputs, name, "fortran-native");
    supn_model_destroy(longest_lists);
    supn_model_destroy(most_outputs);
    supn_model_destroy(most_inputs);
}

Test(recipients, a_model_may_be_named_like_the_variables_in_its_code) {
    static const char *const names[] = {"x", "T", "count", "dydx", "p", "P_eval", "k", "end"};
    supn_model *model = random_model((model_recipe){1, 1, 2, TOTAL, 2, .logs = true});
    for (size_t k = 0; k < SUPN_LENGTH(names); k++) {
        expect_standard_fortran(model, names[k], "fortran");
        expect_standard_fortran(model, names[k], "fortran-native");
        generate_as(model, names[k], "c", 1);
        run_ok("cc -std=c99 -fsyntax-only " STRICT "%s.c", names[k]);
    }
    supn_model_destroy(model);
}

Test(recipients, column_names_stay_distinct_and_stay_text) {
    const char *const names[][2] = {{"a.1", "a.1"},
                                    {"a1", "a1"},
                                    {"A1", "A1"},
                                    {"int", "int"},
                                    {"2theta", "2theta"},
                                    {"ρ", "ρ"},
                                    {"*/ x /*", "*\\x2f x /\\x2a"},
                                    {"it's \"so\"", "it's \\x22so\\x22"},
                                    {"end\\", "end\\x5c"},
                                    {"a\n#error", "a\\x0a#error"},
                                    {"?\?/", "?\\x3f/"},
                                    {format("%0300d", 0), NULL}};
    supn_model *model = random_model((model_recipe){SUPN_LENGTH(names), 1, 1, TOTAL, .degree = 1});
    for (size_t i = 0; i < model->input_count; i++) {
        free(model->inputs[i].name);
        model->inputs[i].name = strdup(names[i][0]);
    }
    run_plain(model, test_options(), with_flags("fortran", ""));
    run_ok("cc -std=c99 -fsyntax-only " STRICT "m.c");
    expect_standard_fortran(model, "m", "fortran-native");
    for (size_t i = 0; names[i][1]; i++) {
        const char *line = format(" %zu. \"%s\", from ", i + 1, names[i][1]);
        cr_expect(strstr(read_file("m.h"), line) && strstr(read_file("m_mod.f90"), line), "%s",
                  line);
    }
    supn_model_destroy(model);
}
