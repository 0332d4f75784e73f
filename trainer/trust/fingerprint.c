/* The fingerprint is a Bloom filter of fixed size, written as hexadecimal digits. Of a long table
   it takes only the points whose hash falls in the lowest `fraction` of its range. So the same
   points are sampled from any table. */
#include "trust/fingerprint.h"

#include "model.h"
#include "random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With 16 bits for each point, about one look-up in 1700 is a false match. */
enum { DIGITS = SUPN_FINGERPRINT_DIGITS, POINTS = 512, BITS_PER_POINT = 8 };

static const char hexadecimal[] = "0123456789abcdef";

/* Whether the row's point is in the sample; if so, bits[] are its places in the filter. */
static bool locate(const supn_row_list *list, size_t k, double fraction,
                   size_t bits[BITS_PER_POINT]) {
    supn_random random = {supn_rows_hash(list, k)};
    if (supn_random_uniform(&random, 0, 1) >= fraction)
        return false;
    for (size_t b = 0; b < BITS_PER_POINT; b++)
        bits[b] = supn_random_next(&random) % (4 * (size_t)DIGITS);
    return true;
}

supn_fingerprint supn_fingerprint_take(const supn_row_list *list, char text[DIGITS + 1]) {
    const double fraction = fmin(1, (double)POINTS / list->count);
    unsigned char filter[DIGITS] = {0};
    size_t bits[BITS_PER_POINT];
    for (size_t k = 0; k < list->count; k++)
        if (locate(list, k, fraction, bits))
            for (size_t b = 0; b < BITS_PER_POINT; b++)
                filter[bits[b] / 4] |= 1U << bits[b] % 4;
    text[DIGITS] = '\0';
    for (size_t d = 0; d < DIGITS; d++)
        text[d] = hexadecimal[filter[d]];
    return (supn_fingerprint){fraction, text};
}

static double fraction_seen(const supn_row_list *list, double fraction, const char *filter) {
    size_t sampled = 0, seen = 0, bits[BITS_PER_POINT];
    for (size_t k = 0; k < list->count; k++) {
        if (!locate(list, k, fraction, bits))
            continue;
        unsigned all = 1;
        for (size_t b = 0; b < BITS_PER_POINT; b++) {
            const unsigned digit = (unsigned char)filter[bits[b] / 4];
            all &= (digit <= '9' ? digit - '0' : digit - 'a' + 10) >> bits[b] % 4;
        }
        sampled++;
        seen += all;
    }
    /* A few matches among many points are as likely to be false ones, so they count as none. */
    return !sampled ? NAN : 200 * seen < sampled ? 0 : (double)seen / sampled;
}

supn_status supn_fit_rows_seen(const supn_model *model, const supn_table *table, double *rows,
                               supn_error *error) {
    const supn_fingerprint fingerprint = supn_metadata_fingerprint(model);
    const char *filter = fingerprint.filter;
    *rows = NAN;
    if (!filter || strspn(filter, hexadecimal) != DIGITS)
        return SUPN_OK;
    size_t positions[SUPN_MAX_INPUTS];
    supn_role columns[SUPN_MAX_INPUTS];
    SUPN_TRY(supn_table_find_inputs(table, model, positions, error));
    for (size_t i = 0; i < model->input_count; i++)
        columns[i] = (supn_role){.values = supn_table_column_values(table, positions[i])};
    const supn_roles roles = {.inputs = model->input_count, .columns = columns};
    supn_row_list list = {.roles = &roles, .count = supn_table_row_count(table)};
    list.rows = calloc(list.count, sizeof *list.rows);
    if (!list.rows)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < list.count; k++)
        list.rows[k] = k;
    *rows = round(fraction_seen(&list, fingerprint.share, filter) * list.count);
    free(list.rows);
    return SUPN_OK;
}
