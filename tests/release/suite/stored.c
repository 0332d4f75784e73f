/* What release 0.1.0 stored opens whole. */
#include "fixtures.h"

#include <string.h>

TestSuite(stored, .init = fixtures_enter, .fini = scratch_leave);

Test(stored, models_predict_what_they_did) {
    const char *const policies[] = {"clamp", "linear"};
    for (const char *const *name = fixtures_models; *name; name++)
        for (size_t i = 0; i < SUPN_LENGTH(policies); i++)
            fixtures_expect_predictions(
                run_ok("supn eval models/%s.json points.csv --outside %s", *name, policies[i]),
                format("models/%s-%s.csv", *name, policies[i]));
}

Test(stored, models_lose_nothing_when_saved_again) {
    for (const char *const *name = fixtures_models; *name; name++) {
        const char *path = format("models/%s.json", *name), *key;
        supn_model *model;
        ASSERT_OK(supn_model_load(path, &model, &error));
        ASSERT_OK(supn_model_save(model, "again.json", &error));
        supn_model_destroy(model);
        json_t *before = fixtures_parse_json(read_file(path)), *value;
        json_t *after = fixtures_parse_json(read_file("again.json"));
        json_object_foreach(before, key, value) {
            cr_expect(json_equal(value, json_object_get(after, key)), "%s: %s changed", path, key);
        }
        json_decref(before);
        json_decref(after);
    }
}

/* A model records a sample of its training rows, by which a later comparison knows them. */
Test(stored, models_still_know_their_training_rows) {
    const command_result result =
        run("SUPN_LLVM=absent supn compare models/supn.json --data table.csv");
    cr_expect(result.status == 0 && strstr(result.err, "114 of these 160 rows"), "%s", result.err);
}

Test(stored, a_finished_sweep_gives_its_results_and_fits_nothing) {
    json_t *recorded = fixtures_parse_json(read_file("json/sweep.json"));
    json_t *printed = fixtures_parse_json(run_ok("sh json/sweep.sh"));
    json_t *before = json_object_get(recorded, "summary");
    json_t *after = json_object_get(printed, "summary");
    run_ok("cmp sweep.jsonl '" FIXTURES "/sweep.jsonl'");
    cr_assert(json_array_size(before) > 0 && json_array_size(after) == json_array_size(before));
    for (size_t i = 0; i < json_array_size(before); i++) {
        const char *key;
        json_t *value;
        json_object_foreach(json_array_get(before, i), key, value) {
            cr_expect(json_equal(value, json_object_get(json_array_get(after, i), key)),
                      "%s of summary %zu changed", key, i);
        }
    }
    json_decref(recorded);
    json_decref(printed);
}

Test(stored, an_unfinished_sweep_resumes) {
    const char *whole = run_ok("wc -l < sweep.jsonl"), *done = run_ok("head -n 5 sweep.jsonl");
    write_file("sweep.jsonl", done);
    run_ok("SUPN_LLVM=absent sh json/sweep.sh");
    cr_expect(strncmp(read_file("sweep.jsonl"), done, strlen(done)) == 0);
    cr_expect_str_eq(run_ok("wc -l < sweep.jsonl"), whole);
}

/* A checkpoint is for the version that wrote it. Another must not misread it, or write over it. */
Test(stored, a_checkpoint_is_refused_and_left_whole) {
    const command_result result =
        run("supn fit table.csv --inputs T,p --outputs level --width 3 --degree 2 --iterations 8 "
            "--threads 1 --checkpoint fit.checkpoint --resume -o new.json");
    cr_expect(result.status == 1 && strstr(result.err, "another version"), "%s", result.err);
    run_ok("cmp fit.checkpoint '" FIXTURES "/fit.checkpoint'");
}
