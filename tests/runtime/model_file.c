#include "oracle.h"
#include "support.h"

#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FIXTURE SOURCE_DIR "/tests/fixtures/supn-v1"

TestSuite(model_file, .init = scratch_enter, .fini = scratch_leave);

static supn_model *load(const char *path) {
    supn_model *model;
    ASSERT_OK(supn_model_load(path, &model, &error));
    return model;
}

/* The fixture's text with the first `from` replaced. */
static const char *edited(const char *from, const char *to) {
    const char *text = read_file(FIXTURE ".json"), *at = strstr(text, from);
    cr_assert(at, "the fixture lacks %s", from);
    return format("%.*s%s%s", (int)(at - text), text, to, at + strlen(from));
}

static bool identical(double a, double b) {
    return a == b && signbit(a) == signbit(b);
}

Test(model_file, a_version_1_file_keeps_its_meaning) {
    supn_model *model = load(FIXTURE ".json");
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_NAN, &evaluator, &error));
    char *cursor = strchr(read_file(FIXTURE ".txt"), '\n');
    for (int line = 0; line < 6; line++) {
        double row[4], y[2], exact[2];
        for (size_t k = 0; k < 4; k++)
            row[k] = strtod(cursor, &cursor);
        supn_evaluator_run(evaluator, row, y, NULL, NULL);
        oracle_evaluate(model, row, exact);
        for (size_t q = 0; q < 2; q++)
            cr_expect(fabs(y[q] / row[2 + q] - 1) < 1e-13 &&
                      fabs(exact[q] / row[2 + q] - 1) < 1e-13);
    }
    cr_expect_str_eq(supn_model_input_name(model, 1), "ρ [g/cm³]");
    cr_expect_str_eq(supn_model_output_name(model, 0), "rate");
    cr_expect_eq(supn_model_parameter_count(model), 20);
    cr_expect_eq(supn_model_recorded_error(model, 1, "max"), 0.03);
    cr_expect(isnan(supn_model_recorded_error(model, 0, "max")));
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}

Test(model_file, weights_and_names_survive_bit_for_bit) {
    supn_model *model =
        random_model((model_recipe){3, 2, 20, SUPN_INDEX_RULE_TOTAL, 5, .logs = true});
    const double edges[] = {1e-300, -0.0, 0.0, DBL_TRUE_MIN, DBL_MIN, -DBL_MAX, 0.1, 1e15, 1e22, 3};
    const size_t count = supn_model_parameter_count(model);
    double *weights = model->parts[0].parameters;
    supn_random random = {3};
    for (size_t k = 0; k < count; k++)
        weights[k] = k < SUPN_LENGTH(edges)
                         ? edges[k]
                         : ldexp(weights[k], (int)supn_random_uniform(&random, -1070, 1020));
    free(model->inputs[0].name);
    model->inputs[0].name = strdup("a \"b\" \\ */ \n ρ");
    ASSERT_OK(supn_model_save(model, "first.json", &error));
    supn_model *loaded = load("first.json");
    cr_assert_eq(supn_model_parameter_count(loaded), count);
    for (size_t k = 0; k < count; k++)
        cr_assert(identical(loaded->parts[0].parameters[k], weights[k]), "%a", weights[k]);
    cr_expect_str_eq(loaded->inputs[0].name, model->inputs[0].name);
    cr_expect(loaded->inputs[2].min == model->inputs[2].min &&
              loaded->inputs[2].max == model->inputs[2].max &&
              loaded->outputs[1].offset == model->outputs[1].offset &&
              loaded->outputs[1].scale == model->outputs[1].scale);
    ASSERT_OK(supn_model_save(loaded, "second.json", &error));
    cr_expect_str_eq(read_file("first.json"), read_file("second.json"));
    supn_model_destroy(loaded);
    supn_model_destroy(model);
}

/* Loads and saves the fixture, and compares the two as Jansson reads them. */
static void check_fixture_is_saved_unchanged(void) {
    supn_model *model = load(FIXTURE ".json");
    ASSERT_OK(supn_model_save(model, "saved.json", &error));
    json_t *before = json_load_file(FIXTURE ".json", 0, NULL);
    json_t *after = json_load_file("saved.json", 0, NULL);
    cr_expect(json_equal(before, after), "%s", read_file("saved.json"));
    json_decref(before);
    json_decref(after);
    supn_model_destroy(model);
}

Test(model_file, unknown_keys_are_kept) {
    check_fixture_is_saved_unchanged();
    cr_expect(strstr(read_file("saved.json"), "\"page\": 9007199254740993"));
}

Test(model_file, a_decimal_comma_locale_changes_nothing) {
    scratch_use_decimal_comma();
    check_fixture_is_saved_unchanged();
    supn_error error;
    supn_error_format(&error, "%g", 0.5);
    cr_expect_str_eq(error.message, "0.5");
    cr_expect_str_eq(localeconv()->decimal_point, ",", "the caller's locale is put back");
}

Test(model_file, accepts_what_other_programs_write) {
    const char *edits[][2] = {{"{", "\xef\xbb\xbf{"},
                              {"[0, 2]", "[0.0, 2.0]"},
                              {"\"family\"", "\"comment\": \"shared\", \"family\""},
                              {"1000000000.0", "100000000000000000000"}};
    for (size_t k = 0; k < SUPN_LENGTH(edits); k++) {
        write_file("model.json", edited(edits[k][0], edits[k][1]));
        supn_model *model = load("model.json");
        cr_expect_eq(model->inputs[0].max, k == 3 ? 1e20 : 1e9);
        supn_model_destroy(model);
    }
}

Test(model_file, each_fault_gets_a_message_that_locates_it) {
    static const struct {
        const char *from, *to, *message;
    } cases[] = {
        {"\"version\": 1,", "\"version\": 1", ":4: not a whole JSON model"},
        {"0.3,", "NaN,", ":17: not a whole JSON model"},
        {"0.3,", "1e999,", ":17: not a whole JSON model: real number overflow"},
        {"\"max\": 6.0", "\"min\": 6.0", ":6: not a whole JSON model: duplicate"},
        {"supn-model", "onnx", ": not a model"},
        {"\"version\": 1", "\"version\": 3", "reads versions 1 to 2; use a newer supn"},
        {"\"log\"", "\"reciprocal\"", "of version 2, but says version 1"},
        {"\"log\"", "\"asinh\"", ": inputs[0]: \"transform_scale\" is missing"},
        {"\"version\": 1", "\"version\": \"1\"", ": \"version\" is missing or not"},
        {"\"inputs\"", "\"in\"", ": \"inputs\" is missing"},
        {"\"parts\"", "\"part\"", ": \"parts\" is missing"},
        {"\"T\"", "7", ": inputs[0]: \"name\" is missing or not a string"},
        {"\"log\"", "\"sq\\nrt\"", ": inputs[0]: the transform \"sq?rt\""},
        {"10.0", "0", ": inputs[0]: a log input needs a positive"},
        {"6.0", "-2", ": inputs[1]: \"min\" is not below"},
        {"-2.0, \"max\": 6.0", "-1e308, \"max\": 1e308", ": inputs[1]: the range is too wide"},
        {"-0.125", "null", ": outputs[1]: \"scale\" is missing or not"},
        {"\"supn\",", "\"tree\",", "has no family \"tree\""},
        {"[1, 0],", "[2, 0],", ": parts[0]: outputs[0] is not a whole number from 0 to 1"},
        {"[1, 0],", "[1, 1],", ": parts[0]: output 1 is named twice"},
        {"[3, 1]", "[3]", ": parts[0]: indices[2] has 1 degrees; expected 2"},
        {"[3, 1]", "[3, -1]", ": parts[0]: indices[2][1] is not a whole number"},
        {"[3, 1]", "[2.5, 1]", ": parts[0]: indices[2][0] is not a whole number"},
        {"[3, 1]", "[65539, 1]", ": parts[0]: indices[2][0] is not a whole number"},
        {"[3, 1]", "[0, 2]", ": parts[0]: indices[2] repeats indices[0]"},
        {"0.4, ", "", ": parts[0]: inner[1] has 3 numbers; expected 4"},
        {"0.9", "null", ": parts[0]: outer[1][1] is not a finite number"},
        {"[[1e-06]]", "[]", ": parts[1]: \"inner\" is missing, empty"},
        {"[[1000000.0]]", "[[1], [2]]", ": parts[1]: \"outer\" has 2 rows; expected 1"},
    };
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++) {
        write_file("bad.json", edited(cases[k].from, cases[k].to));
        supn_model *model;
        supn_error error = {""};
        cr_expect(supn_model_load("bad.json", &model, &error) == SUPN_ERROR_INPUT && !model);
        cr_expect(strncmp(error.message, "bad.json:", 9) == 0 &&
                      strstr(error.message, cases[k].message),
                  "\"%s\" lacks \"%s\"", error.message, cases[k].message);
    }
}

Test(model_file, a_file_cut_short_anywhere_is_refused) {
    const char *text = read_file(FIXTURE ".json");
    for (size_t length = 0; length + 1 < strlen(text); length++) {
        supn_model *model;
        cr_assert_eq(supn_model_parse(text, length, "cut", &model, NULL), SUPN_ERROR_INPUT);
    }
}

Test(model_file, a_model_that_could_not_be_read_back_is_not_saved) {
    supn_model *model = load(FIXTURE ".json");
    supn_error error;
    write_file("model.json", "earlier");
    model->outputs[1].name[0] = '\xb5';
    cr_expect_eq(supn_model_save(model, "model.json", &error), SUPN_ERROR_INPUT);
    cr_expect_str_eq(error.message, "outputs[1]: the name is not UTF-8");
    model->parts[1].parameters[0] = INFINITY;
    cr_expect_eq(supn_model_save(model, "model.json", &error), SUPN_ERROR_INPUT);
    cr_expect_str_eq(error.message, "parts[1]: a weight is not finite");
    cr_expect_str_eq(read_file("model.json"), "earlier");
    supn_model_destroy(model);
}

static long allocations_left;

static void *fail_once(size_t size) {
    if (allocations_left-- != 0)
        return malloc(size);
    errno = ENOMEM;
    return NULL;
}

Test(model_file, a_failed_allocation_is_named_and_drops_no_digit) {
    const char *text = edited("10.0", "10.123456789012344");
    json_set_alloc_funcs(fail_once, free);
    for (long n = 0; allocations_left <= 0; n++) {
        allocations_left = n;
        supn_model *model;
        const supn_status status = supn_model_parse(text, strlen(text), "m", &model, NULL);
        cr_assert(status == SUPN_ERROR_MEMORY ||
                      (status == SUPN_OK && model->inputs[0].min == 10.123456789012344),
                  "allocation %ld", n);
        supn_model_destroy(model);
    }
}
