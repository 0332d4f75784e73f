/* The one training loop: it runs an optimizer on a problem from given parameters, for single fits
   and for the search. It keeps no state of its own, so any number of runs may go on at once.

   An optimizer that `renews` gets two aids. On a long table it first warms up on a sample of the
   rows. And if there are validation rows, each stall restarts it from the family's renewal of the
   best parameters. */
#ifndef SUPN_TRAINER_DESCENT_DESCENT_H
#define SUPN_TRAINER_DESCENT_DESCENT_H

#include "cluster/checkpoint.h"
#include "descent/history.h"
#include "optimizers/optimizer.h"

typedef enum supn_stop {
    SUPN_STOP_ITERATIONS,
    SUPN_STOP_TIME,
    SUPN_STOP_CONVERGED, /* the optimizer finds no better step */
    SUPN_STOP_STALLED,   /* out of patience */
    SUPN_STOP_REQUESTED
} supn_stop;

/* How a run stands. The best iterate has the lowest validation error, or without validation rows
 * the lowest objective. While a ridge is being learnt the objective itself changes, and the best
 * iterate is the last. */
typedef struct supn_run {
    supn_record latest, best;
    supn_history history;
    supn_stop stop; /* why it ended, once it is over */
} supn_run;

typedef struct supn_schedule {
    const supn_optimizer *optimizer;
    const supn_backend *backend;
    size_t threads;    /* at least 1 */
    size_t iterations; /* at most */
    size_t patience;   /* iterations allowed for the best error to fall by 1 %; 0 for any number */
    double seconds;    /* 0 for no limit */
    /* If set, sees the start and each iteration, with the best parameters. True stops the run. */
    bool (*observe)(const supn_run *run, const double *best, void *context);
    void *context;
    supn_ranks *ranks;           /* those that divide the rows among them; or NULL */
    supn_checkpoint *checkpoint; /* to go on from and to save in; or NULL */

    /* Regularisation. If set, this ridge[P] takes the place of the problem's, and is learnt as the
     * run goes (evidence.h). It needs an optimizer that forms the normal matrix. */
    double *learnt_ridge;
    /* If this is set, the optimizer starts with the damping that it points to, unless that is 0,
       and leaves its last damping there. */
    double *damping;
} supn_schedule;

/* Runs a descent. parameters[P] hold the start, and on return the best iterate. */
supn_status supn_descend(const supn_problem *problem, const supn_schedule *schedule,
                         double *parameters, supn_run *run, supn_error *error);
/* Saves or loads how a run stands. */
void supn_run_transfer(supn_checkpoint *checkpoint, supn_run *run);
const char *supn_stop_name(supn_stop stop);

#endif
