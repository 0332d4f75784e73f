#include "cluster/ranks.h"

#include <stdlib.h>

/* The fields of a roll call, which are summed over the ranks. Each rank brings a tag x. The n tags
   are all equal exactly if n sum(x^2) = sum(x)^2, and they are small enough for that test to be
   exact. */
enum { FAILURES, TAG, TAG_SQUARED, SCALAR, ROLL_LENGTH };
enum { TAG_RANGE = 1021, PARTING_TAG = TAG_RANGE };

supn_ranks *supn_ranks_start(const supn_communicator *communicator, supn_ranks *ranks) {
    if (!communicator || communicator->count < 2)
        return NULL;
    *ranks = (supn_ranks){.communicator = *communicator};
    return ranks;
}

static bool exchange(supn_ranks *ranks, double *values, size_t length) {
    const supn_communicator *communicator = &ranks->communicator;
    if (ranks->status == SUPN_OK && communicator->sum(values, length, communicator->context) != 0)
        ranks->status = SUPN_FAIL(&ranks->error, SUPN_ERROR_UNAVAILABLE,
                                  "rank %zu has lost touch with the others", communicator->rank);
    return ranks->status == SUPN_OK;
}

/* The first rank that has failed sends its message to the others, as one number for each byte. */
static void broadcast_failure(supn_ranks *ranks, supn_status mine, const supn_error *error) {
    enum { LENGTH = sizeof error->message };
    const size_t rank = ranks->communicator.rank;
    size_t teller = 0;
    for (;; teller++) {
        double failed = teller == rank && mine != SUPN_OK;
        if (!exchange(ranks, &failed, 1) || failed > 0)
            break;
    }
    double told[LENGTH + 1] = {[LENGTH] = teller == rank ? mine : 0};
    for (size_t i = 0; teller == rank && error && i + 1 < LENGTH && error->message[i]; i++)
        told[i] = (unsigned char)error->message[i];
    if (!exchange(ranks, told, LENGTH + 1))
        return;
    for (size_t i = 0; i < LENGTH; i++)
        ranks->error.message[i] = (char)(unsigned char)told[i];
    if (teller > 0)
        supn_error_prefix(&ranks->error, "rank %zu: ", teller);
    ranks->status = (supn_status)told[LENGTH];
}

static void call_roll(supn_ranks *ranks, supn_status mine, const supn_error *error, double tag,
                      double *scalar) {
    double roll[ROLL_LENGTH] = {mine != SUPN_OK, tag, tag * tag, scalar ? *scalar : 0};
    if (!exchange(ranks, roll, ROLL_LENGTH))
        return;
    if (roll[FAILURES] > 0)
        broadcast_failure(ranks, mine, error);
    else if ((double)ranks->communicator.count * roll[TAG_SQUARED] != roll[TAG] * roll[TAG])
        ranks->status = SUPN_FAIL(&ranks->error, SUPN_ERROR_INTERNAL,
                                  "the ranks have fallen out of step; they need the same program "
                                  "and the same kind of processor");
    else if (scalar)
        *scalar = roll[SCALAR];
}

static supn_status outcome(const supn_ranks *ranks, supn_error *error) {
    if (ranks->status == SUPN_OK)
        return SUPN_OK;
    return SUPN_FAIL(error, ranks->status, "%s", ranks->error.message);
}

supn_status supn_ranks_agree(supn_ranks *ranks, supn_status status, supn_error *error) {
    if (!ranks)
        return status;
    call_roll(ranks, status, error, PARTING_TAG, NULL);
    return outcome(ranks, error);
}

supn_status supn_ranks_sum(supn_ranks *ranks, double *scalar, double *vector, size_t length,
                           supn_error *error) {
    if (!ranks)
        return SUPN_OK;
    call_roll(ranks, SUPN_OK, NULL, (double)(length % TAG_RANGE), scalar);
    if (length > 0)
        exchange(ranks, vector, length);
    return outcome(ranks, error);
}

/* As many bits of the hash as a double holds exactly. */
static double to_number(uint64_t hash) {
    return (double)(hash >> 11);
}

supn_status supn_ranks_match(supn_ranks *ranks, uint64_t hash, const char *what,
                             supn_error *error) {
    const double mine = to_number(hash);
    if (supn_ranks_first(ranks, mine) == mine)
        return supn_ranks_sum(ranks, NULL, NULL, 0, error);
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "its %s and rank 0's differ", what);
}

supn_status supn_ranks_place(supn_ranks *ranks, uint64_t hash, size_t *place, supn_error *error) {
    const size_t count = supn_ranks_count(ranks), rank = ranks ? ranks->communicator.rank : 0;
    double *hashes = calloc(count, sizeof *hashes);
    if (!hashes)
        return SUPN_FAIL_MEMORY(error);
    hashes[rank] = to_number(hash);
    const supn_status status = supn_ranks_sum(ranks, NULL, hashes, count, error);
    *place = 0;
    for (size_t lower = 0; lower < rank; lower++)
        *place += hashes[lower] == hashes[rank];
    free(hashes);
    return status;
}

double supn_ranks_first(supn_ranks *ranks, double value) {
    double shared = supn_ranks_leads(ranks) ? value : 0;
    return supn_ranks_sum(ranks, &shared, NULL, 0, NULL) == SUPN_OK ? shared : value;
}

bool supn_ranks_any(supn_ranks *ranks, bool stop) {
    double votes = stop;
    return supn_ranks_sum(ranks, &votes, NULL, 0, NULL) != SUPN_OK || votes > 0;
}
