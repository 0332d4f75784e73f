/* Ranks as threads of one process, for placements that one machine's launcher cannot make. */
#include "cluster/ranks.h"

#include "support.h"

#include <pthread.h>

enum { RANKS = 5 };

typedef struct member {
    size_t rank, place;
    supn_status status;
} member;

static pthread_barrier_t barrier;
static const double *offered[RANKS];

static int sum(double *values, size_t length, void *context) {
    double total[RANKS] = {0};
    if (length > RANKS)
        return 1;
    offered[((member *)context)->rank] = values;
    pthread_barrier_wait(&barrier);
    for (size_t rank = 0; rank < RANKS; rank++)
        for (size_t i = 0; i < length; i++)
            total[i] += offered[rank][i];
    pthread_barrier_wait(&barrier);
    for (size_t i = 0; i < length; i++)
        values[i] = total[i];
    return 0;
}

/* The ranks alternate between two machines. */
static void *take_place(void *context) {
    member *self = context;
    supn_ranks ranks;
    supn_ranks_start(&(supn_communicator){self->rank, RANKS, sum, self}, &ranks);
    self->status = supn_ranks_place(&ranks, self->rank % 2 ? UINT64_MAX : 0, &self->place, NULL);
    return NULL;
}

Test(ranks, count_their_places_on_each_machine) {
    pthread_t threads[RANKS];
    member members[RANKS];
    pthread_barrier_init(&barrier, NULL, RANKS);
    for (size_t rank = 0; rank < RANKS; rank++) {
        members[rank] = (member){.rank = rank};
        cr_assert_eq(pthread_create(&threads[rank], NULL, take_place, &members[rank]), 0);
    }
    for (size_t rank = 0; rank < RANKS; rank++) {
        pthread_join(threads[rank], NULL);
        cr_expect(members[rank].status == SUPN_OK && members[rank].place == rank / 2, "%zu", rank);
    }
}
