/* The public view of a model, against a file that is written out here. */
#include "support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/inspect.h>

/* y = sinh(t0 + 2 T_2(t1)) / 2, and 1 / r = 4 + 3 tanh(t0 / 2). `more` is JSON text. */
static supn_model *parse(const char *more) {
    const char *text = format(
        "{\"format\": \"supn-model\", \"version\": 2, %s \"inputs\": ["
        "{\"name\": \"a\", \"min\": -1, \"max\": 1, \"transform\": \"none\"},"
        "{\"name\": \"b\", \"min\": 1, \"max\": 9, \"transform\": \"log\"}], \"outputs\": ["
        "{\"name\": \"y\", \"transform\": \"asinh\", \"transform_scale\": 0.5, \"offset\": 0,"
        " \"scale\": 1},"
        "{\"name\": \"r\", \"transform\": \"reciprocal\", \"offset\": 4, \"scale\": 1}],"
        "\"parts\": [{\"family\": \"poly\", \"outputs\": [0], \"indices\": [[1, 0], [0, 2]],"
        " \"coefficients\": [[1, 2]]}, {\"family\": \"supn\", \"outputs\": [1],"
        " \"indices\": [[1, 0]], \"inner\": [[0.5]], \"outer\": [[3]]}]}",
        more);
    supn_model *model;
    ASSERT_OK(supn_model_parse(text, strlen(text), "test", &model, &error));
    return model;
}

static void expect_part(const supn_model *model, size_t part, const char *expected) {
    char *line;
    ASSERT_OK(supn_model_part_describe(model, part, &line, &error));
    cr_expect_str_eq(line, expected);
    free(line);
}

Test(inspect, transforms) {
    supn_model *model = parse("");
    double scale = NAN;
    cr_expect_str_eq(supn_model_input_transform(model, 0, NULL), "none");
    cr_expect_str_eq(supn_model_input_transform(model, 1, &scale), "log");
    cr_expect_eq(scale, 0);
    cr_expect_str_eq(supn_model_output_transform(model, 0, &scale), "asinh");
    cr_expect_eq(scale, 0.5);
    cr_expect_str_eq(supn_model_output_transform(model, 1, NULL), "reciprocal");
    cr_expect(!supn_model_input_transform(model, 2, &scale) && scale == 0);
    cr_expect(!supn_model_output_transform(model, 2, NULL));
    supn_model_destroy(model);
}

Test(inspect, parts) {
    supn_model *model = parse("");
    cr_assert_eq(supn_model_part_count(model), 2);
    cr_expect_str_eq(supn_model_part_family(model, 1), "supn");
    expect_part(model, 0, "poly, terms 2, degree 1 x 2");
    expect_part(model, 1, "supn, width 1, terms 1, degree 1 x 0");
    size_t count;
    const size_t *outputs = supn_model_part_outputs(model, 1, &count);
    cr_expect(count == 1 && outputs[0] == 1);
    cr_expect(supn_model_part_width(model, 0) == 0 && supn_model_part_width(model, 1) == 1);
    cr_expect(supn_model_part_term_count(model, 0) == 2 &&
              supn_model_part_degree(model, 0, 1) == 2);
    cr_expect_eq(supn_model_part_parameter_count(model, 1), 2);

    char *line;
    cr_expect(supn_model_part_describe(model, 2, &line, NULL) == SUPN_ERROR_ARGUMENT && !line);
    cr_expect(!supn_model_part_family(model, 2) && !supn_model_part_degree(model, 0, 2));
    cr_expect(!supn_model_part_outputs(model, 2, &count) && count == 0);
    supn_model_destroy(model);

    model = random_model((model_recipe){
        .inputs = 2, .outputs = 1, .width = 5, .depth = 3, .family = &supn_family_mlp});
    expect_part(model, 0, "mlp, width 5, depth 3");
    cr_expect(supn_model_part_depth(model, 0) == 3 && supn_model_part_degree(model, 0, 0) == 0);
    supn_model_destroy(model);
}

static const char records[] =
    "\"errors\": {\"source\": \"held-out\", \"rows\": 40}, \"missing\": [-999],"
    "\"noise\": [{\"rms\": 0}, {\"rms\": 0.25, \"source\": \"repeats\"}],"
    "\"findings\": [{\"kind\": \"hole\", \"text\": \"A hole.\"}],"
    "\"provenance\": {\"table\": \"t.csv\", \"seconds\": 1.23456, \"refitted\": true, \"x\": \"\"},"
    "\"history\": {\"iteration\": [0, 7], \"seconds\": [0, 2], \"training\": [1, 0.5],"
    " \"validation\": [1, null]},";

Test(inspect, errors_of_interpolation) {
    supn_model *model = parse("\"errors\": {\"by_levels\": true, \"interpolation\": [{}, "
                              "{\"linear\": {\"rms\": 0.5}, \"cubic\": {\"max\": 0.25}}]},");
    cr_expect(supn_model_errors_are_by_levels(model));
    cr_expect_eq(supn_model_interpolation_error(model, 1, 1, "rms"), 0.5);
    cr_expect_eq(supn_model_interpolation_error(model, 1, 3, "max"), 0.25);
    cr_expect(isnan(supn_model_interpolation_error(model, 0, 1, "rms")));
    cr_expect(isnan(supn_model_interpolation_error(model, 2, 1, "rms")));
    cr_expect(isnan(supn_model_interpolation_error(model, 1, 2, "max")));
    cr_expect(isnan(supn_model_interpolation_error(model, 1, 1, NULL)));
    supn_model_destroy(model);
    model = parse(records);
    cr_expect(!supn_model_errors_are_by_levels(model));
    supn_model_destroy(model);
}

Test(inspect, metadata) {
    supn_model *model = parse(records);
    size_t rows;
    double rms, seconds, training, validation;
    cr_expect_str_eq(supn_model_error_basis(model, &rows), "held-out");
    cr_expect(rows == 40 && supn_model_was_refitted(model));
    cr_expect(!supn_model_noise_floor(model, 0, NULL));
    cr_expect_str_eq(supn_model_noise_floor(model, 1, &rms), "repeats");
    cr_expect_eq(rms, 0.25);
    cr_expect_eq(supn_model_finding_count(model), 1);
    cr_expect_str_eq(supn_model_finding_kind(model, 0), "hole");
    cr_expect_str_eq(supn_model_finding_text(model, 0), "A hole.");
    cr_expect(supn_model_missing_count(model) == 1 && supn_model_missing_value(model, 0) == -999);
    cr_expect_eq(supn_model_history_length(model), 2);
    cr_expect_eq(supn_model_history_iteration(model, 1, &seconds, &training, &validation), 7);
    cr_expect(seconds == 2 && training == 0.5 && isnan(validation));

    cr_expect_str_eq(supn_model_provenance_string(model, "table"), "t.csv");
    cr_expect_eq(supn_model_provenance_number(model, "seconds"), 1.23456);
    cr_expect(isnan(supn_model_provenance_number(model, "table")));
    const char *all = "";
    for (const char *key = NULL; (key = supn_model_provenance_key(model, key));) {
        char *value;
        ASSERT_OK(supn_model_provenance_print(model, key, &value, &error));
        all = format("%s%s=%s;", all, key, value);
        free(value);
    }
    cr_expect_str_eq(all, "table=t.csv;seconds=1.235;refitted=true;x=;");
    cr_expect(!supn_model_provenance_key(model, "absent"));
    supn_model_destroy(model);
}

Test(inspect, records_that_are_absent_or_malformed_read_as_nothing) {
    static const char *const cases[] = {
        "", "\"errors\": 1, \"noise\": {}, \"findings\": 2, \"provenance\": [1], \"history\": [],"};
    for (size_t c = 0; c < SUPN_LENGTH(cases); c++) {
        supn_model *model = parse(cases[c]);
        char *text;
        cr_expect(!supn_model_error_basis(model, NULL) && !supn_model_was_refitted(model));
        cr_expect(!supn_model_noise_floor(model, 0, NULL) && !supn_model_finding_text(model, 0));
        cr_expect(!supn_model_provenance_key(model, NULL) && !supn_model_history_length(model));
        cr_expect(!supn_model_history_iteration(model, 0, NULL, NULL, NULL));
        cr_expect(isnan(supn_model_missing_value(model, 0)));
        cr_expect_eq(supn_model_provenance_print(model, "seed", &text, NULL), SUPN_ERROR_ARGUMENT);
        supn_model_destroy(model);
    }
}

Test(inspect, the_description_holds_scales_and_metadata) {
    supn_model *model = parse(records);
    char *text;
    ASSERT_OK(supn_model_describe(model, &text, &error));
    json_t *all = json_loads(text, 0, NULL);
    double scale, missing;
    int parameters;
    cr_assert_eq(json_unpack(all, "{s[{sF}] s[F] si}", "outputs", "transform_scale", &scale,
                             "missing", &missing, "parameters", &parameters),
                 0, "%s", text);
    cr_expect(scale == 0.5 && missing == -999 && parameters == 4);
    json_decref(all);
    free(text);
    supn_model_destroy(model);
}

Test(inspect, a_batch_matches_the_closed_form) {
    enum { COUNT = 3 };
    const double x[COUNT][2] = {{-0.5, 2}, {0.25, 3}, {0.75, 8}};
    double y[COUNT][2], dydx[COUNT][2][2], d2ydx2[COUNT][2][2][2], alone[COUNT][2];
    supn_model *model = parse("");
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 2, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    supn_evaluator_run_batch(evaluator, COUNT, (const double *)x, (double *)y, (double *)dydx,
                             (double *)d2ydx2);
    supn_evaluator_run_batch(evaluator, COUNT, (const double *)x, (double *)alone, NULL, NULL);
    supn_evaluator_run_batch(evaluator, 0, NULL, NULL, NULL, NULL);
    for (size_t k = 0; k < COUNT; k++) {
        const double t = log(x[k][1]) / log(3) - 1, u = x[k][0] + 2 * (2 * t * t - 1);
        cr_expect_float_eq(y[k][0], sinh(u) / 2, 1e-13);
        cr_expect_float_eq(alone[k][1], 1 / (4 + 3 * tanh(x[k][0] / 2)), 1e-13);
        cr_expect_float_eq(dydx[k][0][0], cosh(u) / 2, 1e-13);
        cr_expect_float_eq(d2ydx2[k][0][0][0], sinh(u) / 2, 1e-13);
    }
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}
