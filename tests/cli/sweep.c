#include "program.h"

TestSuite(sweep, .init = scratch_enter, .fini = scratch_leave);

#define SWEEP                                                                                      \
    "SUPN_LLVM=absent " SUPN "sweep t.csv --width 2 --degree 2-3 --seeds 3 --iterations 5 "

static void write_table(const char *target) {
    run_ok(SUPN "sample --target %s --count 200 -o t.csv", target);
}

Test(sweep, resumes_from_a_torn_file) {
    write_table("runge5");
    run_ok(SWEEP "--threads 2 -o whole.jsonl");
    run_ok("head -n 3 whole.jsonl | head -c -40 > sweep.jsonl");
    expect_outcome(run(SWEEP "--threads 1"), 0, "6, of which 2 are already");
    const char *without_times = "sed 's/\"training_seconds.*//' %s | sort";
    cr_expect_str_eq(run_ok("%s", format(without_times, "sweep.jsonl")),
                     run_ok("%s", format(without_times, "whole.jsonl")));
    write_table("abs");
    expect_outcome(run(SWEEP), 0, "of which 0 are already");
}

Test(sweep, as_json_without_llvm) {
    write_table("runge5");
    json_t *result = json_loads(run_ok(SWEEP "--json"), 0, NULL);
    int done, seeds, parameters;
    cr_assert_eq(json_unpack(result, "{si s[{si si sn}]}", "done", &done, "summary", "seeds",
                             &seeds, "parameters", &parameters, "evaluation_nanoseconds"),
                 0);
    cr_expect(done == 6 && seeds == 3 && parameters == 8);
    json_decref(result);
}

Test(sweep, draws_what_the_results_hold) {
    write_table("runge5");
    run_ok(SWEEP "--report r.html");
    cr_expect_str_eq(run_ok("grep -c '<svg' r.html"), "1\n");
    run_ok(SUPN "sweep t.csv --width 2,3 --degree 2,3 --count 50,100 --seeds 1 --iterations 2 "
                "--threads 1 --report r.html");
    cr_expect_str_eq(run_ok("grep -c '>training points<' r.html"), "4\n");
    cr_expect_str_eq(run_ok("grep -c '>parameters<' r.html"), "1\n");
    cr_expect_str_eq(run_ok("grep -c '>degree<' r.html"), "1\n");
    expect_outcome(run(SWEEP "--report ./sweep.jsonl"), 2, "would replace");
    expect_outcome(run(SWEEP "--report t.csv"), 2, "would replace");
}

/* A cubic spline reproduces a cubic between its levels, and a multilinear one does not. */
Test(sweep, tests_splines_between_the_levels) {
    run_ok("awk 'BEGIN { print \"a,b,y\"; for (a = 0; a < 12; a++) for (b = 0; b < 12; b++) "
           "print a \",\" b \",\" a * a * a + a * b * b }' > t.csv");
    const char *sweep = SUPN "sweep t.csv --family spline,gated --width 2 --degree 1-3 --seeds 2 "
                             "--iterations 5 --threads 1 --json --report r.html";
    json_t *result = json_loads(run_ok("%s", sweep), 0, NULL);
    int done, parameters;
    double linear, cubic;
    cr_assert_eq(json_unpack(result, "{si s[{s{sF}} {s{sF}} {si}]}", "done", &done, "summary",
                             "rel_l2", "median", &linear, "rel_l2", "median", &cubic, "parameters",
                             &parameters),
                 0);
    cr_expect_eq(done, 2 + 3 * 2);
    cr_expect(linear > 1e-3 && cubic < 1e-12, "%g and %g", linear, cubic);
    cr_expect_eq(parameters, (2 * 2 + 1) * 3, "two gated neurons and a base, of three terms each");
    cr_expect(strstr(read_file("r.html"), "spline, multilinear") &&
              strstr(read_file("r.html"), "spline, cubic"));
    expect_outcome(run("%s", sweep), 0, "8, of which 8 are already");
    expect_outcome(run(SWEEP "--family gated --threads 1"), 0, "of which 0 are already");
    json_decref(result);
}

Test(sweep, refuses_a_spline_that_has_no_meaning) {
    expect_outcome(run(SUPN "sweep --target abs --family supn,spline --degree 2,4"), 2,
                   "degree 1 or 3");
    expect_outcome(run(SUPN "sweep --target radial2d --family spline --design halton --count 100"),
                   2, "the 100 halton points of radial2d form none");
    run_ok(SUPN "sample --target radial2d --design halton --count 100 -o t.csv");
    expect_outcome(run(SUPN "sweep t.csv --family spline"), 2, "points of t.csv form none");
    run_ok("test ! -e sweep.jsonl");
}

Test(sweep, refuses_bad_requests) {
    write_table("abs");
    const char *table = read_file("t.csv");
    expect_outcome(run(SWEEP "-o t.csv"), 1, "t.csv:1: this is not the result of a sweep");
    cr_expect_str_eq(read_file("t.csv"), table);
    expect_outcome(run("flock sweep.jsonl env " SWEEP), 1, "another sweep");
    expect_outcome(run(SWEEP "--count 200"), 2, "training rows");
    expect_outcome(run(SUPN "sweep --target abs --width 3,x"), 2, "not a list of widths");
    expect_outcome(run(SUPN "sweep --study quick --seeds 2"), 2, "a study sets its own");
    expect_outcome(run(SUPN "sweep"), 2, "give one of");
}
