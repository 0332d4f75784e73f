/* Code is weighed against the table that it replaces. Its times are taken as ratios to those of a
   cubic look-up, and its bytes as a ratio to the table's. Each ratio counts by the gain that makes
   a table worth replacing, and the three are added. */
#include "plan/prices.h"

#include "metadata.h"

#include <math.h>

static const double BATCH_GAIN = 2.5, ONE_POINT_GAIN = 1.1, SIZE_GAIN = 5;
/* A cubic look-up's time for each input, and for each value that it reads. */
static const double LOOKUP_AXIS = 120, LOOKUP_READ = 9;
/* One point of a part takes this many times as long as in a batch. It also waits for chains of
   operations, which grow with a small part and are about as long in all large ones. */
static const double PART_SLOWDOWN = 2, WAIT = 3, LONGEST_WAIT = 300;
/* Even without a table to compare with, a kilobyte of cache is worth this much time. */
static const double CACHE_PRICE = 1;

double prices_table_bytes(const plan *p) {
    const supn_provenance provenance = supn_metadata_provenance(p->model);
    if (provenance.rows == 0 || provenance.calls > 0 || p->options->scheme == SUPN_SCHEME_TABLE)
        return INFINITY;
    return (double)provenance.rows * (double)(p->model->output_count * prices_real_bytes(p));
}

expense prices_of_part(const plan *p, const part_plan *part) {
    return (expense){part->cost, PART_SLOWDOWN * part->cost + fmin(WAIT * part->cost, LONGEST_WAIT),
                     (double)(supn_part_parameter_count(part->part) * prices_real_bytes(p))};
}

double prices_total(const plan *p, expense e) {
    const double inputs = (double)p->model->input_count;
    const double lookup =
        LOOKUP_AXIS * inputs + LOOKUP_READ * pow(4, inputs) * (double)p->model->output_count;
    const double ratios = (BATCH_GAIN * e.batch + ONE_POINT_GAIN * e.one_point) / lookup +
                          SIZE_GAIN * e.bytes / prices_table_bytes(p);
    return ratios + BATCH_GAIN * CACHE_PRICE * e.bytes / 1024 / lookup;
}
