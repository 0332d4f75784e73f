/* Summed directly, the sums are the Gram matrix [F][F] of the F = N (terms + 1) features.
   By moments they are three arrays:

       inner[n >= n'][r] = sum w u_n u_n' T_r
       mixed[n'][n][m]   = sum w h_n' u_n T_m
       outer[n][n']      = sum w h_n h_n' */
#include "families/supn_normal.h"

#include "kernels/block.h"

#include <math.h>
#include <string.h>

enum {
    PAIR_PANEL = 96,     /* products of neurons in one dgemm, and ... */
    BASIS_PANEL = 256,   /* ... polynomials: together they stay in the second-level cache */
    LINE_COST = 12,      /* forming and packing one value, in multiply-adds of a dgemm */
    GATHER_COST = 16,    /* one term of the assembly, likewise */
    MAX_TERMS = 1 << 24, /* in the table of products */
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t triangle(size_t n) {
    return n * (n + 1) / 2;
}

static size_t mixed_offset(const supn_normal *normal) {
    return triangle(normal->width) * normal->sum_basis.count;
}

static size_t outer_offset(const supn_normal *normal) {
    return mixed_offset(normal) + normal->width * normal->width * normal->terms;
}

/* The most sums T_r at which moments take fewer operations a row than the Gram matrix. */
static size_t affordable_sums(const supn_shape *shape, size_t rows) {
    const double width = shape->width, terms = shape->indices.count, features = width * (terms + 1);
    const double pairs = triangle(shape->width);
    const double product_terms = supn_products_term_count(&shape->indices, MAX_TERMS);
    const double direct = features * (features / 2 + LINE_COST);
    const double fixed = width * width * (terms + LINE_COST) + pairs * LINE_COST +
                         pairs * product_terms * GATHER_COST / rows;
    if (product_terms > MAX_TERMS || fixed >= direct)
        return 0;
    return fmin((direct - fixed) / (pairs + LINE_COST), SUPN_MAX_TERMS);
}

supn_status supn_normal_create(const supn_shape *shape, size_t rows, supn_normal *normal,
                               supn_error *error) {
    const size_t width = shape->width, features = width * (shape->indices.count + 1);
    *normal = (supn_normal){.width = width,
                            .terms = shape->indices.count,
                            .outputs = shape->outputs,
                            .work_lines = features + 1,
                            .sum_count = features * features};
    const size_t limit = affordable_sums(shape, rows);
    if (limit >= normal->terms)
        SUPN_TRY(supn_products_create(&shape->indices, limit, &normal->products, error));
    normal->by_moments = normal->products.terms != NULL;
    if (normal->by_moments) {
        SUPN_TRY(supn_basis_create(&normal->products.sums, &normal->sum_basis, error));
        normal->work_lines = width + PAIR_PANEL + BASIS_PANEL + normal->sum_basis.table_lines;
        normal->sum_count = outer_offset(normal) + width * width;
    }
    return SUPN_OK;
}

void supn_normal_destroy(supn_normal *normal) {
    supn_products_destroy(&normal->products);
    supn_basis_destroy(&normal->sum_basis);
}

static void add_gram(const supn_normal *normal, const supn_activity *activity,
                     const double *weights, double *work, double *sums) {
    const size_t width = normal->width, terms = normal->terms;
    double *root = work, *features = work + SUPN_BLOCK;
    double *last = features + width * terms * SUPN_BLOCK; /* holds sqrt(w) u, then sqrt(w) h */
    for (size_t k = 0; k < SUPN_BLOCK; k++)
        root[k] = sqrt(weights[k]);
    supn_block_scale(width, root, activity->u, last);
    for (size_t n = 0; n < width; n++)
        supn_block_scale(terms, last + n * SUPN_BLOCK, activity->basis,
                         features + n * terms * SUPN_BLOCK);
    supn_block_scale(width, root, activity->h, last);
    supn_block_gram(width * (terms + 1), features, sums);
}

/* The products left_n right_n' of two block arrays [width], over all n' or over n' <= n. */
typedef struct pairing {
    size_t width;
    const double *left, *right;
    bool symmetric;
    double *panel; /* [PAIR_PANEL] */
} pairing;

/* sums[pair * stride + j] += <product, basis_j> */
static void correlate_pairs(const pairing *pairs, size_t count, const double *basis, double *sums,
                            size_t stride) {
    size_t filled = 0;
    for (size_t n = 0; n < pairs->width; n++) {
        const size_t partners = pairs->symmetric ? n + 1 : pairs->width;
        for (size_t done = 0, run; done < partners; done += run) {
            run = smaller(partners - done, PAIR_PANEL - filled);
            supn_block_scale(run, pairs->left + n * SUPN_BLOCK, pairs->right + done * SUPN_BLOCK,
                             pairs->panel + filled * SUPN_BLOCK);
            filled += run;
            if (filled == PAIR_PANEL || (n + 1 == pairs->width && done + run == partners)) {
                supn_block_correlate(filled, count, pairs->panel, basis, sums, stride);
                sums += filled * stride;
                filled = 0;
            }
        }
    }
}

static void add_moments(const supn_normal *normal, const supn_activity *activity,
                        const double *weights, double *work, double *sums) {
    const size_t width = normal->width, count = normal->sum_basis.count;
    double *weighted = work, *panel = weighted + width * SUPN_BLOCK;
    double *basis = panel + PAIR_PANEL * SUPN_BLOCK, *table = basis + BASIS_PANEL * SUPN_BLOCK;

    supn_block_scale(width, weights, activity->u, weighted);
    supn_basis_tabulate(&normal->sum_basis, activity->t, table);
    for (size_t first = 0; first < count; first += BASIS_PANEL) {
        const size_t run = smaller(count - first, BASIS_PANEL);
        supn_basis_form(&normal->sum_basis, table, first, run, basis);
        correlate_pairs(&(pairing){width, weighted, activity->u, true, panel}, run, basis,
                        sums + first, count);
    }
    supn_block_scale(width, weights, activity->h, weighted);
    correlate_pairs(&(pairing){width, weighted, activity->u, false, panel}, normal->terms,
                    activity->basis, sums + mixed_offset(normal), normal->terms);
    supn_block_correlate(width, width, weighted, activity->h, sums + outer_offset(normal), width);
}

void supn_normal_add(const supn_normal *normal, const supn_activity *activity,
                     const double *weights, double *work, double *sums) {
    (normal->by_moments ? add_moments : add_gram)(normal, activity, weights, work, sums);
}

/* The block of a_n against a_n', for n >= n', at `block` in a matrix of `size` columns. */
static void assemble_inner(const supn_normal *normal, size_t n, size_t other, double coupling,
                           const double *sums, double *block, size_t size) {
    const size_t terms = normal->terms, features = normal->width * (terms + 1);
    if (normal->by_moments) {
        const double *moments = sums + (triangle(n) + other) * normal->sum_basis.count;
        for (size_t m = 0; m < terms; m++)
            for (size_t j = 0; j <= m; j++)
                block[m * size + j] = block[j * size + m] =
                    coupling * supn_products_moment(&normal->products, m, j, moments);
    } else {
        const double *gram = sums + (n * features + other) * terms;
        for (size_t m = 0; m < terms; m++)
            for (size_t j = 0; j < terms; j++)
                block[m * size + j] = coupling * gram[m * features + j];
    }
}

/* The row of c_qn, up to the diagonal. Outputs do not meet in c. */
static void assemble_outer(const supn_normal *normal, size_t q, size_t n, const double *c,
                           const double *sums, double *row) {
    const size_t width = normal->width, terms = normal->terms, inner = width * terms;
    const double *mixed = normal->by_moments ? sums + mixed_offset(normal) + n * inner
                                             : sums + (inner + n) * (inner + width);
    const double *outer =
        normal->by_moments ? sums + outer_offset(normal) + n * width : mixed + inner;
    for (size_t other = 0; other < width; other++)
        for (size_t m = other * terms; m < (other + 1) * terms; m++)
            row[m] = c[q * width + other] * mixed[m];
    memset(row + inner, 0, q * width * sizeof *row);
    memcpy(row + inner + q * width, outer, (n + 1) * sizeof *row);
}

void supn_normal_assemble(const supn_normal *normal, const double *c, const double *sums,
                          double *matrix) {
    const size_t width = normal->width, terms = normal->terms;
    const size_t size = width * (terms + normal->outputs);
    for (size_t n = 0; n < width; n++) {
        for (size_t other = 0; other <= n; other++) {
            double coupling = 0;
            for (size_t q = 0; q < normal->outputs; q++)
                coupling += c[q * width + n] * c[q * width + other];
            assemble_inner(normal, n, other, coupling, sums, matrix + (n * size + other) * terms,
                           size);
        }
        for (size_t q = 0; q < normal->outputs; q++)
            assemble_outer(normal, q, n, c, sums, matrix + ((terms + q) * width + n) * size);
    }
}
