/* The public exchanges between ranks, with threads as the ranks. */
#include "support.h"

#include <pthread.h>
#include <stdio.h>
#include <supn/communicator.h>

enum { RANKS = 3 };

typedef struct world {
    pthread_barrier_t barrier;
    const double *offered[RANKS];
} world;

typedef struct rank {
    world *all;
    supn_communicator communicator;
    double received;
    supn_status first, second;
    supn_error error;
} rank;

static int sum(double *values, size_t length, void *context) {
    const rank *self = context;
    self->all->offered[self->communicator.rank] = values;
    for (size_t i = 0; i < length; i++) {
        double total = 0;
        pthread_barrier_wait(&self->all->barrier);
        for (size_t r = 0; r < RANKS; r++)
            total += self->all->offered[r][i];
        pthread_barrier_wait(&self->all->barrier);
        values[i] = total;
    }
    return 0;
}

/* All ranks but 0 fail before the second agreement. */
static void *take_part(void *context) {
    rank *self = context;
    const size_t own = self->communicator.rank;
    self->received = supn_communicator_broadcast(&self->communicator, 2.5 + (double)own);
    self->first = supn_communicator_agree(&self->communicator, SUPN_OK, &self->error);
    snprintf(self->error.message, sizeof self->error.message, "no file %zu", own);
    self->second =
        supn_communicator_agree(&self->communicator, own ? SUPN_ERROR_FILE : SUPN_OK, &self->error);
    return NULL;
}

Test(communicator, ranks_share_a_value_and_the_first_failure) {
    world all;
    rank ranks[RANKS];
    pthread_t threads[RANKS];
    cr_assert_eq(pthread_barrier_init(&all.barrier, NULL, RANKS), 0);
    for (size_t r = 0; r < RANKS; r++) {
        ranks[r] = (rank){.all = &all, .communicator = {r, RANKS, sum, &ranks[r]}};
        cr_assert_eq(pthread_create(&threads[r], NULL, take_part, &ranks[r]), 0);
    }
    for (size_t r = 0; r < RANKS; r++) {
        pthread_join(threads[r], NULL);
        cr_expect(ranks[r].received == 2.5 && ranks[r].first == SUPN_OK);
        cr_expect_eq(ranks[r].second, SUPN_ERROR_FILE);
        cr_expect_str_eq(ranks[r].error.message, "rank 1: no file 1");
    }
    pthread_barrier_destroy(&all.barrier);
}

Test(communicator, a_single_process_keeps_its_own) {
    cr_expect_eq(supn_communicator_broadcast(NULL, 7), 7);
    cr_expect_eq(supn_communicator_agree(NULL, SUPN_ERROR_INPUT, NULL), SUPN_ERROR_INPUT);
}
