/* cuBLAS on the host's BLAS: column-major, with scalars on the host and positive strides. */
#include "operands.h"

#include <cblas.h>

#define INVALID CUBLAS_STATUS_INVALID_VALUE
#define WITH(handle)                                                                               \
    ENTER_OR_FAIL(CUBLAS_STATUS_EXECUTION_FAILED);                                                 \
    REQUIRE(stand_in_handle_is_current(handle), CUBLAS_STATUS_NOT_INITIALIZED);                    \
    if (stand_in_current()->faulted)                                                               \
    return CUBLAS_STATUS_EXECUTION_FAILED
#define VECTOR(name, length, stride, read) MATRIX(name, 1, length, stride, read, INVALID)

static enum CBLAS_TRANSPOSE transposed(cublasOperation_t operation) {
    return operation == CUBLAS_OP_N ? CblasNoTrans : CblasTrans;
}

static enum CBLAS_UPLO half(cublasFillMode_t fill) {
    return fill == CUBLAS_FILL_MODE_LOWER ? CblasLower : CblasUpper;
}

cublasStatus_t cublasCreate(cublasHandle_t *handle) {
    ENTER_OR_FAIL(CUBLAS_STATUS_ALLOC_FAILED);
    REQUIRE(stand_in_current(), CUBLAS_STATUS_NOT_INITIALIZED);
    *handle = stand_in_handle_create();
    return *handle ? CUBLAS_STATUS_SUCCESS : CUBLAS_STATUS_ALLOC_FAILED;
}

cublasStatus_t cublasDestroy(cublasHandle_t handle) {
    ENTER;
    REQUIRE(stand_in_handle_is_current(handle), CUBLAS_STATUS_NOT_INITIALIZED);
    stand_in_handle_destroy(handle);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDdot(cublasHandle_t handle, int n, const double *x, int incx, const double *y,
                          int incy, double *result) {
    WITH(handle);
    VECTOR(x, n, incx, READ_ALL);
    VECTOR(y, n, incy, READ_ALL);
    const double sum = cblas_ddot(n, host_x, incx, host_y, incy);
    stand_in_download(result, &sum, sizeof sum);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDgemv(cublasHandle_t handle, cublasOperation_t trans, int m, int n,
                           const double *alpha, const double *A, int lda, const double *x, int incx,
                           const double *beta, double *y, int incy) {
    WITH(handle);
    REQUIRE(is_operation(trans) && alpha && beta, INVALID);
    const int inputs = trans == CUBLAS_OP_N ? n : m, outputs = trans == CUBLAS_OP_N ? m : n;
    MATRIX(A, m, n, lda, READ_ALL, INVALID);
    VECTOR(x, inputs, incx, READ_ALL);
    VECTOR(y, outputs, incy, *beta == 0 ? READ_NONE : READ_ALL);
    /* Some versions of OpenBLAS multiply what was there by a beta of 0. */
    for (int k = 0; *beta == 0 && inputs > 0 && k < outputs; k++)
        host_y[(size_t)k * incy] = 0;
    cblas_dgemv(CblasColMajor, transposed(trans), m, n, *alpha, host_A, lda, host_x, incx, *beta,
                host_y, incy);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDtrsv(cublasHandle_t handle, cublasFillMode_t uplo, cublasOperation_t trans,
                           cublasDiagType_t diag, int n, const double *A, int lda, double *x,
                           int incx) {
    WITH(handle);
    REQUIRE(is_triangle(uplo) && is_operation(trans), INVALID);
    REQUIRE(diag == CUBLAS_DIAG_NON_UNIT, CUBLAS_STATUS_NOT_SUPPORTED);
    MATRIX(A, n, n, lda, triangle(uplo), INVALID);
    VECTOR(x, n, incx, READ_ALL);
    cblas_dtrsv(CblasColMajor, half(uplo), transposed(trans), CblasNonUnit, n, host_A, lda, host_x,
                incx);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDgemm(cublasHandle_t handle, cublasOperation_t transa,
                           cublasOperation_t transb, int m, int n, int k, const double *alpha,
                           const double *A, int lda, const double *B, int ldb, const double *beta,
                           double *C, int ldc) {
    WITH(handle);
    REQUIRE(is_operation(transa) && is_operation(transb) && alpha && beta, INVALID);
    const bool plain_a = transa == CUBLAS_OP_N, plain_b = transb == CUBLAS_OP_N;
    MATRIX(A, plain_a ? m : k, plain_a ? k : m, lda, READ_ALL, INVALID);
    MATRIX(B, plain_b ? k : n, plain_b ? n : k, ldb, READ_ALL, INVALID);
    MATRIX(C, m, n, ldc, *beta == 0 ? READ_NONE : READ_ALL, INVALID);
    REQUIRE(C != A && C != B, INVALID);
    cblas_dgemm(CblasColMajor, transposed(transa), transposed(transb), m, n, k, *alpha, host_A, lda,
                host_B, ldb, *beta, host_C, ldc);
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDsyrk(cublasHandle_t handle, cublasFillMode_t uplo, cublasOperation_t trans,
                           int n, int k, const double *alpha, const double *A, int lda,
                           const double *beta, double *C, int ldc) {
    WITH(handle);
    REQUIRE(is_triangle(uplo) && is_operation(trans) && alpha && beta, INVALID);
    const bool plain = trans == CUBLAS_OP_N;
    MATRIX(A, plain ? n : k, plain ? k : n, lda, READ_ALL, INVALID);
    MATRIX(C, n, n, ldc, *beta == 0 ? READ_NONE : triangle(uplo), INVALID);
    REQUIRE(C != A, INVALID);
    cblas_dsyrk(CblasColMajor, half(uplo), transposed(trans), n, k, *alpha, host_A, lda, *beta,
                host_C, ldc);
    return CUBLAS_STATUS_SUCCESS;
}
