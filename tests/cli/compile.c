#include "program.h"

TestSuite(compile, .init = scratch_enter, .fini = scratch_leave);

Test(compile, writes_c_and_fortran_in_double_and_lists_them) {
    write_small_model("a", "b", "y", "");
    cr_expect_str_eq(run_ok(SUPN "compile m.json -o src/made"),
                     "src/made/m.c\nsrc/made/m.h\nsrc/made/m_mod.f90\n");
    cr_expect_str_eq(run_ok("ls -A src/made | wc -l"), "3\n");
    run_ok("! grep -rw -e float -e c_float src");
    write_file("main.c", "#include \"src/made/m.c\"\n#include <stdio.h>\nint main(void) {\n"
                         "double y; m_eval((double[]){0.5, 1}, &y); printf(\"%.13f\", y); }\n");
    cr_expect_str_eq(run_ok("cc main.c && ./a.out"), "0.9242343145200"); /* 2 tanh(1/2) */
}

Test(compile, makes_a_name_of_any_stem) {
    static const char *const cases[][2] = {
        {"my model.v2.json", "my_model_v2"},
        {"2d-fit.json", "model_2d_fit"},
        {"ρ.json", "model"},
        {".json", "model"},
        {"_eos_", "eos"},
        {"real.json", "model_real"},
        {"stdint.json", "model_stdint"},
        {"a123456789b123456789c123456789d123456789e123456789.json",
         "a123456789b123456789c123456789d123456789e1234567"}};
    write_small_model("a", "b", "y", "");
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++)
        cr_expect_str_eq(run_ok("cp m.json '%s' && " SUPN "compile './%s' --emit fortran",
                                cases[k][0], cases[k][0]),
                         format("%s_mod.f90\n", cases[k][1]));
}

Test(compile, reads_standard_input) {
    write_small_model("a", "b", "y", "");
    cr_expect_str_eq(run_ok(SUPN "compile - --emit c < m.json"), "model.c\nmodel.h\n");
    expect_outcome(run("echo '{' | " SUPN "compile -"), 1, ":2: not a whole JSON model");
}

Test(compile, wrong_usage_writes_nothing) {
    static const char *const cases[][2] = {{"--name 2d", "try model_2d"},
                                           {"--name ../m", "try m"},
                                           {"--name wp", "needs for itself"},
                                           {"--emit fortan", "fortran"},
                                           {"--emit fortran,fortran-native", "choose one"},
                                           {"--precision f16", "f32"},
                                           {"--derivatives 3", "--derivatives"},
                                           {"--outside wrap", "clamp"},
                                           {"--tolerance -1", "--tolerance"},
                                           {"--tolerance most", "or auto"},
                                           {"--simd avx2", "none"},
                                           {"--tolerance 2", "tolerance"},
                                           {"--shceme basis", "--scheme"}};
    write_small_model("a", "b", "y", "");
    for (size_t k = 0; k < SUPN_LENGTH(cases); k++)
        expect_outcome(run(SUPN "compile m.json %s", cases[k][0]), 2, cases[k][1]);
    cr_expect_str_eq(run_ok("ls"), "m.json\n");
}

Test(compile, a_failed_run_leaves_earlier_files_untouched) {
    write_small_model("a", "b", "y", "");
    run_ok(
        "mkdir out && echo earlier | tee out/m.c out/m.h && sed 's/0.25/1e999/' m.json > bad.json");
    expect_outcome(run(SUPN "compile bad.json --name m -o out"), 1, "bad.json:1");
    expect_outcome(run("trap '' XFSZ; ulimit -f 8; " SUPN "compile m.json -o out"), 1, "out/m.c");
    expect_outcome(run("mkdir out/m_mod.f90 && " SUPN "compile m.json -o out"), 1, "out/m_mod.f90");
    expect_outcome(run(SUPN "compile m.json -o m.json"), 1, "m.json");
    cr_expect_str_eq(run_ok("cat out/m.c out/m.h; ls -A out | wc -l"), "earlier\nearlier\n3\n");
}

Test(compile, the_header_says_what_the_model_is) {
    write_small_model(
        "mach", "alpha", "lift",
        "\"provenance\": {\"command\": \"supn fit */t.csv\"}, \"errors\": {\"source\": "
        "\"validation\", \"outputs\": [{\"rms\": 0.00125, \"max\": 0.005}]},");
    run_ok("ln -s " SUPN "supn && ./supn compile m.json --outside nan && cc -fsyntax-only m.c");
    static const char *const parts[] = {"1. \"mach\", from -1",
                                        "2. \"alpha\", from -1",
                                        "1. \"lift\", from about -1.27 to 1.27",
                                        "rms 1.25e-03",
                                        "5.00e-03",
                                        "every result is NaN",
                                        "supn fit *\\x2ft.csv",
                                        "supn compile m.json --outside nan",
                                        "*/"};
    const char *header = read_file("m.h"), *at = header;
    for (size_t k = 0; k < SUPN_LENGTH(parts); k++)
        cr_assert(at = strstr(at, parts[k]), "no '%s' in its place in\n%s", parts[k], header);
}
