/* Races generated evaluators against the other ways to evaluate a SUPN; see docs/benchmarks.md. */
#include "evaluation/report.h"
#include "machine.h"

#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>
#include <unistd.h>

/* The constructive shapes come last. */
static const struct {
    const char *name; /* inputs: width x terms */
    shape size;
} shapes[] = {
    {"1:9x18", {1, 9, SUPN_INDEX_RULE_TOTAL, 17}},
    {"1:18x27", {1, 18, SUPN_INDEX_RULE_TOTAL, 26}},
    {"1:39x40", {1, 39, SUPN_INDEX_RULE_TOTAL, 39}},
    {"2:9x45", {2, 9, SUPN_INDEX_RULE_TOTAL, 8}},
    {"3:18x20", {3, 18, SUPN_INDEX_RULE_TOTAL, 3}},
    {"10:9x186", {10, 9, SUPN_INDEX_RULE_HYPERBOLIC, 5}},
    {"1:1x18", {1, 1, SUPN_INDEX_RULE_TOTAL, 17}},
    {"1:1x40", {1, 1, SUPN_INDEX_RULE_TOTAL, 39}},
};

typedef struct request {
    bool quick, some, chosen[SUPN_LENGTH(shapes)];
} request;

/* False if an argument is neither --quick nor a shape. */
static bool parse(int argc, char **argv, request *asked) {
    for (int a = 1; a < argc; a++) {
        size_t s = 0;
        while (s < SUPN_LENGTH(shapes) && strcmp(argv[a], shapes[s].name) != 0)
            s++;
        if (s < SUPN_LENGTH(shapes))
            asked->some = asked->chosen[s] = true;
        else if (strcmp(argv[a], "--quick") == 0)
            asked->quick = true;
        else
            return false;
    }
    return true;
}

static bool enters(const contender *who, bool constructive, bool quick) {
    if (constructive || who->traits & CONSTRUCTIVE)
        return constructive && who->traits & CONSTRUCTIVE;
    return (!quick || who->traits & QUICK) && (!(who->traits & GRAPHS) || onnx_version());
}

/* OpenBLAS's Haswell kernel is up to 4 % faster at these sizes than its Zen one, on a Zen. It
   chooses as it loads, so the program starts over. */
static const char *choose_blas_kernel(char **argv) {
    const char *kernel = supn_blas_tune();
    if (strcasecmp(kernel, "Zen") == 0 && !getenv("OPENBLAS_CORETYPE") &&
        setenv("OPENBLAS_CORETYPE", "Haswell", 0) == 0)
        execv("/proc/self/exe", argv);
    return kernel;
}

static void print_setting(const char *blas_kernel) {
    printf("%s, %s, one thread. OpenBLAS runs its %s kernel.\n", machine_name(),
           machine_vector_unit(), blas_kernel);
    if (onnx_version())
        printf("ONNX Runtime is version %s.\n", onnx_version());
    else
        puts("Left out: both rows of ONNX Runtime, which bench/peers/install installs.");
}

int main(int argc, char **argv) {
    request asked = {0};
    if (!parse(argc, argv, &asked)) {
        fputs("usage: bench_evaluation [--quick] [SHAPE...]\nshapes:", stderr);
        for (size_t s = 0; s < SUPN_LENGTH(shapes); s++)
            fprintf(stderr, " %s", shapes[s].name);
        fputc('\n', stderr);
        return 2;
    }
    const char *blas_kernel = choose_blas_kernel(argv);
    workshop_enter();
    machine_export_flags();
    print_setting(blas_kernel);
    openblas_set_num_threads(1);

    static workload work;
    static race races[SUPN_LENGTH(shapes)];
    size_t count = 0, networks = 0;
    bool complete = true;
    for (size_t s = 0; s < SUPN_LENGTH(shapes); s++) {
        const bool constructive = shapes[s].size.width == 1;
        if (asked.some ? !asked.chosen[s] : asked.quick && constructive)
            continue;
        supn_error error;
        workshop_require(workload_prepare(&shapes[s].size, &work, &error), &error);
        race *r = &races[count++];
        r->name = shapes[s].name;
        for (contender_id id = 0; id < CONTENDER_COUNT; id++)
            r->of[id].entered = enters(&contenders[id], constructive, asked.quick);
        complete &= race_run(&work, r);
        networks += !constructive;
    }
    if (networks > 0)
        report_networks(races, networks);
    if (networks < count)
        report_constructive(races + networks, count - networks);
    return machine_repeat_for_avx2(argv) && complete ? EXIT_SUCCESS : EXIT_FAILURE;
}
