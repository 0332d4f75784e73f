/* The search's estimates of what a model will cost, beside the times and bytes of its object.
   Each model's figures go to stderr, and their summary to stdout. */
#include "search/cost.h"
#include "family.h"
#include "machine.h"
#include "metadata.h"
#include "timing.h"
#include "workshop.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <supn/inspect.h>

enum { POINTS = 2048, ROUNDS = 30, MOST_INPUTS = 4 };

typedef struct recipe {
    const supn_trainable *trainable; /* NULL for a spline */
    size_t inputs, outputs;
    unsigned degree;
    size_t size; /* a network's width, or a spline's cells along each input */
    bool uneven; /* a spline's knots lie on some of the levels of a finer, even grid */
    size_t logs; /* how many of the variables have a logarithm, inputs first */
} recipe;

static const recipe recipes[] = {
    {NULL, 1, 1, 1, 100, false, 0},
    {NULL, 1, 1, 1, 100, true, 0},
    {NULL, 1, 1, 3, 100, false, 0},
    {NULL, 1, 1, 3, 100, true, 0},
    {NULL, 2, 1, 1, 20, false, 0},
    {NULL, 2, 1, 1, 20, true, 0},
    {NULL, 2, 1, 2, 20, false, 0},
    {NULL, 2, 1, 2, 20, true, 0},
    {NULL, 2, 1, 3, 20, false, 0},
    {NULL, 2, 1, 3, 20, true, 0},
    {NULL, 2, 1, 3, 20, false, 1},
    {NULL, 2, 1, 3, 20, false, 3},
    {NULL, 2, 3, 3, 20, false, 0},
    {NULL, 3, 1, 1, 10, false, 0},
    {NULL, 3, 1, 1, 10, true, 0},
    {NULL, 3, 1, 2, 10, false, 0},
    {NULL, 3, 1, 3, 10, false, 0},
    {NULL, 3, 1, 3, 10, true, 0},
    {NULL, 4, 1, 1, 6, false, 0},
    {NULL, 4, 1, 2, 6, true, 0},
    {NULL, 4, 2, 3, 4, false, 0},
    {&supn_trainable_poly, 1, 1, 20, 0, false, 0},
    {&supn_trainable_poly, 2, 1, 4, 0, false, 0},
    {&supn_trainable_poly, 2, 1, 12, 0, false, 0},
    {&supn_trainable_poly, 3, 2, 5, 0, false, 0},
    {&supn_trainable_poly, 4, 1, 6, 0, false, 0},
    {&supn_trainable_supn, 1, 1, 4, 4, false, 0},
    {&supn_trainable_supn, 2, 1, 2, 4, false, 0},
    {&supn_trainable_supn, 2, 1, 3, 12, false, 0},
    {&supn_trainable_supn, 3, 1, 4, 8, false, 0},
    {&supn_trainable_gated, 2, 1, 2, 1, false, 0},
    {&supn_trainable_gated, 2, 1, 4, 3, false, 0},
    {&supn_trainable_gated, 2, 1, 5, 7, false, 0},
    {&supn_trainable_gated, 3, 1, 2, 2, false, 0},
    {&supn_trainable_gated, 4, 2, 2, 3, false, 0},
};
enum { COUNT = SUPN_LENGTH(recipes) };

typedef struct subject {
    const recipe *recipe;
    char *description;
    supn_cost estimate;
    double bytes, x[POINTS * MOST_INPUTS], y[POINTS * MOST_INPUTS];
    void (*eval)(const double *x, double *y);
    void (*batch)(size_t count, const double *x, double *y);
} subject;

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory)
        workshop_fail("out of memory");
    return memory;
}

static void place_knots(const recipe *own, supn_random *random, supn_knots *knots) {
    enum { MOST_STEP = 5 };
    *knots = (supn_knots){own->degree, own->size + 1, allocate(own->size + 1, sizeof(double))};
    for (size_t k = 1; k <= own->size; k++)
        knots->at[k] =
            knots->at[k - 1] + 1 + (double)(own->uneven ? supn_random_next(random) % MOST_STEP : 0);
    for (size_t k = 0; k <= own->size; k++)
        knots->at[k] = 2 * knots->at[k] / knots->at[own->size] - 1;
}

/* The weights are all of one size, so that the tolerance drops none. */
static supn_cost add_part(const recipe *own, supn_random *random, supn_model *model) {
    supn_error error;
    supn_member member = {own->trainable, .shape = {own->inputs, own->outputs, .width = 0}};
    supn_shape *shape = &member.shape;
    for (size_t i = 0; i < own->inputs && !own->trainable; i++)
        place_knots(own, random, &shape->knots[i]);
    if (own->trainable) {
        shape->width = own->size;
        workshop_require(supn_index_set_create(SUPN_INDEX_RULE_TOTAL, own->inputs, own->degree,
                                               NULL, &shape->indices, &error),
                         &error);
    }
    const supn_family *family = own->trainable ? own->trainable->family : &supn_family_spline;
    const size_t count = family->parameter_count(shape), outputs[MOST_INPUTS] = {0, 1, 2, 3};
    member.parameters = allocate(count, sizeof(double));
    for (size_t k = 0; k < count; k++)
        member.parameters[k] =
            supn_random_uniform(random, 0.5, 1) * (supn_random_next(random) & 1 ? 1 : -1);
    workshop_require(supn_model_add_part(model, family, shape, outputs, member.parameters, &error),
                     &error);
    const supn_cost cost =
        own->trainable ? supn_cost_of_member(&member) : supn_cost_of_spline(shape, own->outputs);
    supn_member_destroy(&member);
    return cost;
}

/* It claims to come from a table of one row, so that the compiler does not turn it into pieces. */
static void save_model(subject *self, supn_random *random) {
    const recipe *own = self->recipe;
    supn_error error;
    supn_model *model;
    workshop_require(supn_model_create(own->inputs, own->outputs, &model, &error), &error);
    for (size_t k = 0; k < own->inputs + own->outputs; k++) {
        const supn_transform transform = k < own->logs ? SUPN_TRANSFORM_LOG : SUPN_TRANSFORM_NONE;
        char *name = allocate(2, 1);
        *name = (char)('a' + k);
        if (k < own->inputs)
            model->inputs[k] =
                (supn_input){.name = name, .transform = transform, .min = 1, .max = 100};
        else
            model->outputs[k - own->inputs] =
                (supn_output){.name = name, .transform = transform, .scale = 1};
    }
    self->estimate =
        supn_cost_add(add_part(own, random, model), 1, supn_cost_of_frame(model, 0, own->outputs));
    workshop_require(supn_metadata_set_provenance(model, &(supn_provenance){.rows = 1}, &error),
                     &error);
    workshop_require(supn_model_part_describe(model, 0, &self->description, &error), &error);
    workshop_require(supn_model_save(model, "model.json", &error), &error);
    supn_model_destroy(model);
}

static void prepare(subject *self) {
    const char *flags = "--emit obj --derivatives 0 --tolerance 1e-5 $OBJECT_FLAGS";
    supn_random random = {1};
    save_model(self, &random);
    for (size_t k = 0; k < SUPN_LENGTH(self->x); k++)
        self->x[k] = supn_random_uniform(&random, 1, 100);
    supn_error error;
    workshop_folder folder;
    workshop_require(workshop_build(flags, WORKSHOP_LINK_OBJECT, &folder, &error), &error);
    void *library = workshop_load(folder.path, "model.so");
    self->eval = (void (*)(const double *, double *))workshop_find(library, "model_eval");
    self->batch =
        (void (*)(size_t, const double *, double *))workshop_find(library, "model_eval_batch");
    self->bytes = (double)workshop_constant_bytes(&folder);
}

static void run_points(void *context) {
    subject *self = context;
    const size_t inputs = self->recipe->inputs, outputs = self->recipe->outputs;
    for (size_t k = 0; k < POINTS; k++)
        self->eval(self->x + k * inputs, self->y + k * outputs);
}

static void run_batch(void *context) {
    subject *self = context;
    self->batch(POINTS, self->x, self->y);
}

/* The estimates are in the nanoseconds of another machine, so their common factor is taken out. */
static void sum_up(const char *what, const double *ratios) {
    double mean = 0, squares = 0, worst = 0;
    for (size_t s = 0; s < COUNT; s++)
        mean += log(ratios[s]) / COUNT;
    for (size_t s = 0; s < COUNT; s++) {
        squares += pow(log(ratios[s]) - mean, 2) / COUNT;
        worst = fmax(worst, fabs(log(ratios[s]) - mean));
    }
    printf("| %s | %.2f | %.2f | %.2f |\n", what, exp(mean), exp(sqrt(squares)), exp(worst));
}

int main(int argc, char **argv) {
    (void)argc;
    workshop_enter();
    machine_export_flags();
    subject *subjects = allocate(COUNT, sizeof *subjects);
    timing_job jobs[COUNT][2];
    for (size_t s = 0; s < COUNT; s++) {
        subjects[s].recipe = &recipes[s];
        prepare(&subjects[s]);
        jobs[s][0] = (timing_job){run_points, &subjects[s], .points = POINTS};
        jobs[s][1] = (timing_job){run_batch, &subjects[s], .points = POINTS};
    }
    timing_race(jobs[0], (size_t)2 * COUNT, ROUNDS);

    double ratios[3][COUNT];
    for (size_t s = 0; s < COUNT; s++) {
        const subject *own = &subjects[s];
        const supn_cost measured = {1e9 * jobs[s][0].seconds, 1e9 * jobs[s][1].seconds, own->bytes};
        fprintf(stderr,
                "%5.1f (%5.1f) ns, %5.1f (%5.1f) ns in a batch, %6.0f (%6.0f) bytes: %s%s; outputs "
                "%zu, logs %zu\n",
                measured.point, own->estimate.point, measured.batch, own->estimate.batch,
                measured.bytes, own->estimate.bytes, own->description,
                own->recipe->uneven ? ", uneven" : "", own->recipe->outputs, own->recipe->logs);
        ratios[0][s] = measured.point / own->estimate.point;
        ratios[1][s] = measured.batch / own->estimate.batch;
        ratios[2][s] = measured.bytes / own->estimate.bytes;
        free(own->description);
    }
    printf("| %d models, %s | measured / estimated | typical scatter about that | worst |\n"
           "| --- | --- | --- | --- |\n",
           COUNT, machine_vector_unit());
    sum_up("one point", ratios[0]);
    sum_up("a batch", ratios[1]);
    sum_up("bytes", ratios[2]);
    free(subjects);
    return machine_repeat_for_avx2(argv) ? EXIT_SUCCESS : EXIT_FAILURE;
}
