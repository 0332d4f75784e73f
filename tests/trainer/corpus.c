/* The quick part of the corpus: the default fit on a small budget, judged by its true error. */
#include "score.h"
#include "support.h"

#include <math.h>

static const corpus_settings QUICK = {.threads = 1, .effort = 0.02};
static const double LOSS = 1.25; /* times the peer's error */

/* Expects a true error of at most `share` of the peer's, and 3 times the printed one. */
static corpus_score expect_score(const char *name, double share) {
    corpus_trial trial;
    corpus_score score;
    ASSERT_OK(corpus_trial_generate(corpus_case_find(name), 0, &trial, &error));
    ASSERT_OK(corpus_score_trial(&trial, QUICK, &score, &error));
    corpus_trial_destroy(&trial);
    cr_expect(score.error <= share * score.peer_error, "%s: %g, against %g for the peer", name,
              score.error, score.peer_error);
    cr_expect(score.actual <= 3 * score.printed, "%s: %g, but it printed %g", name, score.actual,
              score.printed);
    return score;
}

Test(corpus, coarse_tables_do_not_lose_to_interpolation) {
    cr_expect_str_eq(expect_score("heat_capacity", LOSS).peer, "cubic");
    expect_score("viscosity", LOSS);
}

Test(corpus, nor_does_a_kink) {
    cr_expect(!expect_score("evaporation", LOSS).logarithmic);
}

Test(corpus, nor_do_decades_with_zeros) {
    cr_expect(expect_score("fusion_rate", LOSS).logarithmic);
}

/* In log space it is a sum of one term for each input, which a polynomial matches at every node. */
Test(corpus, nor_does_a_product_with_a_kink_and_holes) {
    expect_score("thrust", LOSS);
}

Test(corpus, a_smooth_table_beats_interpolation) {
    expect_score("dense_gas", 0.2);
}

Test(corpus, so_does_a_front) {
    expect_score("flame", 0.3);
}

Test(corpus, noisy_sweeps_beat_a_polynomial) {
    cr_expect_str_eq(expect_score("lift", 0.6).peer, "poly");
}

Test(corpus, every_case_has_finite_values) {
    for (size_t c = 0; corpus_case_at(c); c++) {
        corpus_trial trial;
        ASSERT_OK(corpus_trial_generate(corpus_case_at(c), 1, &trial, &error));
        const supn_table *tables[] = {trial.rows, trial.truth};
        for (size_t t = 0; t < SUPN_LENGTH(tables); t++)
            for (size_t k = 0; k < supn_table_row_count(tables[t]); k++)
                cr_assert(isfinite(supn_table_column_values(tables[t], trial.inputs)[k]), "%s",
                          corpus_case_at(c)->name);
        corpus_trial_destroy(&trial);
    }
}

static void expect_held_out(const char *name, size_t rows, size_t truth) {
    corpus_trial whole, trial;
    ASSERT_OK(corpus_trial_generate(corpus_case_find(name), 0, &whole, &error));
    ASSERT_OK(corpus_trial_hold_out(whole.rows, 0, &trial, &error));
    cr_expect_eq(supn_table_row_count(trial.rows), rows, "%s", name);
    cr_expect_eq(supn_table_row_count(trial.truth), truth, "%s", name);
    corpus_trial_destroy(&whole);
    corpus_trial_destroy(&trial);
}

Test(corpus, a_users_table_gives_up_levels_sweeps_or_rows) {
    expect_held_out("dense_gas", 192, 88); /* 16 x 12 of its 20 x 14 levels are left */
    expect_held_out("lift", 420, 60);      /* one of 8 sweeps goes */
    expect_held_out("voltage", 640, 160);
}
