/* The evaluators that race, and how each is built and called. */
#ifndef SUPN_BENCH_CONTENDERS_H
#define SUPN_BENCH_CONTENDERS_H

#include "onnx.h"
#include "workshop.h"

typedef enum contender_id {
    C_BATCH,
    C_POINT,
    C_SINGLE,
    PLAIN_C,
    FAST_C,
    TILED_C,
    BLAS,
    ONNX,
    ONNX_SINGLE,
    PEAK,
    CLANG_BATCH,
    OBJECT_BATCH,
    OBJECT_POINT,
    CLENSHAW,
    TOLERANT,
    TOLERANT_DENSE,
    JACOBIAN_BATCH,
    JACOBIAN_POINT,
    BARE_POLYNOMIAL,
    CONSTRUCTIVE_C,
    CONSTRUCTIVE_OBJECT,
    CONTENDER_COUNT
} contender_id;

/* A contender, built for one workload. */
typedef struct entrant {
    workload *work;
    workshop_folder folder;
    workshop_function entry;
    onnx_plan *plan;
} entrant;

enum {
    QUICK = 1,        /* runs under --quick too */
    CONSTRUCTIVE = 2, /* races on the constructive shapes, and not on the others */
    COUNTED = 4,      /* its build leaves model.s, in which operations are counted */
    SINGLE = 8,       /* works in single precision */
    GRAPHS = 16,      /* its build makes graphs for ONNX Runtime, and not model.so */
    ANY_MODEL = 32    /* races on the other shapes too, which need not be SUPNs */
};

typedef struct contender {
    const char *label;
    const char *flags, *build; /* for workshop_build */
    const char *entry;
    void (*call)(void *entrant); /* evaluates every point */
    double tolerance;            /* of the output's range; 0 if it computes nothing to check */
    unsigned traits;
} contender;

extern const contender contenders[CONTENDER_COUNT];

#endif
