/* ONNX Runtime on one thread, through its C interface, so that no call passes through Python. */
#ifndef SUPN_BENCH_ONNX_H
#define SUPN_BENCH_ONNX_H

#include "workload.h"

/* Loads the library; NULL if it is not installed. */
const char *onnx_version(void);

typedef struct onnx_plan onnx_plan;

/* Tries every graph in the folder at every batch size, and keeps the fastest. Ends the program if
   one of them is wrong by more than `tolerance`. */
onnx_plan *onnx_plan_create(const char *folder, bool single, double tolerance, workload *work);
/* Evaluates every point into y, or for single precision y32. */
void onnx_plan_run(void *plan);
/* How many points a run takes: more than POINTS, if its batch is longer. */
size_t onnx_plan_points(const onnx_plan *plan);
/* The graph and the batch size. */
const char *onnx_plan_name(const onnx_plan *plan);
void onnx_plan_destroy(onnx_plan *plan);

#endif
