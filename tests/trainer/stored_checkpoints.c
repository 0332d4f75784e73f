/* Checkpoints of format 1, which every later release must go on from. The files are never made
 * again: each was saved by a fit with the options below, which was stopped part of the way. */
#include "sheet.h"

#include <math.h>

TestSuite(stored_checkpoints, .init = scratch_enter, .fini = scratch_leave);

/* A checkpoint belongs to the bits of its rows. At these rows only the division rounds, so they
 * are the same on every machine. */
static double runge(double x) {
    return 1 / (1 + 25 * x * x);
}

static int note_first(const supn_fit_progress *progress, void *context) {
    size_t *first = context;
    *first = *first == SIZE_MAX ? progress->iteration : *first;
    return 0;
}

static void expect_resumed(const char *name, supn_fit_options options, size_t iterations_done,
                           double accuracy) {
    sheet rows = {.inputs = 1};
    for (int k = -32; k <= 32; k++)
        sheet_add(&rows, (double[]){k / 32.0, runge(k / 32.0)});
    run_ok("cp '" SOURCE_DIR "/tests/fixtures/%s-format1.checkpoint' c", name);
    size_t first = SIZE_MAX;
    options.checkpoint = "c";
    options.resume = 1;
    options.progress = note_first;
    options.context = &first;
    supn_model *model = sheet_fit(&rows, options);
    cr_expect(first >= iterations_done && first != SIZE_MAX, "it went on from %zu", first);
    for (int k = -100; k <= 100; k++)
        cr_expect_float_eq(model_value(model, (double[]){k / 100.0}), runge(k / 100.0), accuracy);
    supn_model_destroy(model);
}

Test(stored_checkpoints, a_descent_resumes) {
    expect_resumed("descent", (supn_fit_options){.width = 3, .degree = 2, .iterations = 200}, 10,
                   1e-2);
}

Test(stored_checkpoints, a_search_resumes) {
    expect_resumed("search", (supn_fit_options){.degree = -1}, 10, 1e-3);
}
