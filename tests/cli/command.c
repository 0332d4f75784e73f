#include "program.h"

TestSuite(command, .init = scratch_enter, .fini = scratch_leave);

Test(command, version) {
    cr_assert_str_eq(run_ok(SUPN "--version"), format("supn %s\n", supn_version()));
}

Test(command, every_command_has_help_with_an_example) {
    const char *names = run_ok(SUPN "--help | sed -n '/^Commands/,/^$/s/^  \\([a-z]*\\) .*/\\1/p'");
    cr_assert(strstr(names, "eval\n"));
    for (; *names; names += strcspn(names, "\n") + 1) {
        const char *name = format("%.*s", (int)strcspn(names, "\n"), names);
        const char *help = run_ok(SUPN "%s --nonsense --help", name);
        cr_expect(strstr(help, format("Example:\n  supn %s ", name)), "%s", help);
        cr_expect_str_eq(run_ok(SUPN "help %s", name), help);
    }
}

Test(command, wrong_usage_is_explained) {
    static const char *const cases[][2] = {
        {"", "Usage: supn"},
        {"evla", "did you mean 'eval'?"},
        {"--verison", "did you mean '--version'?"},
        {"info m --jsno", "did you mean '--json'?"},
        {"info m -json", "did you mean '--json'?"},
        {"info m --json=1", "takes no value"},
        {"info m --json --json", "given twice"},
        {"info m n", "unexpected argument 'n'"},
        {"eval m", "TABLE is missing"},
        {"eval m t --outside", "needs a value"},
        {"eval m t --inputs --outside nan", "--inputs needs a value"},
        {"eval m t --outside=lienar", "did you mean 'linear'?"},
        {"eval - -", "both"},
    };
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++) {
        const command_result result = run(SUPN "%s", cases[i][0]);
        expect_outcome(result, 2, cases[i][1]);
        cr_expect_str_empty(result.out);
    }
    expect_outcome(run(SUPN "info -- --json"), 1, "--json: cannot open");
}

Test(command, control_characters_are_spelled_out) {
    expect_outcome(run(SUPN "'a\033[2J\n\xff\xc2\x9bé'"), 2, "a\\x1b[2J\\x0a\\xff\\xc2\\x9bé'");
}

Test(command, lost_output_is_a_failure) {
    write_small_model("a", "b", "y", "");
    run_ok("yes 0.1 0.2 | head -n 20000 > t");
    expect_outcome(run(SUPN "info m.json > /dev/full"), 1, "No space left");
    expect_outcome(run(SUPN "eval m.json t > /dev/full"), 1, "No space left");
    const command_result piped = run("(" SUPN "eval m.json t; echo status $? >&2) | head -n 1");
    expect_outcome(piped, 0, "status 1");
    cr_expect(!strstr(piped.err, "error"), "%s", piped.err);
}
