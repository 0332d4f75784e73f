/* The default fit against interpolation, by the true error off the rows. corpus/score.h says how.

       bench_corpus [CASE...] [--seed S]                the generated tables of corpus/cases.c
       bench_corpus --folder DIR [FILE...] [--seed S]   your own, with the output in the last column

   `--threads T` limits the threads, and `--effort E` multiplies the search's budget. */
#include "score.h"
#include "text.h"

#include <dirent.h>
#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>

static const double LOSS = 1.25; /* a fit has lost if its error is over so many of the peer's */
static const double ROUNDING = 1e-13; /* errors below this count as equal */

/* The logarithms and the largest of a series of ratios. */
typedef struct ratios {
    double logs, worst;
} ratios;

typedef struct tally {
    corpus_settings settings;
    const char *folder; /* or NULL */
    size_t scored, losses, failures;
    ratios over_peer, over_printed;
} tally;

static double add_ratio(ratios *series, double error, double reference) {
    const double ratio =
        isnan(error) ? INFINITY : fmax(error, ROUNDING) / fmax(reference, ROUNDING);
    series->logs += log(ratio);
    series->worst = fmax(series->worst, ratio);
    return ratio;
}

static supn_status score_row(tally *all, const char *name, const char *character,
                             const corpus_trial *trial, supn_error *error) {
    corpus_score score;
    SUPN_TRY(corpus_score_trial(trial, all->settings, &score, error));
    const double over_peer = add_ratio(&all->over_peer, score.error, score.peer_error);
    all->losses += over_peer > LOSS;
    if (all->scored++ == 0)
        puts("| table | inputs | rows | true `rms` | peer's `rms` | true / peer's | printed `rms` "
             "| true / printed | parameters | seconds |\n"
             "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    printf("| `%s`%s%s | %zu | %zu | %.1e%s | %.1e (%s) | %.2g | %.1e | %.2g | %zu | %.1f |\n",
           name, *character ? ": " : "", character, trial->inputs,
           supn_table_row_count(trial->rows), score.error, score.logarithmic ? " (log)" : "",
           score.peer_error, score.peer, over_peer, score.printed,
           add_ratio(&all->over_printed, score.actual, score.printed), score.parameters,
           score.seconds);
    fflush(stdout);
    return SUPN_OK;
}

static supn_status read_trial(const tally *all, const char *name, corpus_trial *trial,
                              supn_error *error) {
    supn_text path = {0};
    supn_table *table = NULL;
    supn_text_printf(&path, "%s/%s", all->folder, name);
    supn_status status =
        path.failed ? SUPN_FAIL_MEMORY(error) : supn_table_read(path.data, &table, error);
    if (status == SUPN_OK)
        status = corpus_trial_hold_out(table, all->settings.seed, trial, error);
    supn_table_destroy(table);
    free(path.data);
    return status;
}

/* A table that fails is reported, and the run goes on. */
static void score_table(tally *all, const char *name) {
    const corpus_case *source = all->folder ? NULL : corpus_case_find(name);
    corpus_trial trial = {0};
    supn_error error;
    supn_status status = all->folder ? read_trial(all, name, &trial, &error)
                         : source
                             ? corpus_trial_generate(source, all->settings.seed, &trial, &error)
                             : SUPN_FAIL(&error, SUPN_ERROR_ARGUMENT, "there is no such case");
    if (status == SUPN_OK)
        status = score_row(all, name, source ? source->character : "", &trial, &error);
    if (status != SUPN_OK) {
        fprintf(stderr, "bench_corpus: left out %s: %s\n", name, error.message);
        all->failures++;
    }
    corpus_trial_destroy(&trial);
}

static int is_visible_file(const struct dirent *entry) {
    return entry->d_name[0] != '.' && entry->d_type != DT_DIR;
}

static void score_folder(tally *all) {
    struct dirent **entries = NULL;
    const int count = scandir(all->folder, &entries, is_visible_file, alphasort);
    if (count <= 0)
        fprintf(stderr, "bench_corpus: %s: %s\n", all->folder,
                count ? strerror(errno) : "the folder holds no files");
    for (int k = 0; k < count; k++) {
        score_table(all, entries[k]->d_name);
        free(entries[k]);
    }
    free((void *)entries);
}

static bool read_options(int argc, char **argv, tally *all) {
    static const struct option options[] = {{"folder", required_argument, NULL, 'f'},
                                            {"seed", required_argument, NULL, 's'},
                                            {"threads", required_argument, NULL, 't'},
                                            {"effort", required_argument, NULL, 'e'},
                                            {0}};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        char *end = NULL;
        if (option == 'f')
            all->folder = optarg;
        else if (option == 's')
            all->settings.seed = strtoull(optarg, &end, 10);
        else if (option == 't')
            all->settings.threads = strtoul(optarg, &end, 10);
        else if (option == 'e')
            all->settings.effort = strtod(optarg, &end);
        else
            return false;
        if (end && (*end || end == optarg))
            return false;
    }
    return all->settings.effort > 0;
}

int main(int argc, char **argv) {
    tally all = {.settings.effort = 1};
    if (!read_options(argc, argv, &all)) {
        fputs("usage: bench_corpus [NAME...] [--folder DIR] [--seed S] [--threads T] "
              "[--effort E]\n",
              stderr);
        return 2;
    }
    supn_blas_tune();
    for (int k = optind; k < argc; k++)
        score_table(&all, argv[k]);
    if (optind == argc && all.folder)
        score_folder(&all);
    for (size_t k = 0; optind == argc && !all.folder && corpus_case_at(k); k++)
        score_table(&all, corpus_case_at(k)->name);
    if (all.scored)
        printf("\nThe true error is %.2g times the peer's in the geometric mean, %.2g times at "
               "worst, and over %g times on %zu of %zu tables.\n"
               "It is %.2g times the printed error in the geometric mean, and %.2g times at "
               "worst.\n",
               exp(all.over_peer.logs / all.scored), all.over_peer.worst, LOSS, all.losses,
               all.scored, exp(all.over_printed.logs / all.scored), all.over_printed.worst);
    return all.failures || !all.scored;
}
