/* info, eval, compare and the report, for variables under asinh and reciprocal. */
#include "program.h"

#include <math.h>
#include <stdlib.h>

TestSuite(transformed, .init = scratch_enter, .fini = scratch_leave);

enum { ROWS = 300 }; /* more than eval takes in one batch */

/* With s and t the scaled inputs, asinh(y / scale) = 6 t + s and 1 / r = 3 + s. */
static void write_model(const char *path, double scale) {
    write_file(
        path,
        format("{\"format\": \"supn-model\", \"version\": 2, \"inputs\": ["
               "{\"name\": \"T\", \"min\": 10, \"max\": 1000, \"transform\": \"reciprocal\"},"
               "{\"name\": \"f\", \"min\": -100, \"max\": 100, \"transform\": \"asinh\","
               " \"transform_scale\": 0.01}], \"outputs\": ["
               "{\"name\": \"y\", \"transform\": \"asinh\", \"transform_scale\": %g,"
               " \"offset\": 0, \"scale\": 1},"
               "{\"name\": \"r\", \"transform\": \"reciprocal\", \"offset\": 3, \"scale\": 1}],"
               "\"parts\": [{\"family\": \"poly\", \"outputs\": [0, 1],"
               " \"indices\": [[1, 0], [0, 1]], \"coefficients\": [[1, 6], [1, 0]]}]}",
               scale));
}

/* After their transforms, the table's y and r are below the model's by 0.002 and 0.03. */
static void write_rows(double predicted[ROWS][2]) {
    supn_random random = {5};
    const char *text = "T,f,y,r\n";
    for (size_t k = 0; k < ROWS; k++) {
        const double s = supn_random_uniform(&random, -1, 1);
        const double t = supn_random_uniform(&random, -1, 1);
        text =
            format("%s%.17g,%.17g,%.17g,%.17g\n", text, 1 / (0.1 - 0.099 * (s + 1) / 2),
                   0.01 * sinh(t * asinh(1e4)), 0.5 * sinh(6 * t + s - 0.002), 1 / (3 + s - 0.03));
        predicted[k][0] = 0.5 * sinh(6 * t + s);
        predicted[k][1] = 1 / (3 + s);
    }
    write_file("t.csv", text);
}

Test(transformed, info_shows_the_scale) {
    write_model("m.json", 0.5);
    const char *text = run_ok(SUPN "info m.json");
    cr_expect(strstr(text, "asinh:0.01") && strstr(text, "asinh:0.5\n") &&
                  strstr(text, "reciprocal"),
              "%s", text);
}

Test(transformed, eval_prints_every_row) {
    double predicted[ROWS][2];
    write_model("m.json", 0.5);
    write_rows(predicted);
    char *at = strchr(run_ok(SUPN "eval m.json t.csv"), '\n');
    for (size_t k = 0; k < ROWS; k++)
        for (size_t q = 0; q < 2; q++) {
            const double printed = strtod(at + 1, &at);
            cr_assert_float_eq(printed / predicted[k][q], 1, 1e-10, "row %zu", k);
            cr_assert_eq(*at, q ? '\n' : ',');
        }
    cr_expect_str_eq(at, "\n");
}

Test(transformed, a_report_takes_residuals_after_the_transform) {
    double predicted[ROWS][2];
    write_model("m.json", 0.5);
    write_rows(predicted);
    run_ok("SUPN_LLVM=absent " SUPN "compare m.json --data t.csv -o r.html");
    static const char *const expected[] = {"asinh(predicted/s) − asinh(true/s), with s = 0.5.",
                                           "<td>2.00e-03</td>", "1/predicted − 1/true",
                                           "<td>3.00e-02</td>"};
    for (size_t i = 0; i < SUPN_LENGTH(expected); i++)
        cr_expect(strstr(read_file("r.html"), expected[i]), "no '%s'", expected[i]);
}

Test(transformed, compare_tells_scales_apart) {
    double predicted[ROWS][2];
    write_model("m.json", 0.5);
    write_model("other.json", 2);
    write_rows(predicted);
    const char *compare = "SUPN_LLVM=absent " SUPN "compare --data t.csv m.json";
    expect_outcome(run("%s other.json", compare), 0, "other.json transforms 'y' differently");
    cr_expect(!strstr(run("%s m.json", compare).err, "differently"));
}
