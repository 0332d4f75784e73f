#include "hosts.h"

#include <math.h>
#include <string.h>

language with_flags(const char *name, const char *flags) {
    static const char *const compilers[] = {"cc", "gcc", "clang", "gfortran"};
    language l = *language_find(name);
    l.name = format("%s %s", name, flags);
    for (size_t k = 0; k < SUPN_LENGTH(compilers); k++)
        l.build = format("%s() { command %s \"$@\" %s; }; %s", compilers[k], compilers[k], flags,
                         l.build);
    l.build = format("flang() { " FLANG_COMMAND " \"$@\" %s; }; %s", flags, l.build);
    return l;
}

void require_flang(void) {
    if (run("test -n \"" FLANG_COMMAND "\"").status != 0)
        cr_skip_test("Flang is not installed");
}

static void run_and_judge(trial *t, const language *l) {
    trial_run(t, l);
    trial_judge_usual(t, l->name);
    trial_destroy(t);
}

void run_confined(const supn_model *model, supn_compile_options options, size_t count, language l) {
    const bool single = options.precision == SUPN_PRECISION_F32;
    /* A tangent plane rightly overflows far enough out, and would swamp the judge's margin. */
    const double huge = options.outside == SUPN_OUTSIDE_LINEAR ? 100 : single ? 0x1p127 : 0x1p1023;
    const double tiny = single ? 0x1p-149 : 0x1p-1074, extremes[] = {huge, -huge, tiny, -tiny};
    trial t = trial_create(model, options, count);
    for (size_t k = 0; k < count * model->input_count; k++)
        if (isnan(t.x[k]) || k % 29 == 28)
            t.x[k] = extremes[k % 4];
    l.build = format("cp \"$DRIVERS/confined.c\" .; DRIVER=\"$DRIVER -D_GNU_SOURCE "
                     "-Dmain=confined_main confined.c -pthread -lm\"; %s",
                     l.build);
    run_and_judge(&t, &l);
}

void run_plain(const supn_model *model, supn_compile_options options, language l) {
    trial t = trial_create(model, options, 100);
    run_and_judge(&t, &l);
}

static const char *variables(char letter, size_t count, const char *keys) {
    const char *list = "";
    for (size_t k = 1; k <= count; k++)
        list = format("%s%s{\"name\": \"%c%zu\", \"transform\": \"none\", %s}", list,
                      k > 1 ? ", " : "", letter, k, keys);
    return list;
}

supn_model *model_of_parts(size_t inputs, size_t outputs, const char *parts) {
    const char *text = format("{\"format\": \"supn-model\", \"version\": 1, \"inputs\": [%s], "
                              "\"outputs\": [%s], \"parts\": [%s]}",
                              variables('x', inputs, "\"min\": -1, \"max\": 1"),
                              variables('y', outputs, "\"offset\": 0, \"scale\": 1"), parts);
    supn_model *model;
    ASSERT_OK(supn_model_parse(text, strlen(text), "the test's model", &model, &error));
    return model;
}
