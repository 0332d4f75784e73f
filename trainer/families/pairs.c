#include "families/pairs.h"

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

void supn_pairs_correlate(const supn_engine *engine, const supn_pairing *pairs, size_t count,
                          const double *basis, double *sums, size_t stride) {
    size_t filled = 0;
    for (size_t n = 0; n < pairs->width; n++) {
        const size_t partners = pairs->symmetric ? n + 1 : pairs->width;
        for (size_t done = 0, run; done < partners; done += run) {
            run = smaller(partners - done, SUPN_PAIR_PANEL - filled);
            supn_engine_scale(engine, run, pairs->left + n * engine->lanes,
                              pairs->right + done * engine->lanes,
                              pairs->panel + filled * engine->lanes);
            filled += run;
            if (filled == SUPN_PAIR_PANEL || (n + 1 == pairs->width && done + run == partners)) {
                supn_engine_correlate(engine, filled, count, pairs->panel, basis, sums, stride);
                sums += filled * stride;
                filled = 0;
            }
        }
    }
}

void supn_pairs_moments(const supn_engine *engine, const supn_pairing *pairs,
                        const supn_basis *basis, const double *t, double *work, double *sums) {
    double *panel = work, *ladder = work + SUPN_BASIS_PANEL * engine->lanes;
    supn_basis_tabulate(engine, basis, t, ladder);
    for (size_t first = 0; first < basis->count; first += SUPN_BASIS_PANEL) {
        const size_t run = smaller(basis->count - first, SUPN_BASIS_PANEL);
        supn_basis_form(engine, basis, ladder, first, run, panel);
        supn_pairs_correlate(engine, pairs, run, panel, sums + first, basis->count);
    }
}
