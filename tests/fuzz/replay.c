/* Every input that once showed a fault, through the target that showed it. */
#include "file.h"
#include "support.h"
#include "targets/targets.h"

#include <glob.h>

TestSuite(replay, .init = scratch_enter, .fini = scratch_leave);

static void replay(const char *name, void (*target)(const uint8_t *, size_t)) {
    glob_t cases;
    cr_assert_eq(glob(format(SOURCE_DIR "/tests/fuzz/cases/%s/*", name), 0, NULL, &cases), 0);
    for (size_t k = 0; k < cases.gl_pathc; k++) {
        supn_text bytes = {0};
        ASSERT_OK(supn_file_read(cases.gl_pathv[k], &bytes, &error));
        cr_log_info("%s", cases.gl_pathv[k]);
        target((const uint8_t *)bytes.data, bytes.length);
        free(bytes.data);
    }
    globfree(&cases);
}

Test(replay, tables) {
    replay("table", fuzz_table);
}

Test(replay, layouts) {
    replay("layout", fuzz_layout);
}

Test(replay, workbooks) {
    replay("workbook", fuzz_workbook);
}

Test(replay, models) {
    replay("model", fuzz_model);
}
