/* Programs written for release 0.1.0 keep working, with its libraries or its generated code. */
#include "fixtures.h"

#include <string.h>

TestSuite(programs, .init = fixtures_enter, .fini = scratch_leave);

#define PREDICTIONS "models/searched-clamp.csv"
#define GENERATE "supn compile models/searched.json --name gas --derivatives 2 "
#define C_COMPILER "cc -std=c99 -Wall -Wextra -Werror -I. "

Test(programs, the_libraries_keep_their_sonames_and_symbols) {
    const char *const libraries[] = {"libsupn", "libsupn-runtime"};
    for (size_t i = 0; i < SUPN_LENGTH(libraries); i++) {
        const char *name = libraries[i], *path = format("'" LIBRARIES "/%s.so'", name);
        cr_expect(strstr(run_ok("readelf -d %s | grep SONAME", path), format("[%s.so.0]", name)));
        run_ok("nm -D --defined-only %s | awk '{print $3}' > exported", path);
        const command_result lost = run("grep -vxFf exported %s.symbols", name);
        cr_expect_eq(lost.status, 1, "%s has lost: %s%s", name, lost.out, lost.err);
    }
}

Test(programs, the_headers_library_and_package_have_one_version) {
    cr_expect_str_eq(format("%d.%d.%d", SUPN_VERSION_MAJOR, SUPN_VERSION_MINOR, SUPN_VERSION_PATCH),
                     BUILD_VERSION);
    cr_expect_str_eq(supn_version(), BUILD_VERSION);
}

Test(programs, a_caller_of_the_library_is_built_again) {
    fixtures_expect_predictions(run_ok("'" REBUILT_PROGRAM "'"), PREDICTIONS);
}

Test(programs, a_caller_built_with_the_old_headers_loads_the_new_library) {
    fixtures_expect_predictions(run_ok("'" BINARY_PROGRAM "'"), PREDICTIONS);
}

Test(programs, c_calls_generated_code) {
    run_ok(GENERATE "--emit c && " C_COMPILER "programs/generated.c gas.c -o caller");
    fixtures_expect_predictions(run_ok("./caller < points.csv"), PREDICTIONS);
}

Test(programs, fortran_calls_generated_c) {
    run_ok(GENERATE "&& " C_COMPILER "-c gas.c && "
                    "gfortran -std=f2008 gas_mod.f90 programs/generated.f90 gas.o -o caller");
    fixtures_expect_predictions(run_ok("./caller < points.csv"), PREDICTIONS);
}

Test(programs, fortran_calls_generated_fortran) {
    run_ok(GENERATE "--emit fortran-native && "
                    "gfortran -std=f2008 gas_mod.f90 programs/generated.f90 -o caller");
    fixtures_expect_predictions(run_ok("./caller < points.csv"), PREDICTIONS);
}
