#include "contenders.h"

#include "text.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static void call_batch(entry_point entry, workload *work) {
    ((void (*)(size_t, const double *, double *))entry)(POINTS, work->x, work->y);
}

static void call_points(entry_point entry, workload *work) {
    for (size_t p = 0; p < POINTS; p++)
        ((void (*)(const double *, double *))entry)(work->x + p * work->inputs, &work->y[p]);
}

static void call_batch32(entry_point entry, workload *work) {
    ((void (*)(size_t, const float *, float *))entry)(POINTS, work->x32, work->y32);
}

static void call_jacobians(entry_point entry, workload *work) {
    ((void (*)(size_t, const double *, double *, double *))entry)(POINTS, work->x, work->y,
                                                                  work->dydx);
}

static void call_point_jacobians(entry_point entry, workload *work) {
    for (size_t p = 0; p < POINTS; p++)
        ((void (*)(const double *, double *, double *))entry)(
            work->x + p * work->inputs, &work->y[p], work->dydx + p * work->inputs);
}

#ifdef __x86_64__ /* left alone, GCC passes over the widest vectors on several processors */
#define NATIVE " -march=native -mprefer-vector-width=512"
#else
#define NATIVE " -mcpu=native"
#endif

/* Linking with -Ofast would make the whole process flush subnormals, so it is a step apart. */
#define BASELINE(file, flags, libraries)                                                           \
    "$CC " flags " -fopenmp-simd -fPIC -include ../macros.h -c \"$BASELINES/" file "\" -o model.o" \
    " && $CC -shared model.o -o model.so " libraries
#define PLAIN_O2 "$CC -O2 -fPIC -shared model.c -o model.so"
#define OBJECT "$CC -shared model.o -o model.so"
#define VALUES "--derivatives 0 "
#define BATCH "model_eval_batch", call_batch
#define POINT "model_eval", call_points
#define EXACT .tolerance = 1e-12

const contender contenders[] = {
    {"plain C, one point", ROLE_POINT_BASELINE, NULL, BASELINE("plain.c", "-O2", "-lm"), POINT,
     EXACT},
    {"-Ofast C", ROLE_BATCH_BASELINE, NULL, BASELINE("blocked.c", "-Ofast" NATIVE, "-lm"), BATCH,
     EXACT},
    {"-Ofast C, tiled by hand", ROLE_BATCH_BASELINE, NULL,
     BASELINE("blocked.c", "-Ofast -DTILED" NATIVE, "-lm"), BATCH, EXACT},
    {"OpenBLAS + SLEEF", ROLE_BATCH_BASELINE, NULL,
     BASELINE("blas.c", "-Ofast $(pkg-config --cflags openblas sleef)" NATIVE,
              "$(pkg-config --libs openblas sleef)"),
     BATCH, EXACT},
    {"one FMA a weight, at peak", ROLE_PEAK, NULL, BASELINE("peak.c", "-O3" NATIVE, ""),
     "multiply_adds", .call = call_batch},
    {"C, batch", ROLE_BATCH, VALUES "--emit c", PLAIN_O2, BATCH, EXACT},
    {"C by Clang, batch", ROLE_BATCH, VALUES "--emit c", "CC=clang; " PLAIN_O2, BATCH, EXACT},
    {"object, batch", ROLE_BATCH, VALUES "--emit obj", OBJECT, BATCH, EXACT},
    {"C, one point", ROLE_POINT, VALUES "--emit c", PLAIN_O2, POINT, EXACT},
    {"object, one point", ROLE_POINT, VALUES "--emit obj", OBJECT, POINT, EXACT},
    {"Clenshaw", ROLE_VARIANT, VALUES "--emit obj --scheme clenshaw", OBJECT, BATCH, EXACT,
     "object, batch"},
    {"f32", ROLE_VARIANT, VALUES "--emit obj --precision f32", OBJECT, "model_eval_batch",
     call_batch32, .tolerance = 1e-4, "object, batch"},
    {"tolerance 1e-6", ROLE_VARIANT, VALUES "--emit obj --tolerance 1e-6", OBJECT, BATCH,
     .tolerance = 1e-6, "object, batch"},
    {"Jacobian, batch", ROLE_VARIANT, "--emit obj", OBJECT, "model_jacobian_batch", call_jacobians,
     EXACT, "object, batch"},
    {"Jacobian, one point", ROLE_VARIANT, "--emit obj", OBJECT, "model_jacobian",
     call_point_jacobians, EXACT, "object, one point"},
    {"bare Clenshaw", ROLE_BATCH_BASELINE, NULL,
     BASELINE("clenshaw.c", "-O3 -ffp-contract=fast" NATIVE, ""), BATCH, .tolerance = 1e-10,
     .constructive = true},
    {"constructive, C", ROLE_BATCH, VALUES "--emit c", PLAIN_O2, BATCH, EXACT,
     .constructive = true},
    {"constructive, object", ROLE_BATCH, VALUES "--emit obj", OBJECT, BATCH, EXACT,
     .constructive = true},
};
const size_t contender_count = SUPN_LENGTH(contenders);
_Static_assert(SUPN_LENGTH(contenders) <= MOST_CONTENDERS, "raise MOST_CONTENDERS");

supn_status contender_load(const contender *who, void **library, entry_point *entry,
                           supn_error *error) {
    *library = NULL;
    char folder[] = "./XXXXXX";
    if (!mkdtemp(folder) || setenv("CC", "gcc", 0) || setenv("SUPN", SUPN_PROGRAM, 0) ||
        setenv("BASELINES", SOURCE_DIR "/bench/evaluation/baselines", 1))
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "cannot make a folder to build in");
    supn_text command = {0}, path = {0};
    supn_text_printf(&command, "cd %s && ", folder);
    if (who->flags)
        supn_text_printf(
            &command, "{ \"$SUPN\" compile ../model.json -o . %s >log 2>&1 || ! cat log >&2; } && ",
            who->flags);
    supn_text_puts(&command, who->build);
    supn_text_printf(&path, "%s/model.so", folder);
    supn_status status = SUPN_OK;
    if (command.failed || path.failed)
        status = SUPN_FAIL_MEMORY(error);
    else if (system(command.data) != 0)
        status = SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE, "this failed: %s", command.data);
    else {
        *library = dlopen(path.data, RTLD_NOW | RTLD_LOCAL);
        void *symbol = *library ? dlsym(*library, who->entry) : NULL;
        memcpy(entry, &symbol, sizeof symbol);
        if (!symbol)
            status = SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE, "%s", dlerror());
    }
    free(command.data);
    free(path.data);
    return status;
}
