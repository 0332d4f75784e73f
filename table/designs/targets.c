#include "designs/targets.h"

#include "status.h"

#include <math.h>
#include <string.h>
#include <supn/sample.h>

static double rastrigin(const double *x) {
    return 2 * (*x - 0.2) * (*x - 0.2) - cos(10 * M_PI * *x - 1.22) / 2.77 + 1;
}

static double rastrigin_jump(const double *x) {
    return *x >= 0 && *x <= 0.6 ? 0 : rastrigin(x);
}

static double kink(const double *x) {
    return fabs(*x - 0.2);
}

static double cusp(const double *x) {
    return sqrt(kink(x));
}

static double steps(const double *x) {
    if (*x < -0.375)
        return *x < -0.75 ? 1 : 0;
    return *x < 0 || (*x >= 0.5 && *x < 0.7) ? 4 : 2;
}

static double runge5(const double *x) {
    return 1 / (1 + 25 * *x * *x);
}

static double runge10(const double *x) {
    return 1 / (1 + 100 * *x * *x);
}

static double runge20(const double *x) {
    return 1 / (1 + 400 * *x * *x);
}

static double sinusoid(const double *x) {
    const double s = M_PI * *x, cubic = M_PI * s * s * s;
    return sin(2 * M_PI * s) + cos(M_PI * s * s) + cos(cubic) * sin(cubic);
}

static double sum2d(const double *x) {
    return rastrigin(x) + rastrigin(x + 1);
}

static double radial2d(const double *x) {
    const double r = hypot(kink(x), kink(x + 1));
    return rastrigin(&r);
}

static double jump2d(const double *x) {
    const double a = kink(x), b = kink(x + 1), r = hypot(a, b);
    return r >= 0.3 && r <= 0.5 ? 0 : rastrigin(&a) * rastrigin(&b);
}

static double aniso10d(const double *x) {
    return exp(x[0] - 0.7) * sin(1.3 * x[1]) + 0.2 * cos(2 * M_PI * x[2]) +
           0.01 * fabs(x[3] - 0.27) * x[4] + 0.1 * fabs(x[5]) * x[6] +
           0.05 * exp(-(x[7] - 0.3) * (x[7] - 0.3) / 16) + 0.1 * x[8] * x[9];
}

static const supn_target targets[] = {
    {"rastrigin", 1, rastrigin},
    {"rastrigin-jump", 1, rastrigin_jump},
    {"abs", 1, kink},
    {"abs-sqrt", 1, cusp},
    {"steps", 1, steps},
    {"runge5", 1, runge5},
    {"runge10", 1, runge10},
    {"runge20", 1, runge20},
    {"sinusoid", 1, sinusoid},
    {"sum2d", 2, sum2d},
    {"radial2d", 2, radial2d},
    {"jump2d", 2, jump2d},
    {"aniso10d", 10, aniso10d},
};

const char *supn_sample_target(size_t position) {
    return position < SUPN_LENGTH(targets) ? targets[position].name : NULL;
}

const supn_target *supn_target_find(const char *name) {
    for (size_t i = 0; i < SUPN_LENGTH(targets); i++)
        if (strcmp(targets[i].name, name) == 0)
            return &targets[i];
    return NULL;
}
