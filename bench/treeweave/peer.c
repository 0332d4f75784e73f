#include "peer.h"

#include "clock.h"
#include "timing.h"

#include <malloc.h>
#include <math.h>
#include <stdio.h>

/* The wheel holds no header. This is the interface of the version in requirements.txt, in which
   every piece has degree 7. */
typedef struct settings {
    int tolerance_kind, most_depth, most_mebibytes, allow_deepest_leaves, least_uniform_depth;
} settings;

static const char *const tolerance_kinds[] = {"relative_tail", "absolute_tail", "relative_max",
                                              "absolute_max",  "relative_l2",   "absolute_l2"};

typedef void *(*fit_function)(void (*f)(const double *x, double *y, void *context), int inputs,
                              int outputs, const double *low, const double *high, double tolerance,
                              void *context, const settings *chosen);
typedef void (*batch_function)(void *handle, const double *x, double *y, size_t count);
typedef void (*point_function)(void *handle, const double *x, double *y);

static void *library;

#define TREEWEAVE(type, name) ((type)workshop_find(library, "treeweave_" name))

const char *peer_version(void) {
    if (!library && workshop_load_peer("python.so"))
        library = workshop_load_peer("treeweave.so");
    return library ? TREEWEAVE(const char *(*)(void), "version_string")() : NULL;
}

const char *peer_kernels(void) {
    return TREEWEAVE(const char *(*)(void), "active_arch")();
}

void peer_free(const evaluator *e) {
    TREEWEAVE(void *(*)(void *), "free")(e->handle);
}

static void call_target(const double *x, double *y, void *context) {
    *y = ((const supn_target *)context)->evaluate(x);
}

static void run_batches(const evaluator *e, const double *x, double *y) {
    for (size_t first = 0; first < POINTS; first += e->batch)
        ((batch_function)e->function)(e->handle, x + first, y + first, e->batch);
}

static void run_points(const evaluator *e, const double *x, double *y) {
    for (size_t k = 0; k < POINTS; k++)
        ((point_function)e->function)(e->handle, x + k, y + k);
}

static evaluator in_batches(evaluator e, size_t batch, bool sorted) {
    e.batch = batch;
    e.run = batch > 1 ? run_batches : run_points;
    e.function = workshop_find(library, batch == 1 ? "treeweave_eval"
                                        : sorted   ? "treeweave_sorted"
                                                   : "treeweave_batch");
    return e;
}

/* Its tolerance is not the problem's measure, so it gets the loosest that meets the latter. False
   if none does. */
static bool fit_loosest(problem *p, int kind, int depth, evaluator *e) {
    settings chosen;
    TREEWEAVE(void (*)(settings *), "default_opts")(&chosen);
    chosen.tolerance_kind = kind;
    chosen.least_uniform_depth = depth;
    const fit_function fit = TREEWEAVE(fit_function, "fit");
    for (int step = 24; step > -24; step--) {
        const double tolerance = problem_tolerance * pow(1.5, step);
        const double began = supn_clock();
        void *handle = fit(call_target, 1, 1, &problem_domain[0], &problem_domain[1], tolerance,
                           (void *)p->target, &chosen);
        const double seconds = supn_clock() - began;
        if (!handle)
            return false;
        *e = in_batches((evaluator){.handle = handle, .setup_seconds = seconds}, POINTS, false);
        if (trial_error(&(trial){p, e, false}) <= problem_tolerance) {
            e->bytes = TREEWEAVE(size_t(*)(void *), "memory_usage")(handle);
            snprintf(e->settings, sizeof e->settings, "`%s` %.1e, uniform to depth %d",
                     tolerance_kinds[kind], tolerance, depth);
            return true;
        }
        peer_free(e);
    }
    return false;
}

static const int depths[] = {0, 4, 5, 6, 7, 8, 9};
static const size_t batches[] = {1, 1024, 4096, 16384, POINTS};
enum {
    MOST_FITS = SUPN_LENGTH(tolerance_kinds) * SUPN_LENGTH(depths),
    MOST_CANDIDATES = MOST_FITS * SUPN_LENGTH(batches)
};

evaluator peer_tune(problem *p, bool sorted) {
    /* Each call allocates its work space, which must not come fresh from the system. */
    mallopt(M_MMAP_THRESHOLD, 1 << 24);
    mallopt(M_TRIM_THRESHOLD, 1 << 28);
    evaluator fits[MOST_FITS], candidates[MOST_CANDIDATES];
    size_t fit_count = 0;
    for (size_t d = 0; d < SUPN_LENGTH(depths); d++)
        for (size_t kind = 0; kind < SUPN_LENGTH(tolerance_kinds); kind++)
            fit_count += fit_loosest(p, (int)kind, depths[d], &fits[fit_count]);
    if (fit_count == 0)
        workshop_fail("%s: no setting of treeweave's meets the tolerance", p->target->name);

    trial trials[MOST_CANDIDATES];
    timing_job jobs[MOST_CANDIDATES];
    const size_t count = fit_count * SUPN_LENGTH(batches);
    for (size_t j = 0; j < count; j++) {
        candidates[j] = in_batches(fits[j % fit_count], batches[j / fit_count], sorted);
        trials[j] = (trial){p, &candidates[j], sorted};
        jobs[j] = (timing_job){.run = trial_run, .context = &trials[j], .points = POINTS};
    }
    timing_choose(jobs, count);
    const evaluator best = *((const trial *)jobs->context)->of;
    for (size_t f = 0; f < fit_count; f++)
        if (fits[f].handle != best.handle)
            peer_free(&fits[f]);
    return best;
}
