/* The optimizers, on problems whose answers are known. */
#include "optimizers/optimizers.h"
#include "descent/descent.h"
#include "optimizers/secant.h"
#include "support.h"

#include <math.h>
#include <string.h>

enum { ROWS = 200, WIDTH = 3, TERMS = 3, SIZE = WIDTH * (TERMS + 1) };

typedef struct fixture {
    supn_shape shape;
    supn_samples samples;
    supn_problem problem;
    double p[SIZE];
} fixture;

/* Two neurons of degree 2 represent this exactly. */
static double smooth(double t) {
    return tanh(2 * t * t - 0.5 * t - 1) - 0.5 * tanh(t);
}

/* And three represent this, in the limit. */
static double jump(double t) {
    return smooth(t) + (t < 0.3 ? -0.25 : 0.25);
}

static void set_up(double (*target)(double), fixture *f) {
    *f = (fixture){.shape = {.inputs = 1, .outputs = 1, .width = WIDTH}};
    ASSERT_OK(supn_index_set_create(SUPN_INDEX_RULE_TOTAL, 1, TERMS - 1, NULL, &f->shape.indices,
                                    &error));
    ASSERT_OK(supn_samples_create(ROWS, 1, 1, &f->samples, &error));
    for (size_t k = 0; k < ROWS; k++) {
        f->samples.t[k] = (2.0 * (double)k + 1) / ROWS - 1;
        f->samples.v[k] = target(f->samples.t[k]);
        f->samples.weights[k] = 1.0 / ROWS;
    }
    f->problem = (supn_problem){.trainable = &supn_trainable_supn,
                                .shape = &f->shape,
                                .training = &f->samples,
                                .validation = &f->samples};
    supn_trainable_supn.start(&f->shape, &(supn_random){1}, f->p);
}

static void tear_down(fixture *f) {
    supn_samples_destroy(&f->samples);
    supn_index_set_destroy(&f->shape.indices);
}

/* By libm, apart from the trainer's kernels. */
static double rms_error(const fixture *f) {
    double squares = 0;
    for (size_t k = 0; k < ROWS; k++) {
        const double t = f->samples.t[k], *a = f->p;
        double r = -f->samples.v[k];
        for (size_t n = 0; n < WIDTH; n++, a += TERMS)
            r += f->p[SIZE - WIDTH + n] * tanh(a[0] + a[1] * t + a[2] * (2 * t * t - 1));
        squares += r * r;
    }
    return sqrt(squares / ROWS);
}

static supn_run train(fixture *f, const char *name, size_t iterations) {
    const supn_optimizer_entry *entry;
    ASSERT_OK(supn_optimizers_find(name, &entry, &error));
    const supn_schedule schedule = {.optimizer = entry->optimizer,
                                    .backend = &supn_backend_cpu,
                                    .threads = 1,
                                    .iterations = iterations};
    supn_run run;
    ASSERT_OK(supn_descend(&f->problem, &schedule, f->p, &run, &error));
    return run;
}

Test(optimizers, each_fits_a_representable_function) {
    static const struct {
        const char *name;
        size_t iterations;
        double error;
    } cases[] = {{"lm", 200, 1e-8},
                 {"trust-region", 300, 1e-4},
                 {"lbfgs", 1003, 1e-4},
                 {"adam", 5003, 5e-3}};
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++) {
        fixture f;
        set_up(smooth, &f);
        const supn_run run = train(&f, cases[i].name, cases[i].iterations);
        cr_expect(rms_error(&f) < cases[i].error, "%s: %g", cases[i].name, rms_error(&f));
        cr_expect_float_eq(run.best.training, rms_error(&f), 1e-12, "%s", cases[i].name);
        cr_expect(run.stop == SUPN_STOP_CONVERGED || run.latest.iteration == cases[i].iterations);
        tear_down(&f);
    }
}

/* The values of 60 iterations: how many rise, and the largest over the lowest before it. */
static size_t count_rises(const supn_optimizer *optimizer, double *highest) {
    fixture f;
    set_up(jump, &f);
    supn_objective objective;
    void *state;
    ASSERT_OK(supn_objective_create(&f.problem, &supn_backend_cpu, 1, true, &objective, &error));
    ASSERT_OK(optimizer->create(&objective, &state, &error));
    size_t rises = 0;
    double last = INFINITY, lowest = INFINITY;
    *highest = 0;
    for (int iteration = 0; iteration < 60; iteration++) {
        supn_step step;
        ASSERT_OK(optimizer->iterate(state, f.p, &step, &error));
        rises += step.value > last;
        *highest = fmax(*highest, step.value / lowest);
        last = step.value;
        lowest = fmin(lowest, last);
    }
    optimizer->destroy(state);
    supn_objective_destroy(&objective);
    tear_down(&f);
    return rises;
}

Test(optimizers, lm_climbs_within_bounds_and_only_if_allowed) {
    double highest;
    cr_assert(count_rises(&supn_optimizer_lm, &highest) > 0);
    cr_assert(highest < 10, "%g", highest);
    cr_assert_eq(count_rises(&supn_optimizer_lm_cautious, &highest), 0);
}

/* With its bias corrected, the first step is the rate times the gradient's sign. */
Test(optimizers, adam_starts_with_steps_of_its_rate) {
    fixture f;
    set_up(smooth, &f);
    double before[SIZE];
    memcpy(before, f.p, sizeof before);
    train(&f, "adam", 1);
    for (size_t p = 0; p < SIZE; p++)
        cr_assert_float_eq(fabs(f.p[p] - before[p]), 1e-3, 1e-6);
    tear_down(&f);
}

Test(optimizers, the_burn_in_is_not_counted) {
    fixture adam, recipe;
    set_up(smooth, &adam);
    set_up(smooth, &recipe);
    train(&adam, "adam", 5000);
    const supn_run run = train(&recipe, "trust-region", 1);
    cr_assert_eq(run.latest.iteration, 1);
    cr_assert_eq(run.history.count, 2);
    cr_assert(rms_error(&recipe) <= 1.01 * rms_error(&adam));
    tear_down(&adam);
    tear_down(&recipe);
}

Test(optimizers, the_secant_equation_holds_after_the_ring_wraps) {
    double pairs[SUPN_SECANT_VECTORS * SIZE], s[SIZE], y[SIZE], product[SIZE];
    supn_secant secant = {.size = SIZE, .pairs = pairs};
    supn_random random = {2};
    for (int i = 0; i < 3 * SUPN_SECANT_PAIRS; i++) {
        for (size_t p = 0; p < SIZE; p++) {
            s[p] = supn_random_uniform(&random, -1, 1);
            y[p] = (double)(p + 1) * s[p];
        }
        supn_secant_add(&secant, s, y);
        supn_combine(SIZE, s, -2, s, product);
        supn_secant_add(&secant, s, product); /* negative curvature, to be ignored */
        supn_secant_apply(&secant, y, product);
        for (size_t p = 0; p < SIZE; p++)
            cr_assert_float_eq(product[p], s[p], 1e-12);
    }
}

Test(optimizers, a_renewal_trades_a_blurred_neuron_for_a_step_at_the_jump) {
    static const double blurred[SIZE] = {0, -0.5, 1, 0, 1, 0, -3, 10, 0, 1, -0.5, 0.25};
    fixture f;
    set_up(jump, &f);
    memcpy(f.p, blurred, sizeof blurred);
    const double before = rms_error(&f);
    size_t halved = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        memcpy(f.p, blurred, sizeof blurred);
        ASSERT_OK(
            supn_trainable_supn.renew(&f.shape, &f.samples, &(supn_random){seed}, f.p, &error));
        halved += rms_error(&f) < before / 2;
    }
    cr_assert(halved >= 8, "%zu", halved);
    tear_down(&f);
}

Test(optimizers, lm_resolves_a_jump) {
    fixture f;
    set_up(jump, &f);
    train(&f, "lm", 400);
    cr_assert(rms_error(&f) < 1e-5, "%g", rms_error(&f));
    tear_down(&f);
}
