/* What `supn fit` refuses of --transform, --bounds and --family spline, and where --trace goes. */
#include "program.h"

/* t.csv has a grid of 8 by 7 levels, on which a and y reach zero. */
static void enter(void) {
    scratch_enter();
    const char *text = "a,b,y\n";
    for (int a = 0; a < 8; a++)
        for (int b = 1; b <= 7; b++)
            text = format("%s%d,%d,%d\n", text, a, b, a * a * b);
    write_file("t.csv", text);
}

TestSuite(fit_flags, .init = enter, .fini = scratch_leave);

#define FIT SUPN "fit t.csv --threads 1 -o m.json "

static void expect_refusal(const char *flags, int status, const char *message) {
    expect_outcome(run(FIT "%s", flags), status, message);
    run_ok("test ! -e m.json");
}

Test(fit_flags, transform_refusals) {
    expect_refusal("--transform y", 2, "'y' should have the form COLUMN=VALUE");
    expect_refusal("--transform b=log,", 2, "'' should have the form COLUMN=VALUE");
    expect_refusal("--transform =log", 2, "an empty item");
    expect_refusal("--transform y=cube", 2, "unknown transform 'cube'; choose from none, log");
    expect_refusal("--transform b=log:2", 2, "column 'b': the transform log takes no scale");
    static const char *const scales[] = {"", "0", "-1", "inf", "nan", "1x"};
    for (size_t k = 0; k < SUPN_LENGTH(scales); k++)
        expect_refusal(format("--transform y=asinh:%s", scales[k]), 2,
                       format("must be a positive number, not '%s'", scales[k]));
    expect_refusal("--transform b=log,b=none", 2, "column 'b' is given two transforms");
    expect_refusal("--transform b=asinh --log b", 2, "column 'b' is given two transforms");
    expect_refusal("--transform b=log --inputs a", 2, "'b' is to be transformed, but is no input");
    expect_refusal("--transform z=log", 1, "t.csv has no column 'z'");
    expect_refusal("--transform y=log", 1, "t.csv:2: 'y' is 0, but log space needs");
    expect_refusal("--transform a=reciprocal", 1, "t.csv:2: 'a' is 0, but reciprocal space needs");
    expect_refusal("--transform b=reciprocal --domain=0:7,-1:7", 2, "the domain of 'b'");
}

Test(fit_flags, bounds_refusals) {
    static const char *const values[] = {"", "1", "2:1", "1:1", "a:b", "1:2:3", "nan:", "inf:"};
    for (size_t k = 0; k < SUPN_LENGTH(values); k++)
        expect_refusal(format("--bounds y=%s", values[k]), 2,
                       format("with LO below HI, and not '%s'", values[k]));
    expect_refusal("--bounds 0:1", 2, "should have the form COLUMN=VALUE");
    expect_refusal("--bounds a=0:1", 2, "column 'a' is an input, and only outputs have bounds");
    expect_refusal("--bounds y=0:,y=:1", 2, "column 'y' is given bounds twice");
    expect_refusal("--bounds b=0: --inputs a", 2, "'b' is to be bounded, but is no input");
    expect_refusal("--bounds z=0:", 1, "t.csv has no column 'z'");
}

Test(fit_flags, spline_refusals) {
    static const char *const cases[][2] = {{"--degree 0", "degree 1 or 3, not 0"},
                                           {"--degree 2", "degree 1 or 3, not 2"},
                                           {"--width 3", "has no width"},
                                           {"--depth 2", "has no depth"},
                                           {"--index-set total", "has no index set"},
                                           {"--init constructive", "has no constructive start"},
                                           {"--parameters 9", "has no count of parameters"},
                                           {"--iterations 3", "has no iterations"},
                                           {"--optimizer adam", "has no optimizer"}};
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++)
        expect_refusal(format("--family spline %s", cases[k][0]), 2, cases[k][1]);

    run_ok(SUPN "sample --target sum2d --design uniform --count 50 -o t.csv");
    expect_refusal("--family spline", 1, "t.csv: a spline needs rows on a grid");
    const char *text = "a,b,c,d,e,f,g,y\n";
    for (int node = 0; node < 128; node++) {
        for (int i = 0; i < 7; i++)
            text = format("%s%d,", text, node >> i & 1);
        text = format("%s%d\n", text, node);
    }
    write_file("t.csv", text);
    expect_refusal("--family spline", 1, "at most 6 inputs");
}

Test(fit_flags, the_trace_goes_to_stderr_and_only_when_asked) {
    const command_result quiet = run(FIT "--tol 1e-3"), traced = run(FIT "--tol 1e-3 --trace");
    cr_expect(quiet.status == 0 && !strstr(quiet.err, "trace:") && !strstr(quiet.out, "trace:"));
    expect_outcome(traced, 0, "trace:   y: interpolation: linear");
    cr_expect_str_eq(traced.out, quiet.out);
}
