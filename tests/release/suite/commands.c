/* Scripts written for release 0.1.0 keep working: its flags, and the JSON keys that they read. */
#include "fixtures.h"

#include <glob.h>
#include <string.h>

TestSuite(commands, .init = fixtures_enter, .fini = scratch_leave);

/* Flags are parsed in order, and the first fault ends the command. So the complaint is about an
   unknown flag at the end only if the flag before it, and its value, were accepted. */
Test(commands, every_flag_and_choice_is_accepted) {
    const char *line = read_file("flags.txt");
    cr_assert(*line);
    for (; *line; line = strchr(line, '\n') + 1) {
        const char *words = format("%.*s", (int)strcspn(line, "\n"), line);
        const command_result result = run("supn %s --sentinel", words);
        cr_expect(result.status == 2 && strstr(result.err, "unknown option '--sentinel'"),
                  "supn %s: %s", words, result.err);
    }
    const char *const alone[] = {"-h",     "--help",   "--version",        "--man",
                                 "fit -h", "help fit", "--bash-completion"};
    for (size_t i = 0; i < SUPN_LENGTH(alone); i++)
        cr_expect_str_not_empty(run_ok("supn %s", alone[i]));
}

/* Null stands for a number that is not known, so it counts as one. */
static json_type kind_of(const json_t *value) {
    if (json_is_number(value) || json_is_null(value))
        return JSON_REAL;
    return json_is_boolean(value) ? JSON_TRUE : json_typeof(value);
}

/* Expects every key within `before` to be in `after`, with the same kind of value. Values and the
   lengths of arrays may differ, since a fit may go another way. */
static void expect_keys(json_t *before, json_t *after, const char *place) {
    if (!after || kind_of(before) != kind_of(after)) {
        cr_expect_fail("%s is gone, or is of another type", place);
        return;
    }
    const char *key;
    json_t *value;
    json_object_foreach(before, key, value) {
        expect_keys(value, json_object_get(after, key), format("%s.%s", place, key));
    }
    const size_t length = json_array_size(after);
    for (size_t i = 0; i < json_array_size(before); i++)
        expect_keys(json_array_get(before, i), json_array_get(after, i < length ? i : 0),
                    format("%s[%zu]", place, i));
}

Test(commands, json_output_keeps_its_keys) {
    glob_t scripts;
    cr_assert(glob("json/*.sh", 0, NULL, &scripts) == 0);
    for (size_t i = 0; i < scripts.gl_pathc; i++) {
        const char *script = scripts.gl_pathv[i];
        const char *path = format("%.*sjson", (int)(strlen(script) - strlen("sh")), script);
        json_t *before = fixtures_parse_json(read_file(path));
        json_t *after = fixtures_parse_json(run_ok("SUPN_LLVM=absent sh %s", script));
        expect_keys(before, after, path);
        json_decref(before);
        json_decref(after);
    }
    globfree(&scripts);
}

/* Each model is fitted again by the command that it records. */
Test(commands, a_fit_records_the_same_keys) {
    for (const char *const *name = fixtures_models; *name; name++) {
        const char *path = format("models/%s.json", *name), *command;
        json_t *before = fixtures_parse_json(read_file(path));
        cr_assert(json_unpack(before, "{s:{s:s}}", "provenance", "command", &command) == 0);
        run_ok("rm %s && %s", path, command);
        json_t *after = fixtures_parse_json(read_file(path));
        /* A search is free to choose other parts, which have the keys of their own family. */
        if (strcmp(*name, "searched") == 0)
            json_object_del(before, "parts");
        expect_keys(before, after, path);
        json_decref(before);
        json_decref(after);
    }
}
