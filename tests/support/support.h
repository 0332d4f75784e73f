/* What the suites share. Criterion runs each test in a process of its own. */
#ifndef SUPN_TESTS_SUPPORT_H
#define SUPN_TESTS_SUPPORT_H

#include "family.h"
#include "random.h"

#include <criterion/criterion.h>

/* Asserts that a call which takes `&error` succeeds. */
#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        supn_error error = {""};                                                                   \
        cr_assert((call) == SUPN_OK, "%s: %s", #call, error.message);                              \
    } while (0)

/* As .init and .fini of a suite: each test runs in an empty folder, which is then removed. */
void scratch_enter(void);
void scratch_leave(void);
/* Builds a locale with a decimal comma in that folder, for this process and the commands it runs.
 */
void scratch_use_decimal_comma(void);

/* Strings from these live until the test ends. */
const char *format(const char *pattern, ...) SUPN_PRINTF(1, 2);
const char *read_file(const char *path);
void write_file(const char *path, const char *text);

typedef struct command_result {
    int status; /* 128 + the signal, if one ended it */
    const char *out, *err;
} command_result;

/* Runs a shell command in the scratch folder. */
command_result run(const char *pattern, ...) SUPN_PRINTF(1, 2);
/* The same, asserting success; gives its standard output. */
const char *run_ok(const char *pattern, ...) SUPN_PRINTF(1, 2);

typedef struct model_recipe {
    size_t inputs, outputs, width;
    supn_index_rule rule;
    unsigned degree;
    double inner, outer; /* multiply the weights, which by default give arguments of about 1 */
    bool logs;           /* every other input and output, from the first, is a log one */
    bool separate;       /* a part for each output */
    uint64_t seed;
    const supn_family *family; /* NULL for a SUPN */
    size_t depth;
    bool curved;  /* inputs and outputs are asinh and reciprocal by turns; an odd seed swaps them */
    bool bounded; /* outputs have both bounds, a lower, none and an upper by turns, which often hold
                   */
} model_recipe;

/* A seeded model on an uneven box. */
supn_model *random_model(model_recipe recipe);
/* A model whose output k, scaled, is its input k, scaled. The variables get names of their own. */
supn_model *diagonal_model(size_t count, const supn_input *inputs, const supn_output *outputs);
/* A point of the box, or of the box widened by `margin` of its half-width. */
void random_point(const supn_model *model, supn_random *random, double margin, double *x);

#endif
