#include "onnx.h"

#include "timing.h"
#include "workshop.h"

#include <glob.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The wheel holds the library and no header. Its interface is a table of functions that only ever
   grows at the end; these are the places of some in version 1. Objects are opaque, and a function
   that can fail returns NULL or a status. */
enum {
    GET_ERROR_MESSAGE = 2,
    CREATE_ENV = 3,
    CREATE_SESSION = 7,
    RUN = 9,
    CREATE_SESSION_OPTIONS = 10,
    SET_INTRA_OP_NUM_THREADS = 24,
    CREATE_TENSOR_WITH_DATA = 49,
    CREATE_CPU_MEMORY_INFO = 69,
    RELEASE_SESSION = 95,
    RELEASE_VALUE = 96
};
enum { LOG_ERRORS = 3, ARENA_ALLOCATOR = 1, DEFAULT_MEMORY = 0, FLOAT = 1, DOUBLE = 11 };

typedef struct api_base {
    const workshop_function *(*table)(uint32_t version);
    const char *(*version)(void);
} api_base;

static const workshop_function *api;
static void *environment, *options, *memory;

static void require(void *status) {
    if (status)
        workshop_fail("ONNX Runtime: %s",
                      ((const char *(*)(void *))api[GET_ERROR_MESSAGE])(status));
}

#define CALL(place, parameters, ...) require(((void *(*)parameters)api[place])(__VA_ARGS__))

static void release(int place, void *object) {
    ((void (*)(void *))api[place])(object);
}

const char *onnx_version(void) {
    static const api_base *base;
    if (base)
        return base->version();
    /* Unless told so before it starts, it reports its use over the network. */
    if (setenv("ORT_DISABLE_TELEMETRY", "1", 1))
        workshop_fail("out of memory");
    void *library = workshop_load_peer("onnxruntime.so");
    if (!library)
        return NULL;
    base = ((const api_base *(*)(void))workshop_find(library, "OrtGetApiBase"))();
    api = base->table(1);
    CALL(CREATE_ENV, (int, const char *, void **), LOG_ERRORS, "supn", &environment);
    CALL(CREATE_SESSION_OPTIONS, (void **), &options); /* with every graph optimisation */
    CALL(SET_INTRA_OP_NUM_THREADS, (void *, int), options, 1);
    CALL(CREATE_CPU_MEMORY_INFO, (int, int, void **), ARENA_ALLOCATOR, DEFAULT_MEMORY, &memory);
    return base->version();
}

enum { LEAST_BATCH = 128, BATCH_SIZES = 9, MOST_GRAPHS = 16 };
_Static_assert(LEAST_BATCH << (BATCH_SIZES - 1) == LONGEST_BATCH, "the sizes double up to it");

/* The tensors are views of the workload's arrays, made once. */
struct onnx_plan {
    void *session, *x[POINTS / LEAST_BATCH], *y[POINTS / LEAST_BATCH];
    size_t batches, points;
    char name[64];
};

static void *view(bool single, void *array, size_t batch, const int64_t *extents, size_t rank) {
    const size_t bytes =
        (single ? sizeof(float) : sizeof(double)) * extents[0] * (rank > 1 ? extents[1] : 1);
    void *tensor;
    CALL(CREATE_TENSOR_WITH_DATA, (void *, void *, size_t, const int64_t *, size_t, int, void **),
         memory, (char *)array + batch * bytes, bytes, extents, rank, single ? FLOAT : DOUBLE,
         &tensor);
    return tensor;
}

static onnx_plan *open_graph(const char *path, size_t batch_size, bool single, workload *work) {
    onnx_plan *plan = calloc(1, sizeof *plan);
    if (!plan)
        workshop_fail("out of memory");
    const char *file = basename(path);
    snprintf(plan->name, sizeof plan->name, "%.*s, %zu", (int)strcspn(file, "."), file, batch_size);
    CALL(CREATE_SESSION, (void *, const char *, void *, void **), environment, path, options,
         &plan->session);
    plan->points = batch_size > POINTS ? batch_size : POINTS;
    plan->batches = plan->points / batch_size;
    const int64_t extents[] = {(int64_t)batch_size, (int64_t)work->inputs};
    for (size_t b = 0; b < plan->batches; b++) {
        plan->x[b] = view(single, single ? (void *)work->x32 : work->x, b, extents, 2);
        plan->y[b] = view(single, single ? (void *)work->y32 : work->y, b, extents, 1);
    }
    return plan;
}

onnx_plan *onnx_plan_create(const char *folder, bool single, double tolerance, workload *work) {
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/*.onnx", folder);
    glob_t graphs;
    if (glob(pattern, 0, NULL, &graphs) != 0 || graphs.gl_pathc > MOST_GRAPHS)
        workshop_fail("%s: expected 1 to %d graphs", pattern, MOST_GRAPHS);
    timing_job jobs[MOST_GRAPHS * BATCH_SIZES] = {0};
    const size_t count = graphs.gl_pathc * BATCH_SIZES;
    for (size_t j = 0; j < count; j++) {
        onnx_plan *plan = open_graph(graphs.gl_pathv[j / BATCH_SIZES],
                                     (size_t)LEAST_BATCH << j % BATCH_SIZES, single, work);
        const double error = workload_error(work, onnx_plan_run, plan);
        if (!(error <= tolerance))
            workshop_fail("ONNX Runtime, %s: wrong by %.1e of the range", plan->name, error);
        jobs[j] = (timing_job){.run = onnx_plan_run, .context = plan, .points = plan->points};
    }
    globfree(&graphs);
    timing_choose(jobs, count);
    for (size_t j = 1; j < count; j++)
        onnx_plan_destroy(jobs[j].context);
    return jobs->context;
}

void onnx_plan_run(void *context) {
    static const char *const input = "x", *const output = "y";
    onnx_plan *plan = context;
    for (size_t b = 0; b < plan->batches; b++)
        CALL(RUN,
             (void *, void *, const char *const *, void **, size_t, const char *const *, size_t,
              void **),
             plan->session, NULL, &input, &plan->x[b], 1, &output, 1, &plan->y[b]);
}

size_t onnx_plan_points(const onnx_plan *plan) {
    return plan->points;
}

const char *onnx_plan_name(const onnx_plan *plan) {
    return plan->name;
}

void onnx_plan_destroy(onnx_plan *plan) {
    if (!plan)
        return;
    for (size_t b = 0; b < plan->batches; b++) {
        release(RELEASE_VALUE, plan->x[b]);
        release(RELEASE_VALUE, plan->y[b]);
    }
    release(RELEASE_SESSION, plan->session);
    free(plan);
}
