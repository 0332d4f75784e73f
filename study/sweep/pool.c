/* Deals a sweep's remaining fits to threads. They are plain threads, so that no fit finds itself
   inside an OpenMP team that is not its own. */
#include "status.h"

#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <supn/sweep.h>

typedef struct pool {
    supn_sweep *sweep;
    int (*progress)(size_t done, size_t total, void *context);
    void *context;
    pthread_mutex_t lock; /* over the sweep's results, `progress`, and all below */
    size_t next, done;
    bool stopped;
    supn_status status;
    supn_error *error;
} pool;

static int should_stop(const supn_fit_progress *unused, void *context) {
    (void)unused;
    pool *self = context;
    pthread_mutex_lock(&self->lock);
    if (self->progress && !self->stopped)
        self->stopped =
            self->progress(self->done, supn_sweep_fit_count(self->sweep), self->context) != 0;
    const bool stopped = self->stopped;
    pthread_mutex_unlock(&self->lock);
    return stopped;
}

static bool take(pool *self, size_t *fit) {
    const size_t total = supn_sweep_fit_count(self->sweep);
    pthread_mutex_lock(&self->lock);
    while (self->next < total && supn_sweep_result(self->sweep, self->next))
        self->next++;
    *fit = self->next++;
    pthread_mutex_unlock(&self->lock);
    return *fit < total;
}

static void *work(void *context) {
    pool *self = context;
    for (size_t fit; !should_stop(NULL, self) && take(self, &fit);) {
        supn_sweep_outcome outcome;
        supn_error error;
        supn_status status =
            supn_sweep_measure(self->sweep, fit, should_stop, self, &outcome, &error);
        pthread_mutex_lock(&self->lock);
        if (status == SUPN_OK && !self->stopped) {
            status = supn_sweep_record(self->sweep, fit, &outcome, &error);
            self->done += status == SUPN_OK;
            self->stopped = status != SUPN_OK; /* further work would be lost too */
        }
        if (status != SUPN_OK && self->status == SUPN_OK)
            self->status = SUPN_FAIL(self->error, status, "%s", error.message);
        pthread_mutex_unlock(&self->lock);
    }
    return NULL;
}

supn_status supn_sweep_run(supn_sweep *sweep, size_t threads,
                           int (*progress)(size_t done, size_t total, void *context), void *context,
                           supn_error *error) {
    pool self = {.sweep = sweep,
                 .progress = progress,
                 .context = context,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .error = error};
    const size_t total = supn_sweep_fit_count(sweep);
    for (size_t fit = 0; fit < total; fit++)
        self.done += supn_sweep_result(sweep, fit) != NULL;
    threads = threads ? threads : (size_t)omp_get_max_threads();
    threads = threads < total - self.done ? threads : total - self.done;
    pthread_t *others = calloc(threads + 1, sizeof *others);
    if (!others)
        return SUPN_FAIL_MEMORY(error);
    size_t started = 0; /* if the system grants fewer threads, those do all the fits */
    while (started + 1 < threads && pthread_create(&others[started], NULL, work, &self) == 0)
        started++;
    work(&self);
    while (started > 0)
        pthread_join(others[--started], NULL);
    pthread_mutex_destroy(&self.lock);
    free(others);
    return self.status;
}
