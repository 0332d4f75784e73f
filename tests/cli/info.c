#include "program.h"

TestSuite(info, .init = scratch_enter, .fini = scratch_leave);

static const char notes[] =
    "\"provenance\": {\"command\": \"supn fit t\\u001b\", \"seed\": 7}, \"errors\": {\"source\": "
    "\"validation\", \"rows\": 40, \"outputs\": [{\"rms\": 0.00125, \"relative\": null}]},";

Test(info, shows_errors_and_provenance) {
    write_small_model("a", "b", "y", notes);
    const char *text = run_ok(SUPN "info m.json");
    static const char *const parts[] = {"1.25e-03", "40 rows", "parameters: 3", "degree 1 x 1",
                                        "supn fit t\\x1b"};
    for (size_t i = 0; i < SUPN_LENGTH(parts); i++)
        cr_expect(strstr(text, parts[i]), "no '%s' in\n%s", parts[i], text);
}

Test(info, shows_interpolation_and_levels_as_the_generated_header_does) {
    write_small_model("a", "b", "y",
                      "\"errors\": {\"source\": \"held-out\", \"rows\": 40, \"by_levels\": true, "
                      "\"outputs\": [{\"rms\": 0.002}], \"interpolation\": "
                      "[{\"linear\": {\"rms\": 0.05}, \"cubic\": {\"rms\": 0.001}}]},");
    const char *text = run_ok(SUPN "info m.json | tr -s ' '");
    cr_expect(strstr(text, "\n multilinear 5.00e-02 - - - - 25\n cubic 1.00e-03 - - - - 0.5\n"),
              "%s", text);
    cr_expect(strstr(text, "whole levels"));
    run_ok(SUPN "compile m.json -o out");
    const char *header = run_ok("tr -d '*\\n' < out/m.h | tr -s ' '");
    static const char *const parts[] = {"rms 2.00e-03",
                                        "multilinear rms 5.00e-02, cubic rms 1.00e-03",
                                        "on 40 rows", "whole levels"};
    for (size_t i = 0; i < SUPN_LENGTH(parts); i++)
        cr_expect(strstr(header, parts[i]), "no '%s' in\n%s", parts[i], header);

    write_small_model("a", "b", "y", notes);
    text = run_ok(SUPN "info m.json");
    cr_expect(!strstr(text, "cubic") && !strstr(text, "levels") && !strstr(text, "ratio"));
}

Test(info, as_json) {
    write_small_model("a", "b", "y", notes);
    json_t *info = json_loads(run_ok(SUPN "info --json - < m.json"), 0, NULL);
    const char *name;
    int parameters, seed;
    double rms;
    cr_assert_eq(json_unpack(info, "{s[{ss}] si s{si} s{s[{sF}]}}", "inputs", "name", &name,
                             "parameters", &parameters, "provenance", "seed", &seed, "errors",
                             "outputs", "rms", &rms),
                 0);
    cr_expect(strcmp(name, "a") == 0 && parameters == 3 && seed == 7 && rms == 0.00125);
    json_decref(info);
}

Test(info, needs_no_notes_and_survives_odd_ones) {
    write_small_model("a", "b", "y", "");
    cr_expect(strstr(run_ok(SUPN "info m.json"), "records no errors"));
    cr_expect(!strstr(run_ok(SUPN "info m.json --json"), "provenance"));
    write_small_model("a", "b", "y", "\"provenance\": [1], \"errors\": \"none\",");
    cr_expect(strstr(run_ok(SUPN "info m.json"), "parameters: 3"));
}
