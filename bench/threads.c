/* Two threads against one, by the wall time of whole fits to the paper's functions of two inputs.
   Rounding takes the two fits along different paths, so each makes the same count of iterations. */
#include "clock.h"
#include "machine.h"
#include "paper.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ITERATIONS = 25, ROUNDS = 3 };

static const double WANTED = 1.7;
static const char *const targets[] = {"sum2d", "radial2d", "jump2d"};

static double wall_seconds(paper_problem *problem, size_t threads) {
    supn_model *model;
    supn_error error;
    problem->options.threads = threads;
    problem->options.iterations = ITERATIONS;
    const double began = supn_clock();
    paper_require(supn_fit(problem->training, &problem->options, &model, &error), &error);
    const double seconds = supn_clock() - began;
    supn_model_destroy(model);
    return seconds;
}

int main(void) {
    double load = NAN;
    getloadavg(&load, 1);
    printf("Wall seconds on %s, with OpenBLAS's %s kernels; the load was %.1f on %ld cores.\n\n",
           machine_name(), supn_blas_tune(), load, sysconf(_SC_NPROCESSORS_ONLN));
    puts("| target | one thread | two | ratio |\n| --- | --- | --- | --- |");
    for (size_t i = 0; i < sizeof targets / sizeof *targets; i++) {
        paper_problem problem = paper_problem_create(paper_find(targets[i]));
        double one = INFINITY, two = INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            one = fmin(one, wall_seconds(&problem, 1));
            two = fmin(two, wall_seconds(&problem, 2));
        }
        paper_problem_destroy(&problem);
        printf("| `%s` | %.2f | %.2f | %.2f×%s |\n", targets[i], one, two, one / two,
               paper_verdict(one / two >= WANTED));
        fflush(stdout);
    }
    return 0;
}
