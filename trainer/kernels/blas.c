#include "kernels/blas.h"

#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

/* OpenBLAS's state belongs to the whole process, so the state that guards it must be global too. */
static struct {
    pthread_once_t asked;
    bool takes_turns;
    pthread_mutex_t lock; /* held over a call of the serial build, or over the counts below */
    size_t fits;          /* that are running */
    int callers_threads;  /* the pthread build's count before the first of them */
} blas = {.asked = PTHREAD_ONCE_INIT, .lock = PTHREAD_MUTEX_INITIALIZER};

/* An older OpenBLAS does not say whether it locks, and is taken not to. */
static void ask_about_locking(void) {
    blas.takes_turns = openblas_get_parallel() == OPENBLAS_SEQUENTIAL &&
                       !strstr(openblas_get_config(), "USE_LOCKING");
}

void supn_blas_turn_take(void) {
    pthread_once(&blas.asked, ask_about_locking);
    if (blas.takes_turns)
        pthread_mutex_lock(&blas.lock);
}

lapack_int supn_blas_turn_end(lapack_int info) {
    if (blas.takes_turns)
        pthread_mutex_unlock(&blas.lock);
    return info;
}

void supn_blas_begin(void) {
    if (openblas_get_parallel() != OPENBLAS_THREAD)
        return;
    pthread_mutex_lock(&blas.lock);
    if (blas.fits++ == 0)
        blas.callers_threads = openblas_get_num_threads();
    openblas_set_num_threads(1);
    pthread_mutex_unlock(&blas.lock);
}

void supn_blas_end(void) {
    if (openblas_get_parallel() != OPENBLAS_THREAD)
        return;
    pthread_mutex_lock(&blas.lock);
    if (--blas.fits == 0)
        openblas_set_num_threads(blas.callers_threads);
    pthread_mutex_unlock(&blas.lock);
}

static void set_threads_of_lone_fit(int count) {
    if (openblas_get_parallel() != OPENBLAS_THREAD)
        return;
    pthread_mutex_lock(&blas.lock);
    if (blas.fits == 1)
        openblas_set_num_threads(count);
    pthread_mutex_unlock(&blas.lock);
}

int supn_blas_threads_lend(int count) {
    const int previous = omp_get_max_threads();
    omp_set_num_threads(count);
    set_threads_of_lone_fit(count);
    return previous;
}

void supn_blas_threads_restore(int previous) {
    set_threads_of_lone_fit(1);
    omp_set_num_threads(previous);
}
