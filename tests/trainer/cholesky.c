/* The factorisation in tiles, on a matrix whose factor is known. */
#include "backends/cholesky.h"

#include "random.h"
#include "support.h"

#include <math.h>

enum { MOST = 257 };

static double known[MOST * MOST], matrix[MOST * MOST], shift[MOST];
static double shared[MOST * MOST], alone[MOST * MOST];

/* matrix + diag(shift) = known known', with NaN above the diagonal. */
static void make_matrix(size_t size) {
    supn_random random = {size};
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++) {
            known[i * size + j] = j == i ? 2 : supn_random_uniform(&random, -0.1, 0.1);
            double sum = j <= i ? 0 : NAN;
            for (size_t k = 0; j <= i && k <= j; k++)
                sum += known[i * size + k] * known[j * size + k];
            matrix[i * size + j] = sum;
        }
        shift[i] = supn_random_uniform(&random, 0, 1);
        matrix[i * size + i] -= shift[i];
    }
}

Test(cholesky, tiles_give_the_factor_in_the_same_bits_on_any_number_of_threads) {
    static const size_t sizes[] = {1, 191, 192, 250, MOST};
    for (size_t s = 0; s < SUPN_LENGTH(sizes); s++) {
        const size_t size = sizes[s];
        make_matrix(size);
        cr_assert(supn_cholesky_factor(&(supn_cholesky){size, 3, shared}, matrix, shift, false));
        cr_assert(supn_cholesky_factor(&(supn_cholesky){size, 3, alone}, matrix, shift, true));
        for (size_t i = 0; i < size; i++)
            for (size_t at = i * size; at <= i * size + i; at++)
                if (!(fabs(shared[at] - known[at]) < 1e-13) || shared[at] != alone[at])
                    cr_assert_fail("row %zu of %zu", i, size);
    }
}

Test(cholesky, a_bad_pivot_in_any_tile_is_reported) {
    for (size_t row = 0; row < MOST; row += 64) {
        make_matrix(MOST);
        shift[row] -= 5;
        cr_assert(!supn_cholesky_factor(&(supn_cholesky){MOST, 2, shared}, matrix, shift, false));
    }
}
