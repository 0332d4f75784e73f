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

Test(command, help_lists_the_programs_own_flags) {
    const char *help = run_ok(SUPN "--help");
    cr_expect(strstr(help, "--version") && strstr(help, "--man") &&
              strstr(help, "--bash-completion"));
}

Test(command, info_shows_bounds) {
    const char *text = run_ok(SUPN "info '" SOURCE_DIR "/tests/fixtures/gated-v2.json'");
    cr_expect(strstr(text, "'quality' is never below 0 or above 1.\n'rate' is never above 2.\n"));
}

Test(command, a_file_sent_to_standard_output_is_alone_there) {
    run_ok(SUPN "sample --target abs --count 50 -o t.csv && echo earlier > log");
    run_ok(SUPN "sample --target abs --count 50 -o /dev/stdout >> log && sed 1d log | cmp - t.csv");
    const char *fit = SUPN "fit t.csv --width 2 --degree 2 --iterations 2";
    expect_outcome(run("%s -o /dev/stdout > m.json", fit), 0, "Errors are measured");
    run_ok(SUPN "info m.json && %s -o - | " SUPN "info -", fit);
    expect_outcome(run("%s -o - >> t.csv", fit), 2, "the model would replace t.csv");
    cr_expect_str_eq(
        run_ok("SUPN_LLVM=absent " SUPN "compare m.json --data t.csv -o - | tail -c 8"),
        "</html>\n");
}
