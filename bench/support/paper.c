#include "paper.h"

#include "clock.h"
#include "data/metrics.h"
#include "order.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/sample.h>

const paper_case paper_cases[PAPER_CASES] = {
    {"rastrigin", 9, SUPN_FIT_INDEX_SET_TOTAL, 17, 5, true, 4.4e-8},
    {"runge20", 9, SUPN_FIT_INDEX_SET_TOTAL, 17, 5, true, 8.7e-8},
    {"abs", 9, SUPN_FIT_INDEX_SET_TOTAL, 17, 5, false, 2.3e-5},
    {"abs-sqrt", 9, SUPN_FIT_INDEX_SET_TOTAL, 17, 5, false, 3.1e-4},
    {"rastrigin-jump", 9, SUPN_FIT_INDEX_SET_TOTAL, 17, 5, false, 7.3e-3},
    {"steps", 9, SUPN_FIT_INDEX_SET_TOTAL, 17, 5, false, 2.0e-2},
    {"sinusoid", 20, SUPN_FIT_INDEX_SET_TOTAL, 19, 5, true, 1.3e-4},
    {"sum2d", 7, SUPN_FIT_INDEX_SET_HYPERBOLIC, 16, 1, true, 1.7e-4},
    {"radial2d", 9, SUPN_FIT_INDEX_SET_TOTAL, 8, 1, true, 1.6e-2},
    {"jump2d", 9, SUPN_FIT_INDEX_SET_TOTAL, 8, 1, false, 1.0e-1},
};

void paper_require(supn_status status, const supn_error *error) {
    if (status != SUPN_OK) {
        fprintf(stderr, "%s: %s\n", program_invocation_short_name, error->message);
        exit(2);
    }
}

const paper_case *paper_find(const char *target) {
    for (size_t i = 0; i < PAPER_CASES; i++)
        if (strcmp(paper_cases[i].target, target) == 0)
            return &paper_cases[i];
    fprintf(stderr, "%s: unknown case '%s'; choose from", program_invocation_short_name, target);
    for (size_t i = 0; i < PAPER_CASES; i++)
        fprintf(stderr, " %s", paper_cases[i].target);
    fputc('\n', stderr);
    exit(2);
}

size_t paper_choose(char **targets, size_t count, const paper_case *chosen[PAPER_CASES]) {
    bool named[PAPER_CASES] = {false};
    for (size_t i = 0; i < count; i++)
        named[paper_find(targets[i]) - paper_cases] = true;
    size_t found = 0;
    for (size_t i = 0; i < PAPER_CASES; i++)
        if (named[i] || count == 0)
            chosen[found++] = &paper_cases[i];
    return found;
}

static supn_table *tabulate(const char *target, const char *split) {
    const supn_sample_options options = {.size = sizeof options, .target = target, .split = split};
    supn_table *table;
    supn_error error;
    paper_require(supn_sample(&options, &table, &error), &error);
    return table;
}

paper_problem paper_problem_create(const paper_case *which) {
    paper_problem problem = {.training = tabulate(which->target, "train"),
                             .validation = tabulate(which->target, "validation"),
                             .test = tabulate(which->target, "test")};
    supn_fit_options *options = &problem.options;
    supn_fit_options_init(options, sizeof *options);
    options->weights = "weight";
    options->validation = problem.validation;
    options->width = which->width;
    options->index_set = which->index_set;
    options->degree = which->degree;
    options->threads = 1;
    return problem;
}

void paper_problem_destroy(paper_problem *problem) {
    supn_table_destroy(problem->training);
    supn_table_destroy(problem->validation);
    supn_table_destroy(problem->test);
}

paper_result paper_fit(const paper_problem *problem) {
    supn_error error;
    supn_model *model;
    supn_errors errors;
    const double began = supn_clock_read(CLOCK_PROCESS_CPUTIME_ID);
    paper_require(supn_fit(problem->training, &problem->options, &model, &error), &error);
    const double seconds = supn_clock_read(CLOCK_PROCESS_CPUTIME_ID) - began;
    paper_require(supn_errors_on_table(model, problem->test, &errors, &error), &error);
    supn_model_destroy(model);
    return (paper_result){errors.rel_l2, seconds};
}

double paper_median(double *values, size_t count) {
    supn_order_values(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

const char *paper_verdict(bool met) {
    return met ? "" : ", **missed**";
}
