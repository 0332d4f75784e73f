#include "plan/tree.h"

#include <stdlib.h>
#include <string.h>

/* Grouping by one more factor costs a rotation and a multiply-add, and pads the table. It must save
   this many reads, and this fraction of them. */
enum { LEAST_READS_SAVED = 4 };
static const double LEAST_FRACTION_SAVED = 0.3;

/* Lists the factors, the lowest bits first, since those are ready soonest. Gives their number, of
   which no more than TREE_MAX_FACTORS are stored. */
static unsigned list_factors(const series *s, tree_factor *factors) {
    unsigned count = 0;
    for (unsigned bit = 0; bit < 8 * sizeof(supn_degree); bit++)
        for (size_t i = 0; i < s->terms->dimension; i++)
            if (supn_index_set_max_degree(s->terms, i) >> bit && count++ < TREE_MAX_FACTORS)
                factors[count - 1] = (tree_factor){i, bit};
    return count;
}

bool tree_holds(const series *s) {
    /* More factors than this do not stay in registers, and so many polynomials then do as well with
       a basis, each term of which is read once for several of them. */
    enum { FEW_FACTORS = 16, FEW_POLYNOMIALS = 8 };
    tree_factor factors[TREE_MAX_FACTORS];
    return s->terms->count <= TREE_MAX_TERMS && s->count <= TREE_MAX_POLYNOMIALS &&
           s->terms->count * s->count <= TREE_MAX_WEIGHTS &&
           list_factors(s, factors) <=
               (s->count <= FEW_POLYNOMIALS ? TREE_MAX_FACTORS : FEW_FACTORS);
}

double tree_cost(const series *s) {
    return (double)(s->terms->count * (s->count + (tree_holds(s) ? 0 : 2)));
}

static uint64_t key_of(const tree *t, const series *s, size_t term) {
    uint64_t key = 0;
    for (unsigned f = 0; f < t->factor_count; f++)
        key |= (uint64_t)(series_degree(s, term, t->factors[f].input) >> t->factors[f].bit & 1)
               << f;
    return key;
}

/* The coefficients of the products, in the series' order. From the highest bit down, with n = 2^b
   and 0 < r < n, T_(n + r) = w_b T_r - T_(n - r) and T_n = w_b / 2. */
static double *change_basis(arena *a, const tree *t, const series *s) {
    const size_t count = s->count, size = s->terms->count * count;
    double *c = memcpy(ARENA_NEW(a, size, double), s->coefficients, size * sizeof *c);
    for (unsigned f = t->factor_count; f-- > 0 && t->factors[f].bit > 0;) {
        const tree_factor w = t->factors[f];
        for (size_t m = 0; m < s->terms->count; m++) {
            const unsigned degree = series_degree(s, m, w.input), r = degree % (1u << w.bit);
            if (!(degree >> w.bit & 1))
                continue;
            const size_t mirror = series_find(s, m, w.input, degree - 2 * r);
            for (size_t n = 0; n < count; n++)
                c[mirror * count + n] -= c[m * count + n] / (r ? 1 : 2); /* m itself if r is 0 */
        }
    }
    return c;
}

/* Each group has one term without any of its factors, since the terms are a lower set. */
static size_t count_groups(const tree *t, const series *s, uint64_t factors) {
    size_t groups = 0;
    for (size_t m = 0; m < s->terms->count; m++)
        groups += (key_of(t, s, m) & factors) == 0;
    return groups;
}

/* Moves to the front, one at a time, the factors that leave the fewest twigs, and groups the rows
   by as many of them as pays. */
static void choose_twigs(tree *t, const series *s, unsigned lanes) {
    size_t before = s->terms->count;
    for (unsigned next = 0; next < TWIG_FACTORS && next < t->factor_count; next++) {
        size_t fewest = SIZE_MAX;
        unsigned best = next;
        for (unsigned f = next; f < t->factor_count; f++) {
            const size_t left = count_groups(t, s, ((1u << next) - 1) | (uint64_t)1 << f);
            best = left < fewest ? f : best;
            fewest = left < fewest ? left : fewest;
        }
        const tree_factor moved = t->factors[best];
        memmove(t->factors + next + 1, t->factors + next, (best - next) * sizeof moved);
        t->factors[next] = moved;
        const double saved = (double)(before - fewest);
        t->grouped += t->grouped == next && t->count << (next + 1) <= lanes &&
                      saved >= LEAST_READS_SAVED && saved >= LEAST_FRACTION_SAVED * (double)before;
        before = fewest;
    }
}

static int by_key(const void *left, const void *right) {
    const uint64_t x = ((const tree_term *)left)->key, y = ((const tree_term *)right)->key;
    return (x > y) - (x < y);
}

/* Twigs that have their zeros in the same places come together too, as a rule. */
static int by_shape(const void *left, const void *right) {
    const tree_twig *x = left, *y = right;
    if (x->shape != y->shape)
        return x->shape < y->shape ? 1 : -1;
    if (x->weights != y->weights)
        return x->weights < y->weights ? 1 : -1;
    return (x->first > y->first) - (x->first < y->first);
}

/* Each term's row is still its place among the `changed` coefficients. */
static void find_twigs(arena *a, tree *t, const double *changed) {
    t->twigs = ARENA_NEW(a, t->term_count, tree_twig);
    for (tree_term *term = t->terms; term < t->terms + t->term_count; term++) {
        const unsigned within = term->key % (1u << TWIG_FACTORS);
        if (within == 0)
            t->twigs[t->twig_count++].first = term;
        tree_twig *twig = &t->twigs[t->twig_count - 1];
        twig->end = term + 1;
        twig->shape |= 1u << within;
        for (size_t n = 0; n < t->count; n++)
            twig->weights += changed[term->row * t->count + n] != 0;
    }
    qsort(t->twigs, t->twig_count, sizeof *t->twigs, by_shape);
}

tree tree_create(arena *a, const series *s, unsigned lanes) {
    tree t = {.count = s->count, .term_count = s->terms->count};
    t.factor_count = list_factors(s, t.factors);
    const double *changed = change_basis(a, &t, s);
    choose_twigs(&t, s, lanes);
    t.terms = ARENA_NEW(a, t.term_count, tree_term);
    for (size_t m = 0; m < t.term_count; m++)
        t.terms[m] = (tree_term){key_of(&t, s, m), m};
    qsort(t.terms, t.term_count, sizeof *t.terms, by_key);
    find_twigs(a, &t, changed);

    const size_t group = (size_t)1 << t.grouped;
    t.coefficients = ARENA_NEW(a, count_groups(&t, s, group - 1) * group * t.count + lanes, double);
    for (const tree_twig *twig = t.twigs; twig < t.twigs + t.twig_count; twig++)
        for (tree_term *term = twig->first; term < twig->end; term++) {
            const size_t within = term->key % group, source = term->row;
            t.row_count += within == 0 ? group : 0;
            term->row = t.row_count - group + within;
            memcpy(t.coefficients + term->row * t.count, changed + source * t.count,
                   t.count * sizeof *changed);
        }
    return t;
}
