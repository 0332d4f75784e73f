#include "fixtures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Other processors and orders of summation may move a prediction by this much of 1 + |y|. */
static const double ROUNDING = 1e-11;

const char *const fixtures_models[] = {"supn",     "poly",          "mlp",   "kan",
                                       "searched", "searched_poly", "rough", NULL};

void fixtures_enter(void) {
    scratch_enter();
    run_ok("cp -R '" FIXTURES "/.' . && chmod -R u+w .");
    const char *program = SUPN_PROGRAM, *path = getenv("PATH");
    const int folder_length = (int)(strrchr(program, '/') - program);
    cr_assert(path && setenv("PATH", format("%.*s:%s", folder_length, program, path), 1) == 0);
}

json_t *fixtures_parse_json(const char *text) {
    json_error_t error;
    json_t *value = json_loads(text, 0, &error);
    cr_assert(value, "%s in: %.200s", error.text, text);
    return value;
}

void fixtures_expect_predictions(const char *text, const char *path) {
    const char *recorded = read_file(path), *const separators = ", \n";
    const size_t header = strcspn(recorded, "\n") + 1;
    cr_assert(strncmp(text, recorded, header) == 0, "%s: another header in: %s", path, text);
    text += header;
    recorded += header;
    while (*recorded) {
        char *text_end, *recorded_end;
        const double found = strtod(text, &text_end), wanted = strtod(recorded, &recorded_end);
        cr_assert(text_end > text && recorded_end > recorded, "%s: a number is missing", path);
        cr_expect(fabs(found - wanted) <= ROUNDING * (1 + fabs(wanted)), "%s: %.17g became %.17g",
                  path, wanted, found);
        text = text_end + strspn(text_end, separators);
        recorded = recorded_end + strspn(recorded_end, separators);
    }
    cr_expect_str_empty(text, "%s: there are more numbers than before", path);
}
