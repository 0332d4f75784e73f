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

const contender contenders[] = {
    {"plain C, one point", ROLE_POINT_BASELINE, NULL, BASELINE("plain.c", "-O2", "-lm"),
     "model_eval", call_points, 1e-12},
    {"-Ofast C", ROLE_BATCH_BASELINE, NULL, BASELINE("blocked.c", "-Ofast" NATIVE, "-lm"),
     "model_eval_batch", call_batch, 1e-12},
    {"-Ofast C, tiled by hand", ROLE_BATCH_BASELINE, NULL,
     BASELINE("blocked.c", "-Ofast -DTILED" NATIVE, "-lm"), "model_eval_batch", call_batch, 1e-12},
    {"OpenBLAS + SLEEF", ROLE_BATCH_BASELINE, NULL,
     BASELINE("blas.c", "-Ofast $(pkg-config --cflags openblas sleef)" NATIVE,
              "$(pkg-config --libs openblas sleef)"),
     "model_eval_batch", call_batch, 1e-12},
    {"one FMA a weight, at peak", ROLE_PEAK, NULL, BASELINE("peak.c", "-O3" NATIVE, ""),
     "multiply_adds", call_batch, 0},
    {"supn, batch", ROLE_BATCH, "--emit c", PLAIN_O2, "model_eval_batch", call_batch, 1e-12},
    {"supn, one point", ROLE_POINT, "--emit c", PLAIN_O2, "model_eval", call_points, 1e-12},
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
