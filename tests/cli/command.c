#include "support.h"

#include <string.h>

TestSuite(command, .init = scratch_enter, .fini = scratch_leave);

Test(command, version) {
    cr_assert_str_eq(run_ok(SUPN_PROGRAM " --version"), format("supn %s\n", supn_version()));
}
