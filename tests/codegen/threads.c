/* OpenMP callers under ThreadSanitizer, at every length of batch. They use LLVM's OpenMP, whose
   Archer tool tells the sanitizer of its barriers; GCC's would be reported itself. */
#include "hosts.h"

#include <string.h>

TestSuite(threads, .init = scratch_enter, .fini = scratch_leave);

static command_result call_from_threads(const char *prefix, const char *objects) {
    run_ok("clang -fsanitize=thread -fopenmp -DPREFIX=%s -DD=3 -DQ=2 '" SOURCE_DIR
           "/tests/drivers/threads.c' %s -o threads",
           prefix, objects);
    return run("OMP_TOOL_LIBRARIES=$(clang -print-resource-dir)/../../libarcher.so "
               "OMP_WAIT_POLICY=passive TSAN_OPTIONS=ignore_noninstrumented_modules=1 ./threads");
}

static void expect_no_race(const char *prefix, const char *objects) {
    const command_result result = call_from_threads(prefix, objects);
    cr_expect(result.status == 0 && strcmp(result.out, "131 of 131\n") == 0, "%s%.2000s",
              result.out, result.err);
}

static void generate_model(const char *emit, unsigned degree) {
    supn_model *model =
        random_model((model_recipe){3, 2, 3, SUPN_INDEX_RULE_TOTAL, .degree = degree});
    supn_compile_options options = test_options();
    options.emit = emit;
    generate(model, &options);
    supn_model_destroy(model);
}

#define SHIM                                                                                       \
    "gfortran -fsanitize=thread -c m_mod.f90 '" SOURCE_DIR "/tests/drivers/shim.F90' "             \
    "-DKIND_OF_REAL=c_double -DORDER=1 '-DXS=xs(:,1),xs(:,2),xs(:,3)' '-DYS=ys(:,1),ys(:,2)'"

Test(threads, c_and_its_fortran_module) {
    generate_model("c,fortran", 2);
    run_ok("clang -O1 -fsanitize=thread -c m.c && " SHIM);
    expect_no_race("m", "m.o");
    expect_no_race("shim", "shim.o m_mod.o m.o");
}

Test(threads, native_fortran) {
    generate_model("fortran-native", 6);
    run_ok(SHIM);
    expect_no_race("shim", "shim.o m_mod.o");
}

/* The sanitizer cannot see into the object, so this compares results only. */
Test(threads, object) {
    generate_model("obj", 2);
    expect_no_race("m", "m.o");
    cr_expect_str_empty(run_ok("nm m.o | sed '/ [Ttr] /d'"), "something is undefined or writable");
}

Test(threads, a_race_would_be_seen) {
    generate_model("c", 2);
    run_ok("sed -i 's/^ *double t\\[/static &/' m.c && clang -fsanitize=thread -c m.c");
    cr_expect(strstr(call_from_threads("m", "m.o").err, "data race"));
}
