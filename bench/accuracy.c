/* The test error of a default `supn_fit`, beside that of the SUPN paper's own code at the same
   size.

   bench_accuracy [--seeds N] [--optimizer NAME] [TARGET...] */
#include "authors.h"
#include "machine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double WANTED_GAIN = 100; /* over the authors' code, on a smooth target */

static void report(const paper_case *which, size_t seeds, const char *optimizer) {
    const paper_result authors = authors_result(which);
    paper_problem problem = paper_problem_create(which);
    problem.options.optimizer = optimizer;
    double errors[PAPER_MOST_SEEDS], seconds[PAPER_MOST_SEEDS];
    for (size_t seed = 0; seed < seeds; seed++) {
        problem.options.seed = seed;
        const paper_result result = paper_fit(&problem);
        errors[seed] = result.error;
        seconds[seed] = result.seconds;
    }
    paper_problem_destroy(&problem);
    const double median = paper_median(errors, seeds), gain = authors.error / median;
    const bool far_below = !which->smooth || gain >= WANTED_GAIN, lowest = median <= which->earlier;
    printf("| `%s` | %.2e | %.1e | %.1e | %.1f | %.*f×%s | %.1e%s |\n", which->target, median,
           errors[0], errors[seeds - 1], paper_median(seconds, seeds), gain < 10, gain,
           paper_verdict(far_below), which->earlier, paper_verdict(lowest));
    fflush(stdout);
}

static int usage(void) {
    fprintf(stderr, "usage: bench_accuracy [--seeds 1..%d] [--optimizer NAME] [TARGET...]\n",
            PAPER_MOST_SEEDS);
    return 2;
}

int main(int argc, char **argv) {
    const char *optimizer = NULL;
    size_t seeds = 0;
    int first = 1;
    for (; first < argc && argv[first][0] == '-'; first += 2) {
        if (first + 1 == argc)
            return usage();
        if (strcmp(argv[first], "--optimizer") == 0) {
            optimizer = argv[first + 1];
            continue;
        }
        seeds = strtoul(argv[first + 1], NULL, 10);
        if (strcmp(argv[first], "--seeds") != 0 || seeds < 1 || seeds > PAPER_MOST_SEEDS)
            return usage();
    }
    const paper_case *cases[PAPER_CASES];
    const size_t count = paper_choose(argv + first, (size_t)(argc - first), cases);
    printf("Test `rel_l2` and processor seconds on %s, with OpenBLAS's %s kernels.\n\n",
           machine_name(), supn_blas_tune());
    puts("| target | median | best | worst | seconds | below the authors' | earlier trials |\n"
         "| --- | --- | --- | --- | --- | --- | --- |");
    for (size_t i = 0; i < count; i++)
        report(cases[i], seeds ? seeds : cases[i]->seeds, optimizer);
    return 0;
}
