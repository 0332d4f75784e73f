/* cuBLAS's options, which cuSOLVER shares. */
#ifndef SUPN_TESTS_CUDA_OPERANDS_H
#define SUPN_TESTS_CUDA_OPERANDS_H

#include "rules.h"

#include <cublas_v2.h>

static inline bool is_operation(cublasOperation_t operation) {
    return operation == CUBLAS_OP_N || operation == CUBLAS_OP_T || operation == CUBLAS_OP_C;
}

static inline bool is_triangle(cublasFillMode_t fill) {
    return fill == CUBLAS_FILL_MODE_LOWER || fill == CUBLAS_FILL_MODE_UPPER;
}

static inline stand_in_read triangle(cublasFillMode_t fill) {
    return fill == CUBLAS_FILL_MODE_LOWER ? READ_LOWER : READ_UPPER;
}

#endif
