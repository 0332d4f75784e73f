#include "support.h"

#include <math.h>
#include <supn/compare.h>

/* sin x1 + a sin^2 x2 + b x3^4 sin x1 on [-pi, pi]^3, whose variances have closed forms. */
Test(sobol, matches_ishigami) {
    enum { ROWS = 2500 };
    static double values[ROWS][4];
    const double a = 7, b = 0.1, domain[] = {-M_PI, M_PI, -M_PI, M_PI, -M_PI, M_PI};
    supn_random random = {5};
    for (size_t k = 0; k < ROWS; k++) {
        double *x = values[k];
        for (size_t i = 0; i < 3; i++)
            x[i] = M_PI * cos(supn_random_uniform(&random, 0, M_PI));
        x[3] = sin(x[0]) * (1 + b * pow(x[2], 4)) + a * pow(sin(x[1]), 2);
    }
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.family = "poly";
    options.degree = 10;
    options.threads = 1;
    options.domain = domain;
    options.domain_count = 3;
    supn_table *table;
    supn_model *model;
    double first[3], total[3];
    ASSERT_OK(supn_table_create(ROWS, 4, values[0], NULL, "ishigami", &table, &error));
    ASSERT_OK(supn_fit(table, &options, &model, &error));
    ASSERT_OK(supn_model_sobol(model, 16384, first, total, &error));

    const double v1 = pow(1 + b * pow(M_PI, 4) / 5, 2) / 2, v2 = a * a / 8;
    const double v13 = 8 * b * b * pow(M_PI, 8) / 225, v = v1 + v2 + v13;
    const double alone[] = {v1, v2, 0}, in_all[] = {v1 + v13, v2, v13};
    for (size_t i = 0; i < 3; i++) {
        cr_expect_float_eq(first[i], alone[i] / v, 0.02, "first %zu: %g", i, first[i]);
        cr_expect_float_eq(total[i], in_all[i] / v, 0.02, "total %zu: %g", i, total[i]);
    }
    supn_model_destroy(model);
    supn_table_destroy(table);
}
