/* How much sooner `supn_fit` reaches the final error of the SUPN paper's own code, at the same size
   and on one thread: bench_fit [TARGET...] */
#include "authors.h"
#include "machine.h"

#include <math.h>
#include <stdio.h>

enum { REPEATS = 3, MOST_ITERATIONS = 2048 };

static const double WANTED_MEAN = 100, WANTED_LEAST = 10;

static bool reaches(paper_problem *problem, size_t iterations, double error) {
    problem->options.iterations = iterations;
    return paper_fit(problem).error <= error;
}

/* The fewest iterations whose model reaches the error, to within 5 %; 0 if there are none. */
static size_t iterations_to(paper_problem *problem, double error) {
    size_t low = 0, high = 1;
    for (; !reaches(problem, high, error); low = high, high *= 2)
        if (high >= MOST_ITERATIONS)
            return 0;
    while (high - low > 1 + high / 20) {
        const size_t middle = (low + high) / 2;
        *(reaches(problem, middle, error) ? &high : &low) = middle;
    }
    return high;
}

/* Prints the case's row, and gives how many times sooner supn is. */
static double race(const paper_case *which) {
    const paper_result authors = authors_result(which);
    paper_problem problem = paper_problem_create(which);
    double counts[PAPER_MOST_SEEDS], seconds[PAPER_MOST_SEEDS];
    for (size_t seed = 0; seed < which->seeds; seed++) {
        problem.options.seed = seed;
        const size_t count = iterations_to(&problem, authors.error);
        problem.options.iterations = count;
        counts[seed] = count ? (double)count : INFINITY;
        seconds[seed] = INFINITY;
        for (int repeat = 0; count && repeat < REPEATS; repeat++)
            seconds[seed] = fmin(seconds[seed], paper_fit(&problem).seconds);
    }
    paper_problem_destroy(&problem);
    const double median = paper_median(seconds, which->seeds);
    printf("| `%s` | %.1e | %.1f | %.0f | %.3f | %.3f | %.0f× |\n", which->target, authors.error,
           authors.seconds, paper_median(counts, which->seeds), median, seconds[which->seeds - 1],
           authors.seconds / median);
    fflush(stdout);
    return authors.seconds / median;
}

int main(int argc, char **argv) {
    const paper_case *cases[PAPER_CASES];
    const size_t count = paper_choose(argv + 1, (size_t)argc - 1, cases);
    printf("Processor seconds on %s, with OpenBLAS's %s kernels.\n\n", machine_name(),
           supn_blas_tune());
    puts("| target | authors' `rel_l2` | their seconds | supn's iterations | its seconds | "
         "its slowest seed | sooner |\n| --- | --- | --- | --- | --- | --- | --- |");
    double mean = 1, least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double sooner = race(cases[i]);
        mean *= pow(sooner, 1.0 / count);
        least = fmin(least, sooner);
    }
    printf(
        "\nThe geometric mean is %.0f× (target %.0f×%s), and the least %.0f× (target %.0f×%s).\n",
        mean, WANTED_MEAN, paper_verdict(mean >= WANTED_MEAN), least, WANTED_LEAST,
        paper_verdict(least >= WANTED_LEAST));
    return 0;
}
