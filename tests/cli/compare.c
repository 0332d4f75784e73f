#include "program.h"

#include <math.h>
#include <stdlib.h>

TestSuite(compare, .init = scratch_enter, .fini = scratch_leave);

#define FIT SUPN "fit train.csv --width 3 --degree 3 --iterations 8 --threads 1 -o m.json "

/* y = exp(3 a) (2 + b^2) at seeded points of [-half, half]^2. */
static void write_rows(const char *path, size_t rows, double half, uint64_t seed, double *y) {
    supn_random random = {seed};
    const char *text = "a,b,y\n";
    for (size_t k = 0; k < rows; k++) {
        const double a = supn_random_uniform(&random, -half, half);
        const double b = supn_random_uniform(&random, -half, half);
        const double value = exp(3 * a) * (2 + b * b);
        text = format("%s%.17g,%.17g,%.17g\n", text, a, b, value);
        if (y)
            y[k] = value;
    }
    write_file(path, text);
}

static json_t *parse(const char *text) {
    json_t *value = json_loads(text, 0, NULL);
    cr_assert(value, "%s", text);
    return value;
}

static json_t *item(const json_t *object, const char *key, size_t index) {
    return json_array_get(json_object_get(object, key), index);
}

static double rms_of(const json_t *result, size_t model) {
    return json_number_value(json_object_get(
        json_object_get(item(item(result, "models", model), "outputs", 0), "errors"), "rms"));
}

#define BASELINES "--baselines --iterations 1 --threads 1 --json"

Test(compare, agrees_with_a_computation_from_eval) {
    enum { ROWS = 60 };
    double y[ROWS], mean = 0;
    write_rows("train.csv", 200, 1, 1, NULL);
    write_rows("test.csv", ROWS, 0.9, 2, y);
    run_ok(FIT "--log y");
    char *line = strchr(run_ok(SUPN "eval m.json test.csv"), '\n');
    for (size_t k = 0; k < ROWS; k++)
        mean += log(y[k]) / ROWS;
    double squares = 0, spread = 0, largest = 0, low = INFINITY, high = 0, relative = 0;
    double plain_squares = 0, size = 0, plain_largest = 0;
    size_t worst = 0;
    for (size_t k = 0; k < ROWS; k++) {
        const double p = strtod(line, &line), error = fabs(log(p / y[k]));
        worst = error > largest ? k : worst;
        largest = fmax(largest, error);
        squares += error * error;
        spread += pow(log(y[k]) - mean, 2);
        low = fmin(low, y[k]);
        high = fmax(high, y[k]);
        relative = fmax(relative, fabs(p / y[k] - 1));
        plain_squares += pow(p - y[k], 2);
        plain_largest = fmax(plain_largest, fabs(p - y[k]));
        size += y[k] * y[k];
    }
    const char *names[] = {"rms", "max", "relative", "rel_l2", "rel_linf"};
    const double expected[] = {sqrt(squares / spread), largest / log(high / low), relative,
                               sqrt(plain_squares / size), plain_largest / high};
    json_t *result = parse(run_ok(SUPN "compare m.json --data test.csv --json -o r.html"));
    const json_t *errors = json_object_get(item(item(result, "models", 0), "outputs", 0), "errors");
    const char *cells = "";
    for (size_t m = 0; m < SUPN_LENGTH(names); m++) {
        cr_expect_float_eq(json_number_value(json_object_get(errors, names[m])) / expected[m], 1,
                           1e-9, "%s", names[m]);
        cells = format("%s<td>%.2e</td>", cells, expected[m]);
    }
    cr_expect(strstr(read_file("r.html"), cells));
    cr_expect(strstr(read_file("r.html"), format("</th></tr>\n<tr><td>%zu</td>", worst + 2)));
    json_decref(result);

    const char *require = SUPN "compare m.json --data test.csv --require rms:1,max:";
    expect_outcome(run("%s%g", require, 1.01 * expected[1]), 0, "");
    expect_outcome(run("%s%g", require, 0.99 * expected[1]), 3, "the max error of 'y'");
    expect_outcome(run("%s", require), 2, "METRIC:E");
}

Test(compare, fits_baselines_and_warns_of_unfair_rows) {
    write_rows("train.csv", 200, 1, 1, NULL);
    write_rows("wide.csv", 50, 2, 2, NULL);
    json_t *fitted = parse(run_ok(FIT "--json --report fit.html"));
    json_t *model = json_load_file("m.json", 0, NULL);
    const json_t *held_out = item(json_object_get(model, "errors"), "outputs", 0);
    cr_expect(strstr(read_file("fit.html"),
                     format("<td>%.2e</td>", json_number_value(json_object_get(held_out, "rms")))));
    const command_result result =
        run(SUPN "compare m.json --data train.csv --baselines --iterations 3 --threads 1");
    expect_outcome(result, 0, "train.csv, which the first model's provenance names");
    expect_outcome(result, 0, "m.json was trained on about");
    cr_expect(!strstr(result.err, "baseline was trained"), "the baselines' rows differ: %s",
              result.err);
    cr_expect(strstr(result.out, "kan baseline") && strstr(result.out, "gated baseline"));
    cr_expect(!strstr(result.out, "spline") && !strstr(result.err, "cubic"),
              "these rows are no grid");
    cr_expect(strstr(result.out, "poly baseline") && strstr(result.out, "mlp baseline"));
    expect_outcome(run(SUPN "compare m.json --data wide.csv"), 0, "outside the box of m.json");
    expect_outcome(run(SUPN "compare m.json --data wide.csv -o ./wide.csv"), 2, "would replace");
    expect_outcome(run(SUPN "compare m.json --data wide.csv --baselines --device tpu"), 2,
                   "unknown device 'tpu'");
    json_decref(fitted);
    json_decref(model);
}

Test(compare, keeps_names_as_text) {
    write_small_model("<script>", "ρ [g/cm³]", "=1+1", "");
    write_file("t.csv", "<script>,ρ [g/cm³],=1+1\n0,0.5,1\n0.5,0,2\n1,1,0\n");
    run_ok(SUPN "compare m.json --data t.csv -o r.html");
    run_ok("sed 's/<script>/plain/' m.json > p.json && sed 's/<script>/plain/' t.csv > p.csv");
    run_ok(SUPN "compare p.json --data p.csv -o p.html");
    cr_expect_str_eq(run_ok("grep -o '<script' r.html | wc -l"),
                     run_ok("grep -o '<script' p.html | wc -l"));
    const char *page = read_file("r.html");
    cr_expect(strstr(page, "<th>&lt;script&gt;</th><th>ρ [g/cm³]</th>"));
    cr_expect(strstr(run_ok(SUPN "compare m.json --data t.csv --csv"), ",\"'=1+1\","));
}

Test(compare, plots_zero_errors_of_a_constant_output) {
    write_small_model("a", "b", "y", "");
    write_file("t.csv", "a,b,y\n0,0,0\n0.25,-0.5,0\n-0.5,1,0\n");
    cr_expect(strstr(run_ok(SUPN "compare m.json m.json --data t.csv -o r.html"),
                     "ties for the most accurate, with an rms error of 0.00e+00"));
    cr_expect(strstr(read_file("r.html"), "exactly zero"));
    cr_expect_eq(run("grep -Eiw 'nan|inf' r.html").status, 1);
}

Test(compare, gives_baselines_the_rows_and_weights_of_a_fit) {
    run_ok(SUPN "sample --target runge5 --count 90 -o train.csv");
    run_ok(SUPN "fit train.csv --family poly --degree 9 --threads 1 -o m.json");
    json_t *result = parse(run_ok(SUPN "compare m.json --data train.csv " BASELINES));
    cr_expect_float_eq(rms_of(result, 1) / rms_of(result, 0), 1, 1e-9);
    json_decref(result);
}

Test(compare, finds_the_second_table_and_the_weights_in_the_provenance) {
    run_ok(SUPN "sample --target runge5 --count 90 | sed 1s/weight/w/ > all.csv");
    run_ok("cut -d, -f1,2 all.csv > x.csv && cut -d, -f3 all.csv > y.csv");
    run_ok(SUPN "fit x.csv --outputs-from y.csv --weights w --family poly --degree 9 --threads 1 "
                "-o m.json");
    json_t *result = parse(run_ok(SUPN "compare m.json --data all.csv " BASELINES));
    cr_expect_float_eq(rms_of(result, 1) / rms_of(result, 0), 1, 1e-9);
    json_decref(result);
}

/* A sum of functions of one input each is what the hyperbolic cross is for. */
Test(compare, gives_the_polynomial_the_better_index_set) {
    run_ok(SUPN "sample --target sum2d --design halton --count 1500 -o t.csv");
    run_ok(SUPN "fit t.csv --family poly --degree 19 --threads 1 -o m.json");
    json_t *result = parse(run_ok(SUPN "compare m.json --data t.csv " BASELINES));
    cr_expect_lt(rms_of(result, 1), 1e-3 * rms_of(result, 0));
    json_decref(result);
}

/* y = a^3 + b^2 at offset + k / 8 in each input, within [0, 1]. */
static void write_grid(const char *path, double offset) {
    const char *text = "a,b,y\n";
    const int levels = offset > 0 ? 8 : 9;
    for (int i = 0; i < levels; i++)
        for (int j = 0; j < levels; j++) {
            const double a = offset + i / 8.0, b = offset + j / 8.0;
            text = format("%s%.17g,%.17g,%.17g\n", text, a, b, a * a * a + b * b);
        }
    write_file(path, text);
}

static const char *text_of(const json_t *result, size_t model, const char *key) {
    return json_string_value(json_object_get(item(result, "models", model), key));
}

static size_t count_models(const char *command) {
    json_t *result = parse(run_ok("%s --json", command));
    const size_t count = json_array_size(json_object_get(result, "models"));
    json_decref(result);
    return count;
}

Test(compare, measures_the_splines_of_a_grid_unasked) {
    write_grid("train.csv", 0);
    write_grid("middles.csv", 1.0 / 16);
    run_ok(SUPN "fit train.csv --family poly --degree 2 --log none --threads 1 -o m.json");
    const char *compare = SUPN "compare m.json --data middles.csv";
    json_t *result = parse(run_ok("%s --json", compare));
    cr_assert_eq(json_array_size(json_object_get(result, "models")), 3);
    cr_expect_str_eq(text_of(result, 0, "name"), "m.json");
    cr_expect_str_eq(text_of(result, 1, "family"), "spline");
    /* In the middle of a cell of side h, a chord misses a cubic by h^2 / 8 of its second
     * derivative. */
    const double worst = (6 * 15.0 / 16 + 2) / (8 * 64);
    const double range = (15 * 15 * 15 - 1) / 4096.0 + (15 * 15 - 1) / 256.0;
    const json_t *linear = json_object_get(item(item(result, "models", 1), "outputs", 0), "errors");
    cr_expect_float_eq(json_number_value(json_object_get(linear, "max")), worst / range, 1e-12);
    cr_expect_lt(rms_of(result, 2), 1e-13);
    cr_expect_eq(json_integer_value(json_object_get(result, "best")), 0, "they are not ranked");
    cr_expect(strstr(json_string_value(json_object_get(result, "verdict")),
                     "Cubic interpolation of the table is more accurate"));
    json_decref(result);

    result = parse(run_ok("%s " BASELINES, compare));
    cr_expect_str_eq(text_of(result, json_integer_value(json_object_get(result, "best")), "name"),
                     "cubic baseline");
    json_decref(result);
    cr_expect(
        !strstr(run_ok(SUPN "compare m.json --data train.csv"), "interpolation of the table"));

    run_ok("cp middles.csv train.csv");
    cr_expect_eq(count_models(compare), 1, "the file is no longer the training table");
    run_ok("rm train.csv");
    cr_expect_eq(count_models(compare), 1);
    cr_expect_str_empty(run("%s", compare).err);
}

/* The final spline reproduces every row, and only its trial has errors to show. */
Test(compare, a_report_of_a_refitted_model_shows_its_trial) {
    write_grid("train.csv", 0);
    json_t *info =
        parse(run_ok(SUPN "fit train.csv --family spline --degree 1 --log none --threads 1 "
                          "-o m.json --json --report r.html"));
    const char *page = read_file("r.html");
    const char *row = strstr(page, "<tr><td>m.json</td><td>"),
               *spline = strstr(page, "<tr><td>multilinear baseline</td><td>");
    cr_assert(row && spline);
    const double shown = strtod(strstr(row, "</td><td>") + strlen("</td><td>"), NULL);
    cr_expect_gt(shown, 1e-3);
    cr_expect_eq(strtod(strstr(spline, "</td><td>") + strlen("</td><td>"), NULL), shown);
    const char *size = strstr(row, "<td>81</td>");
    cr_expect(size && size < spline, "the size is the final model's");
    const json_t *recorded = item(json_object_get(info, "errors"), "outputs", 0);
    cr_expect(strstr(page, format("<td>y</td><td>%.2e</td>",
                                  json_number_value(json_object_get(recorded, "rms")))));
    cr_expect(strstr(page, "those of its trial") && !strstr(page, "optimistic"));

    /* The worst row is listed by its line in the user's file. */
    char *end = strstr(page, "<th>predicted</th></tr>\n<tr><td>");
    cr_assert(end);
    const long line = strtol(strstr(end, "<td>") + strlen("<td>"), &end, 10);
    const char *inputs =
        format("</td><td>%g</td><td>%g</td>", floor((line - 2) / 9.0) / 8, (line - 2) % 9 / 8.0);
    cr_expect(strncmp(strstr(end + 1, "</td>"), inputs, strlen(inputs)) == 0, "%.80s", end);
    json_decref(info);
}

Test(compare, names_each_family_of_a_sum_once) {
    write_small_model("a", "b", "y", "");
    const char *poly =
        "{\"family\": \"poly\", \"outputs\": [0], \"indices\": [[1, 0]], \"coefficients\": [[1]]}";
    run_ok("sed -i 's/]}$/, %s, %s]}/' m.json", poly, poly);
    write_file("t.csv", "a,b,y\n0,0.5,1\n0.5,0,2\n");
    json_t *result = parse(run_ok(SUPN "compare m.json --data t.csv --json -o r.html"));
    cr_expect_str_eq(text_of(result, 0, "families"), "supn+poly");
    cr_expect_str_eq(text_of(result, 0, "family"), "mixed");
    cr_expect(strstr(read_file("r.html"), "<td>supn+poly</td>"));
    json_decref(result);
}
