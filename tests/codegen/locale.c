/* A host program's decimal comma reaches neither the model nor the code. */
#include "harness.h"

#include <locale.h>
#include <math.h>
#include <supn/fit.h>

TestSuite(locale, .init = scratch_enter, .fini = scratch_leave);

static void fit_save_load_and_compile(const char *folder) {
    supn_table *table;
    supn_model *fitted, *loaded;
    supn_fit_options fit;
    supn_fit_options_init(&fit, sizeof fit);
    fit.width = fit.threads = 1;
    fit.degree = 3;
    fit.iterations = 5;
    fit.log = "none";
    ASSERT_OK(supn_table_read("t.csv", &table, &error));
    ASSERT_OK(supn_fit(table, &fit, &fitted, &error));
    ASSERT_OK(supn_model_save(fitted, "m.json", &error));
    ASSERT_OK(supn_model_load("m.json", &loaded, &error));
    supn_compile_options options = test_options();
    options.emit = "c,fortran-native,obj";
    generate(loaded, &options);
    options.name = "single";
    options.precision = SUPN_PRECISION_F32;
    options.tolerance = 1.5e-4;
    generate(loaded, &options);
    run_ok("mkdir %s && mv *.c *.h *.f90 *.o %s", folder, folder);
    supn_model_destroy(loaded);
    supn_model_destroy(fitted);
    supn_table_destroy(table);
}

Test(locale, a_decimal_comma_changes_no_byte) {
    const char *rows = "x,y\n";
    for (int k = 0; k < 40; k++)
        rows = format("%s%g,%g\n", rows, k / 16.0, sin(k / 16.0));
    write_file("t.csv", rows);
    fit_save_load_and_compile("point");
    scratch_use_decimal_comma();
    fit_save_load_and_compile("with-comma");
    run_ok("diff -r point with-comma");
    cr_expect_str_eq(localeconv()->decimal_point, ",", "the caller's locale is put back");
}
