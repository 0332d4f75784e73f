/* BLAS and LAPACK, made safe with whichever build of OpenBLAS the process has loaded. The trainer
   includes this header in place of <cblas.h> and <lapacke.h>.

   A fit brings its own threads, and wants each call to stay on the thread that makes it.
   - The OpenMP build follows omp_set_num_threads, which belongs to the calling thread.
   - The pthread build has one thread count for the whole process, which is held at 1 during fits.
   - The serial build, unless it was built with locking, may hand one work buffer to two threads,
     and so give wrong numbers. Its calls take turns. */
#ifndef SUPN_TRAINER_KERNELS_BLAS_H
#define SUPN_TRAINER_KERNELS_BLAS_H

#include <cblas.h>
#include <lapacke.h>

/* These enclose a fit. Fits may overlap, and the last to end restores the caller's thread count. */
void supn_blas_begin(void);
void supn_blas_end(void);

/* Lets OpenBLAS share out this thread's calls among that many threads of its own, within a fit.
   The pthread build does so only while no other fit runs. Give the result to the second function to
   end the loan. */
int supn_blas_threads_lend(int count);
void supn_blas_threads_restore(int previous);

/* These enclose a call, and do nothing unless calls must take turns. The second returns `info`. */
void supn_blas_turn_take(void);
lapack_int supn_blas_turn_end(lapack_int info);

#define SUPN_BLAS_IN_TURN(call) (supn_blas_turn_take(), call, (void)supn_blas_turn_end(0))
#define SUPN_LAPACK_IN_TURN(call) supn_blas_turn_end((supn_blas_turn_take(), call))

/* Every routine that the trainer calls is listed here, and a test checks that. Those on vectors
   alone use no work buffer, and need no turn: cblas_daxpy, cblas_dcopy, cblas_ddot, cblas_dnrm2. */
#define cblas_dgemm(...) SUPN_BLAS_IN_TURN(cblas_dgemm(__VA_ARGS__))
#define cblas_dgemv(...) SUPN_BLAS_IN_TURN(cblas_dgemv(__VA_ARGS__))
#define cblas_dger(...) SUPN_BLAS_IN_TURN(cblas_dger(__VA_ARGS__))
#define cblas_dsyrk(...) SUPN_BLAS_IN_TURN(cblas_dsyrk(__VA_ARGS__))
#define cblas_dtrsm(...) SUPN_BLAS_IN_TURN(cblas_dtrsm(__VA_ARGS__))
#define cblas_dtrsv(...) SUPN_BLAS_IN_TURN(cblas_dtrsv(__VA_ARGS__))
#define LAPACKE_dgelsy_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dgelsy_work(__VA_ARGS__))
#define LAPACKE_dpbtrf_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dpbtrf_work(__VA_ARGS__))
#define LAPACKE_dpbtrs_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dpbtrs_work(__VA_ARGS__))
#define LAPACKE_dposv_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dposv_work(__VA_ARGS__))
#define LAPACKE_dpotrf_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dpotrf_work(__VA_ARGS__))
#define LAPACKE_dpotri_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dpotri_work(__VA_ARGS__))
#define LAPACKE_dsygv_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dsygv_work(__VA_ARGS__))
#define LAPACKE_dtpqrt_work(...) SUPN_LAPACK_IN_TURN(LAPACKE_dtpqrt_work(__VA_ARGS__))

#endif
