#include "families/products.h"

#include <math.h>
#include <stdlib.h>

static int shared_inputs(const supn_index_set *set, size_t m, size_t other) {
    const supn_degree *a = supn_index_set_member(set, m), *b = supn_index_set_member(set, other);
    int shared = 0;
    for (size_t i = 0; i < set->dimension; i++)
        shared += a[i] && b[i];
    return shared;
}

double supn_products_term_count(const supn_index_set *set, double limit) {
    double count = 0;
    for (size_t m = 0; m < set->count && count <= limit; m++)
        for (size_t other = 0; other <= m; other++)
            count += ldexp(1, shared_inputs(set, m, other));
    return count;
}

/* The bits of `choice` pick the sum or the difference in each shared input. */
static void choose_term(const supn_index_set *set, size_t m, size_t other, size_t choice,
                        supn_degree *term) {
    const supn_degree *a = supn_index_set_member(set, m), *b = supn_index_set_member(set, other);
    for (size_t i = 0; i < set->dimension; i++) {
        const bool shared = a[i] && b[i];
        term[i] = shared && (choice & 1) ? abs(a[i] - b[i]) : a[i] + b[i];
        choice >>= shared;
    }
}

supn_status supn_products_create(const supn_index_set *set, size_t sum_limit,
                                 supn_products *products, supn_error *error) {
    *products = (supn_products){
        .sums = {.dimension = set->dimension},
        .starts = calloc(set->count * (set->count + 1) / 2 + 1, sizeof *products->starts),
        .terms = calloc((size_t)supn_products_term_count(set, INFINITY) + 1, sizeof(uint32_t))};
    if (!products->starts || !products->terms)
        return SUPN_FAIL_MEMORY(error);

    uint32_t *start = products->starts, end = 0;
    supn_degree term[SUPN_MAX_INPUTS];
    for (size_t m = 0; m < set->count; m++)
        for (size_t other = 0; other <= m; other++, *++start = end)
            for (size_t choice = (size_t)1 << shared_inputs(set, m, other); choice-- > 0;) {
                choose_term(set, m, other, choice, term);
                size_t position = supn_index_set_find(&products->sums, term);
                if (position == SUPN_NOT_FOUND) {
                    position = products->sums.count;
                    if (position == sum_limit) {
                        supn_products_destroy(products);
                        return SUPN_OK;
                    }
                    SUPN_TRY(supn_index_set_add(&products->sums, term, error));
                }
                products->terms[end++] = position;
            }
    return SUPN_OK;
}

void supn_products_destroy(supn_products *products) {
    supn_index_set_destroy(&products->sums);
    free(products->starts);
    free(products->terms);
    *products = (supn_products){0};
}
