/* Races generated evaluators against the other ways to evaluate a SUPN; see docs/benchmarks.md. */
#include "evaluation/contenders.h"
#include "timing.h"

#include <cblas.h>
#include <dlfcn.h>
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>
#include <unistd.h>

enum { ROUNDS = 30 };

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

/* One shape's results, by contender; NaN for one that could not be built or was wrong. */
typedef struct column {
    const char *name;
    bool constructive;
    double nanoseconds[MOST_CONTENDERS], error[MOST_CONTENDERS];
    double peak; /* FMAs a nanosecond */
} column;

typedef struct runner {
    const contender *who;
    entry_point entry;
    workload *work;
} runner;

static void run(void *context) {
    const runner *r = context;
    r->who->call(r->entry, r->work);
}

static supn_status check(runner *r, double *worst, supn_error *error) {
    for (size_t p = 0; p < POINTS; p++)
        r->work->y[p] = r->work->y32[p] = NAN;
    run(r);
    *worst = workload_error(r->work);
    if (*worst <= r->who->tolerance)
        return SUPN_OK;
    return SUPN_FAIL(error, SUPN_ERROR_INTERNAL, "wrong by %.1e of the output's range", *worst);
}

/* False if any contender dropped out. */
static bool race(workload *work, column *result) {
    void *libraries[MOST_CONTENDERS] = {0};
    runner runners[MOST_CONTENDERS];
    timing_job jobs[MOST_CONTENDERS];
    const size_t total = contender_count;
    size_t count = 0, entered = 0;
    for (size_t c = 0; c < total; c++) {
        supn_error error;
        runners[c] = (runner){.who = &contenders[c], .work = work};
        result->nanoseconds[c] = result->error[c] = NAN;
        if (contenders[c].constructive != result->constructive)
            continue;
        entered++;
        supn_status status =
            contender_load(&contenders[c], &libraries[c], &runners[c].entry, &error);
        if (status == SUPN_OK && contenders[c].role != ROLE_PEAK)
            status = check(&runners[c], &result->error[c], &error);
        if (status == SUPN_OK)
            jobs[count++] = (timing_job){.run = run, .context = &runners[c]};
        else
            fprintf(stderr, "%s, %s: %s\n", result->name, contenders[c].label, error.message);
    }
    timing_race(jobs, count, ROUNDS);
    for (size_t j = 0; j < count; j++) {
        const size_t c = (runner *)jobs[j].context - runners;
        result->nanoseconds[c] = 1e9 * jobs[j].seconds / POINTS;
        if (contenders[c].role == ROLE_PEAK)
            result->peak = (double)work->weights / result->nanoseconds[c];
    }
    for (size_t c = 0; c < total; c++)
        if (libraries[c])
            dlclose(libraries[c]);
    return count == entered;
}

static double fastest(const column *result, role baseline) {
    double best = INFINITY;
    for (size_t c = 0; c < contender_count; c++)
        if (contenders[c].role == baseline && contenders[c].constructive == result->constructive)
            best = result->nanoseconds[c] < best || isnan(result->nanoseconds[c])
                       ? result->nanoseconds[c]
                       : best;
    return best;
}

/* The time that a contender's ratio is to. */
static double standard(const column *result, const contender *who) {
    for (size_t c = 0; c < contender_count && who->versus; c++)
        if (strcmp(contenders[c].label, who->versus) == 0)
            return result->nanoseconds[c];
    return fastest(result, who->role == ROLE_POINT ? ROLE_POINT_BASELINE : ROLE_BATCH_BASELINE);
}

static void print_heading(const char *title, const column *results, size_t count,
                          const char *last) {
    printf("\n%-30s", title);
    for (size_t s = 0; s < count; s++)
        printf(" %9s", results[s].name);
    printf(" %10s\n", last);
}

static void print_times(const column *results, size_t count) {
    print_heading("ns a point", results, count, "max error");
    for (size_t c = 0; c < contender_count; c++) {
        if (contenders[c].constructive != results->constructive)
            continue;
        double worst = NAN;
        printf("%-30s", contenders[c].label);
        for (size_t s = 0; s < count; s++) {
            printf(" %9.1f", results[s].nanoseconds[c]);
            worst = fmax(worst, results[s].error[c]);
        }
        if (!isnan(worst))
            printf(" %10.1e", worst);
        putchar('\n');
    }
}

static void print_ratios(const char *title, role kind, const column *results, size_t count) {
    print_heading(title, results, count, "geo. mean");
    for (size_t c = 0; c < contender_count; c++) {
        if (contenders[c].role != kind || contenders[c].constructive != results->constructive)
            continue;
        double product = 1;
        printf("%-30s", contenders[c].label);
        for (size_t s = 0; s < count; s++) {
            const double ratio = standard(&results[s], &contenders[c]) / results[s].nanoseconds[c];
            printf(" %9.2f", ratio);
            product *= ratio;
        }
        printf(" %10.2f\n", pow(product, 1 / (double)count));
    }
}

/* The same question that generated code asks of the processor. */
static const char *vector_path(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512dq"))
        return "AVX-512";
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? "AVX2" : "portable";
#elif defined(__aarch64__)
    return "NEON";
#else
    return "portable";
#endif
}

static void report(const column *results, size_t count) {
    double peak = 0;
    for (size_t s = 0; s < count; s++)
        peak = fmax(peak, results[s].peak);
    printf("vector path: %s; OpenBLAS kernel: %s; measured peak: %.1f G FMA/s\n", vector_path(),
           openblas_get_corename(), peak);
    printf("one thread, %d points, best of %d; shapes are inputs:width x terms\n", POINTS, ROUNDS);
    size_t networks = 0;
    while (networks < count && !results[networks].constructive)
        networks++;
    if (networks > 0) {
        print_times(results, networks);
        print_ratios("speed over the best baseline", ROLE_BATCH, results, networks);
        print_ratios("speed over plain C", ROLE_POINT, results, networks);
        print_ratios("speed over the exact object", ROLE_VARIANT, results, networks);
    }
    if (networks < count) {
        print_times(results + networks, count - networks);
        print_ratios("speed over the polynomial", ROLE_BATCH, results + networks, count - networks);
    }
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

/* Marks the shapes that the arguments name; false if one names none. */
static bool choose(int argc, char **argv, bool *chosen) {
    for (int a = 1; a < argc; a++) {
        size_t s = 0;
        while (s < SUPN_LENGTH(shapes) && strcmp(argv[a], shapes[s].name) != 0)
            s++;
        if (s == SUPN_LENGTH(shapes))
            return false;
        chosen[s] = true;
    }
    return true;
}

int main(int argc, char **argv) {
    bool chosen[SUPN_LENGTH(shapes)] = {false};
    if (!choose(argc, argv, chosen)) {
        fputs("usage: bench_evaluation [SHAPE...]\nshapes:", stderr);
        for (size_t s = 0; s < SUPN_LENGTH(shapes); s++)
            fprintf(stderr, " %s", shapes[s].name);
        fputc('\n', stderr);
        return 2;
    }
    char scratch[] = "/tmp/supn-bench-XXXXXX";
    if (!mkdtemp(scratch) || chdir(scratch) != 0) {
        perror(scratch);
        return 1;
    }
    supn_blas_tune();
    openblas_set_num_threads(1);
    static workload work;
    column results[SUPN_LENGTH(shapes)];
    size_t count = 0;
    bool complete = true;
    for (size_t s = 0; s < SUPN_LENGTH(shapes); s++) {
        if (argc > 1 && !chosen[s])
            continue;
        supn_error error;
        if (workload_prepare(&shapes[s].size, &work, &error) != SUPN_OK) {
            fprintf(stderr, "%s: %s\n", shapes[s].name, error.message);
            complete = false;
            continue;
        }
        results[count] =
            (column){.name = shapes[s].name, .constructive = shapes[s].size.width == 1};
        complete &= race(&work, &results[count++]);
    }
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    report(results, count);
    return complete ? 0 : 1;
}
