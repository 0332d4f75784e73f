#include "support.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIT SUPN_PROGRAM " fit --threads 1 "
#define QUICK " --width 2 --degree 2 --iterations 3"

/* 400 rows of a, b, p = a + sin 3b, and q = a^2 e^b, where a spans three decades. */
static void set_up(void) {
    scratch_enter();
    FILE *file = fopen("t.csv", "w");
    cr_assert(file);
    fputs("a,b,p,q\n", file);
    for (int i = 0; i < 20; i++)
        for (int j = 0; j < 20; j++) {
            const double a = pow(10, -3 + 3 * i / 19.0), b = j / 19.0;
            fprintf(file, "%.17g,%.17g,%.17g,%.17g\n", a, b, a + sin(3 * b), a * a * exp(b));
        }
    fclose(file);
}

TestSuite(fit, .init = set_up, .fini = scratch_leave);

static supn_model *load(const char *path) {
    supn_model *model;
    ASSERT_OK(supn_model_load(path, &model, &error));
    return model;
}

static const char *note(const supn_model *model, const char *section, const char *key) {
    return json_string_value(json_object_get(json_object_get(model->metadata, section), key));
}

static void expect(const char *arguments, int status, const char *message) {
    const command_result result = run(FIT "%s", arguments);
    cr_expect(result.status == status && strstr(result.err, message), "%s: status %d\n%s",
              arguments, result.status, result.err);
}

Test(fit, with_no_flags_takes_the_last_column_and_says_so) {
    run_ok("cut -d, -f1-3 t.csv >run.1.csv");
    const command_result result = run(FIT "run.1.csv");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert(strstr(result.err, "inputs:  a (log), b\noutputs: p\n"), "%s", result.err);
    cr_assert(!strchr(result.err, '\r'), "no bar without a terminal");
    cr_assert(strstr(result.out, "held-out"));
    supn_model *model = load("run.1.json");
    cr_assert(supn_model_recorded_error(model, 0, "rms") < 1e-4);
    cr_assert_str_eq(note(model, "provenance", "table"), "run.1.csv");
    cr_assert(strstr(note(model, "provenance", "command"), "fit --threads 1 run.1.csv"));
    supn_model_destroy(model);
}

Test(fit, several_outputs_in_log_space_predict_unseen_points) {
    json_t *result = json_loads(run_ok(FIT "t.csv --inputs b,1 --outputs 3-4 --log a,q --json "
                                           "--iterations 150 --width 6 --degree 5"),
                                0, NULL);
    cr_assert_eq(json_array_size(json_object_get(json_object_get(result, "errors"), "outputs")), 2);
    json_decref(result);
    supn_model *model = load("t.json");
    supn_evaluator *evaluator;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_NAN, &evaluator, &error));
    double y[2];
    supn_evaluator_run(evaluator, (double[]){0.4, 0.003}, y, NULL, NULL);
    cr_assert_float_eq(y[0], 0.003 + sin(1.2), 1e-3);
    cr_assert_float_eq(y[1] / (9e-6 * exp(0.4)), 1, 1e-3);
    supn_evaluator_destroy(evaluator);
    supn_model_destroy(model);
}

Test(fit, outputs_from_a_second_file_fit_as_if_pasted) {
    run_ok("tail -n +2 t.csv >bare; cut -d, -f1,2 bare >x; cut -d, -f3,4 bare >y");
    const char *pasted = run_ok(FIT "bare --outputs 3,4 --log 4 --validation bare" QUICK);
    cr_assert_str_eq(run_ok(FIT "x --outputs-from y --log 4 --validation bare" QUICK), pasted);
    run_ok("head -n 7 y >short");
    expect("x --outputs-from short", 1, "x has 400 rows, but its outputs in short have 7");
    expect("x --outputs-from y --validation x", 1, "x has 2 columns");
}

Test(fit, validation_columns_are_found_by_name) {
    run_ok("awk -F, -v OFS=, '{print $4, $2, $1}' t.csv >v.csv");
    const char *same = run_ok(FIT "t.csv --inputs a,b --validation t.csv" QUICK);
    cr_assert(strstr(same, " rows (held-out)"));
    cr_assert_str_eq(run_ok(FIT "t.csv --inputs a,b --validation v.csv" QUICK), same);
    expect("t.csv --validation v.csv", 1, "'p'");
}

Test(fit, awkward_tables_fit_with_a_warning) {
    write_file("odd.csv", "x,k,y,c\n1,5,1,2\n2,5,nan,2\n3,5,9,2\n4,5,16,2\n");
    expect("odd.csv --outputs y,c", 0, "odd.csv:3: 'y' is missing");
    expect("odd.csv --outputs y,c", 0, "'k' is always 5");
    supn_model *model = load("odd.json");
    cr_assert(model->inputs[1].min < 5 && model->inputs[1].max > 5);
    cr_assert_str_eq(note(model, "errors", "source"), "training");
    cr_assert_eq(supn_model_recorded_error(model, 1, "rel_linf"), 0);
    supn_model_destroy(model);
    expect("odd.csv --inputs x --outputs y --domain -1:3.5", 0,
           "odd.csv:5: 'x' is outside the domain");
    model = load("odd.json");
    cr_assert(model->inputs->min == -1 && model->inputs->max == 3.5);
    supn_model_destroy(model);
}

Test(fit, bad_input_is_named_and_loses_nothing) {
    write_file("bad.csv", "x,w,y\n1,1,1\n2,-1,0\n");
    write_file("one.csv", "y\n1\n2\n");
    write_file("tiny.csv", "x,y\n1e-320,1\n2e-320,2\n");
    write_file("unfilled.csv", "x,y\n1,NaN\n2,\n");
    write_file("m.json", "earlier");
    expect("tiny.csv -o m.json", 1, "tiny.csv: the range of 'x' is too wide or too narrow");
    expect("unfilled.csv -o m.json", 1, "unfilled.csv: 'y' holds no finite number");
    expect("bad.csv -o m.json --log y", 1, "bad.csv:3: 'y' is 0, but log space");
    expect("bad.csv -o m.json --weights w", 1, "bad.csv:3: 'w' is -1");
    expect("bad.csv -o m.json --inputs x --domain 5:6", 1, "no row is left");
    expect("one.csv -o m.json", 1, "no numeric column is left to be an input");
    expect("t.csv -o m.json --inputs a,b --outputs b", 2,
           "'b' cannot be both an input and an output");
    expect("t.csv -o m.json --inputs a --log b", 2, "no input or output");
    expect("t.csv -o m.json --domain 0:1", 2, "a range for each input: 3, not 1");
    expect("t.csv -o m.json --domain 0-1", 2, "--domain takes");
    expect("t.csv -o m.json --inputs a --domain 1:0", 2, "from low to high");
    expect("t.csv -o m.json --width 9000000 --degree 5", 2, "above the limit");
    expect("t.csv -o ./t.csv", 2, "the model would replace t.csv");
    expect("t.csv -o nowhere/m.json", 1, "nowhere/m.json: cannot write");
    run_ok("cp t.csv m.csv");
    expect("m.csv", 1, "m.json exists and is not a model");
    cr_assert_str_eq(read_file("m.json"), "earlier");
}

Test(fit, a_time_budget_ends_the_run) {
    run_ok(FIT "t.csv --time 0.001 --width 20 --degree 4");
    supn_model *model = load("t.json");
    cr_assert_str_eq(note(model, "provenance", "stop"), "time");
    supn_model_destroy(model);
}

Test(fit, ctrl_c_writes_the_best_model) {
    int ends[2], status;
    cr_assert_eq(pipe(ends), 0);
    const pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        execl("/bin/sh", "sh", "-c", "exec " FIT "t.csv --time 60 --width 20 --degree 6", NULL);
        _exit(127);
    }
    char first;
    close(ends[1]);
    cr_assert_eq(read(ends[0], &first, 1), 1); /* the fit has begun */
    kill(child, SIGINT);
    usleep(2000);
    kill(child, SIGINT); /* as `timeout` repeats it */
    cr_assert_eq(waitpid(child, &status, 0), child);
    close(ends[0]);
    cr_assert(WIFEXITED(status) && WEXITSTATUS(status) == 130, "status %d", status);
    supn_model *model = load("t.json");
    cr_assert_str_eq(note(model, "provenance", "stop"), "interrupted");
    supn_model_destroy(model);
}

Test(fit, a_missed_tolerance_writes_the_model_and_exits_with_3) {
    expect("t.csv --inputs a,b --tol 1e-9 --metric max" QUICK, 3, "'q' misses the tolerance");
    cr_assert(strstr(run_ok(SUPN_PROGRAM " info t.json"), "'q' misses the tolerance"));
    cr_assert(strstr(run_ok(SUPN_PROGRAM " info t.json --json"), "\"tolerance_met\": false"));
    cr_assert(strstr(run_ok(FIT "t.csv --tol 10 --json" QUICK), "\"tolerance_met\": true"));
}

Test(fit, an_index_column_is_no_input_and_log_none_is_obeyed) {
    run_ok("awk '{print (NR == 1 ? \"id\" : NR) \",\" $0}' t.csv >i.csv");
    expect("i.csv --log none" QUICK, 0, "inputs:  a, b, p\noutputs: q\n");
}
