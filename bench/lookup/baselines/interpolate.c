/* A tuned look-up in a table whose levels are even in x or in log x: multilinear, or a cubic
   B-spline. It is built for one table, from these macros:

       INPUTS, SPAN    SPAN is 2 for multilinear, and 4 for cubic
       LEVELS          a list, as are the rest
       LOGARITHMIC     0 or 1
       START, RATE     a point lies RATE (x - START) cells along, or RATE (log x - START)

   A row of the last input is one vector, and so are an input's weights. Beyond the table the
   look-up holds its value. It does not heed NaN. */
#include <math.h>
#include <stddef.h>

#define INLINE static inline __attribute__((always_inline))

/* A batch places so many points at a time, in a loop that the compiler vectorises, logarithms too.
 */
enum { CHUNK = 256 };

typedef double row __attribute__((vector_size(SPAN * sizeof(double)), aligned(sizeof(double))));

static const int levels[] = {LEVELS}, logarithmic[] = {LOGARITHMIC};
static const double start[] = {START}, rate[] = {RATE};

void lookup_singly(const double *table, size_t count, const double *x, double *y);
void lookup_batch(const double *table, size_t count, const double *x, double *y);

/* A cubic has a further coefficient beyond each end. */
INLINE int stride(int input) {
    int product = 1;
#pragma GCC unroll 8
    for (int i = input + 1; i < INPUTS; i++)
        product *= levels[i] + SPAN - 2;
    return product;
}

/* Gives the offset of the point's first coefficient, and sets how far it is across each cell. */
INLINE int place(const double *x, double *across, size_t pitch) {
    int corner = 0;
#pragma GCC unroll 8
    for (int i = 0; i < INPUTS; i++) {
        const double along = rate[i] * ((logarithmic[i] ? log(x[i]) : x[i]) - start[i]);
        const double held = fmin(fmax(along, 0), levels[i] - 1 - 1e-9);
        corner += (int)held * stride(i);
        across[i * pitch] = held - (int)held;
    }
    return corner;
}

INLINE row weigh(double u) {
#if SPAN == 2
    return (row){-1, 1} * u + (row){1, 0};
#else
    return (((row){-1.0 / 6, 0.5, -0.5, 1.0 / 6} * u + (row){0.5, -1, 0.5, 0}) * u +
            (row){-0.5, 0, 0.5, 0}) *
               u +
           (row){1.0 / 6, 2.0 / 3, 1.0 / 6, 0};
#endif
}

/* Sums the rows into those of one input fewer, until one is left. */
INLINE double combine(const double *corner, const double *across, size_t pitch) {
    enum { MOST_ROWS = 256 };
    row rows[MOST_ROWS];
    int count = 1;
#pragma GCC unroll 8
    for (int i = 0; i + 1 < INPUTS; i++)
        count *= SPAN;
#pragma GCC unroll 256
    for (int r = 0; r < count; r++) {
        int offset = 0;
#pragma GCC unroll 8
        for (int i = INPUTS - 2, rest = r; i >= 0; i--, rest /= SPAN)
            offset += rest % SPAN * stride(i);
        rows[r] = *(const row *)(corner + offset);
    }
#pragma GCC unroll 8
    for (int i = INPUTS - 2; i >= 0; i--) {
        const row weights = weigh(across[i * pitch]);
        count /= SPAN;
#pragma GCC unroll 64
        for (ptrdiff_t r = 0; r < count; r++) {
            row sum = weights[0] * rows[r * SPAN];
#pragma GCC unroll 4
            for (int j = 1; j < SPAN; j++)
                sum += weights[j] * rows[r * SPAN + j];
            rows[r] = sum;
        }
    }
    const row products = rows[0] * weigh(across[(INPUTS - 1) * pitch]);
    double sum = 0;
    for (int j = 0; j < SPAN; j++)
        sum += products[j];
    return sum;
}

/* As in a solver's scalar loop, where the look-up is inlined. The empty statement stands for the
   solver's own work, and keeps the compiler from taking several points at once. */
void lookup_singly(const double *table, size_t count, const double *x, double *y) {
    for (size_t k = 0; k < count; k++) {
        double across[INPUTS];
        const int corner = place(x + k * INPUTS, across, 1);
        y[k] = combine(table + corner, across, 1);
        __asm__ volatile("");
    }
}

void lookup_batch(const double *table, size_t count, const double *x, double *y) {
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t length = count - first < CHUNK ? count - first : CHUNK;
        double across[INPUTS * CHUNK];
        int corners[CHUNK];
        for (size_t k = 0; k < length; k++)
            corners[k] = place(x + (first + k) * INPUTS, across + k, CHUNK);
        for (size_t k = 0; k < length; k++)
            y[first + k] = combine(table + corners[k], across + k, CHUNK);
    }
}
