/* treeweave, through the C interface in its wheel, so that no call passes through Python. */
#ifndef SUPN_BENCH_PEER_H
#define SUPN_BENCH_PEER_H

#include "problem.h"

/* Loads the library; NULL if it is not installed. */
const char *peer_version(void);
const char *peer_kernels(void);

/* The fastest of its settings that meet the problem's tolerance. */
evaluator peer_tune(problem *p, bool sorted);
void peer_free(const evaluator *e);

#endif
