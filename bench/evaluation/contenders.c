#include "contenders.h"

static void call_batch(void *context) {
    const entrant *e = context;
    ((void (*)(size_t, const double *, double *))e->entry)(POINTS, e->work->x, e->work->y);
}

static void call_points(void *context) {
    const entrant e = *(entrant *)context;
    const size_t inputs = e.work->inputs;
    for (size_t p = 0; p < POINTS; p++)
        ((void (*)(const double *, double *))e.entry)(e.work->x + p * inputs, &e.work->y[p]);
}

static void call_batch32(void *context) {
    const entrant *e = context;
    ((void (*)(size_t, const float *, float *))e->entry)(POINTS, e->work->x32, e->work->y32);
}

static void call_jacobians(void *context) {
    const entrant *e = context;
    ((void (*)(size_t, const double *, double *, double *))e->entry)(POINTS, e->work->x, e->work->y,
                                                                     e->work->dydx);
}

static void call_point_jacobians(void *context) {
    const entrant e = *(entrant *)context;
    const size_t inputs = e.work->inputs;
    for (size_t p = 0; p < POINTS; p++)
        ((void (*)(const double *, double *, double *))e.entry)(
            e.work->x + p * inputs, &e.work->y[p], e.work->dydx + p * inputs);
}

static void call_onnx(void *context) {
    onnx_plan_run(((entrant *)context)->plan);
}

/* Linking with -Ofast would make the whole process flush subnormals, so it is a step apart. */
#define ASSEMBLE " -fPIC -S -o model.s && $CC -shared model.s -o model.so "
#define BASELINE(file, flags, libraries)                                                           \
    NULL, "$CC " flags " -fopenmp-simd -include ../macros.h "                                      \
          "\"$BENCH/evaluation/baselines/" file "\"" ASSEMBLE libraries
#define GRAPH(real)                                                                                \
    NULL, "\"$SUPN_PEERS/bin/python\" \"$BENCH/peers/onnx_graphs.py\" ../model.json " real, NULL,  \
        call_onnx
#define C(flags) "--derivatives 0 --emit c " flags, "$CC -O2 $GENERATED_CFLAGS model.c" ASSEMBLE
#define OBJECT(flags) "--emit obj $OBJECT_FLAGS " flags, WORKSHOP_LINK_OBJECT
#define VALUES "--derivatives 0 "
#define BATCH "model_eval_batch", call_batch
#define POINT "model_eval", call_points
#define EXACT 1e-12

const contender contenders[CONTENDER_COUNT] = {
    [C_BATCH] = {"C, batch", C(""), BATCH, EXACT, QUICK | COUNTED | ANY_MODEL},
    [C_POINT] = {"C, one point", C(""), POINT, EXACT, QUICK | ANY_MODEL},
    [C_SINGLE] = {"C, `f32`", C("--precision f32"), "model_eval_batch", call_batch32, 1e-4,
                  QUICK | SINGLE},
    [PLAIN_C] = {"plain C, one point", BASELINE("plain.c", "-O2", "-lm"), POINT, EXACT, QUICK},
    [FAST_C] = {"`-Ofast` C", BASELINE("blocked.c", "-Ofast $NATIVE_CFLAGS", "-lm"), BATCH, EXACT,
                QUICK},
    [TILED_C] = {"`-Ofast` C, tiled by hand",
                 BASELINE("blocked.c", "-Ofast -DTILED $NATIVE_CFLAGS", "-lm"), BATCH, EXACT, 0},
    [BLAS] = {"OpenBLAS + SLEEF",
              BASELINE("blas.c", "-Ofast $NATIVE_CFLAGS $(pkg-config --cflags openblas sleef)",
                       "$(pkg-config --libs openblas sleef)"),
              BATCH, EXACT, QUICK},
    [ONNX] = {"ONNX Runtime", GRAPH("float64"), EXACT, GRAPHS},
    [ONNX_SINGLE] = {"ONNX Runtime, float32", GRAPH("float32"), 1e-4, QUICK | GRAPHS | SINGLE},
    [PEAK] = {"one FMA a weight, at peak", BASELINE("peak.c", "-O3 $NATIVE_CFLAGS", ""),
              "multiply_adds", call_batch, 0, QUICK | COUNTED},
    [CLANG_BATCH] = {"C by Clang, batch", VALUES "--emit c", "CC=clang && " WORKSHOP_LINK_C, BATCH,
                     EXACT, 0},
    [OBJECT_BATCH] = {"object, batch", OBJECT(VALUES), BATCH, EXACT, ANY_MODEL},
    [OBJECT_POINT] = {"object, one point", OBJECT(VALUES), POINT, EXACT, ANY_MODEL},
    [CLENSHAW] = {"object, `--scheme clenshaw`", OBJECT(VALUES "--scheme clenshaw"), BATCH, EXACT,
                  0},
    [TOLERANT] = {"object, `--tolerance 1e-6`", OBJECT(VALUES "--tolerance 1e-6"), BATCH, 1e-6, 0},
    [TOLERANT_DENSE] = {"the same with `--scheme basis`",
                        OBJECT(VALUES "--tolerance 1e-6 --scheme basis"), BATCH, 1e-6, 0},
    [JACOBIAN_BATCH] = {"object, Jacobian, batch", OBJECT(""), "model_jacobian_batch",
                        call_jacobians, EXACT, 0},
    [JACOBIAN_POINT] = {"object, Jacobian, one point", OBJECT(""), "model_jacobian",
                        call_point_jacobians, EXACT, 0},
    [BARE_POLYNOMIAL] = {"bare polynomial",
                         BASELINE("clenshaw.c", "-O3 -ffp-contract=fast $NATIVE_CFLAGS", ""), BATCH,
                         1e-10, CONSTRUCTIVE},
    [CONSTRUCTIVE_C] = {"constructive SUPN, C", C(""), BATCH, EXACT, CONSTRUCTIVE},
    [CONSTRUCTIVE_OBJECT] = {"constructive SUPN, object", OBJECT(VALUES), BATCH, EXACT,
                             CONSTRUCTIVE},
};
