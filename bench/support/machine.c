#include "machine.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *machine_name(void) {
    static char name[160];
    char line[256], brand[96] = "", family[16] = "?", model[16] = "?";
    FILE *file = fopen("/proc/cpuinfo", "r");
    while (file && fgets(line, sizeof line, file) && *line != '\n') {
        sscanf(line, "model name : %95[^\n]", brand);
        sscanf(line, "cpu family : %15s", family);
        sscanf(line, "model : %15s", model);
    }
    if (file)
        fclose(file);
    snprintf(name, sizeof name, "%s (family %s, model %s)", brand, family, model);
    return *brand ? name : "an unnamed processor";
}

#ifdef __x86_64__
static bool held_to_avx2(void) {
    const char *value = getenv("SUPN_BENCH_AVX2");
    return value && strcmp(value, "1") == 0;
}

const char *machine_vector_unit(void) {
    if (__builtin_cpu_supports("avx512dq") && !held_to_avx2())
        return "AVX-512";
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? "AVX2" : "portable";
}

void machine_export_flags(void) {
    const bool held = held_to_avx2();
    /* Left alone, GCC passes over the widest vectors on several processors. */
    setenv("NATIVE_CFLAGS",
           held ? "-march=native -mno-avx512f" : "-march=native -mprefer-vector-width=512", 1);
    setenv("GENERATED_CFLAGS", held ? "-DMODEL_NO_AVX512" : "", 1);
    setenv("OBJECT_FLAGS", held ? "--cpu x86-64-v3" : "", 1);
}
#else
const char *machine_vector_unit(void) {
#ifdef __aarch64__
    return "NEON";
#else
    return "portable";
#endif
}

void machine_export_flags(void) {
    setenv("NATIVE_CFLAGS", "-mcpu=native", 1);
}
#endif

/* The libraries choose their kernels as they load, so it takes a new process. */
bool machine_repeat_for_avx2(char **argv) {
    if (strcmp(machine_vector_unit(), "AVX-512") != 0)
        return true;
    setenv("SUPN_BENCH_AVX2", "1", 1);
    setenv("OPENBLAS_CORETYPE", "Haswell", 1);
    setenv("TREEWEAVE_FORCE_ARCH", "fma3+avx2", 1);
    putchar('\n');
    fflush(stdout);
    pid_t child;
    int status;
    return posix_spawn(&child, "/proc/self/exe", NULL, NULL, argv, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}
