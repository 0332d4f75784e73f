#include "kernels/blas.h"

#include <stdbool.h>
#include <stdlib.h>
#include <strings.h>
#include <supn/fit.h>

/* Only a build of OpenBLAS for many CPUs has these. */
extern void gotoblas_dynamic_init(void) __attribute__((weak));
extern void gotoblas_dynamic_quit(void) __attribute__((weak));

/* The name of OpenBLAS kernels that would be faster on this CPU than those in use, or NULL. */
static const char *better_kernels(void) {
#ifdef __x86_64__
    const char *now = openblas_get_corename();
    if (!strcasecmp(now, "SkylakeX") || !strcasecmp(now, "Cooperlake") ||
        !strcasecmp(now, "SapphireRapids"))
        return NULL;
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq"))
        return "SkylakeX";
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        strcasecmp(now, "Haswell") != 0 && strcasecmp(now, "Zen") != 0)
        return "Haswell";
#endif
    return NULL;
}

const char *supn_blas_tune(void) {
    const char *const variable = "OPENBLAS_CORETYPE", *better = better_kernels();
    if (better && gotoblas_dynamic_init && gotoblas_dynamic_quit && !getenv(variable) &&
        setenv(variable, better, 0) == 0) {
        gotoblas_dynamic_quit();
        gotoblas_dynamic_init();
        unsetenv(variable);
    }
    return openblas_get_corename();
}
