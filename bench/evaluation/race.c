#include "race.h"

#include "timing.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static bool same_build(const contender *a, const contender *b) {
    return a->flags && b->flags && !strcmp(a->flags, b->flags) && !strcmp(a->build, b->build);
}

static supn_status build(contender_id id, entrant *entrants, supn_error *error) {
    const contender *who = &contenders[id];
    entrant *e = &entrants[id];
    contender_id twin = 0;
    while (twin < id && !(entrants[twin].entry && same_build(who, &contenders[twin])))
        twin++;
    if (twin < id)
        e->folder = entrants[twin].folder;
    else
        SUPN_TRY(workshop_build(who->flags, who->build, &e->folder, error));
    if (who->traits & GRAPHS)
        e->plan = onnx_plan_create(e->folder.path, who->traits & SINGLE, who->tolerance, e->work);
    else
        e->entry = workshop_find(workshop_load(e->folder.path, "model.so"), who->entry);
    return SUPN_OK;
}

static supn_status check(const contender *who, entrant *e, double *worst, supn_error *error) {
    if (who->tolerance == 0)
        return SUPN_OK;
    *worst = workload_error(e->work, who->call, e);
    if (*worst <= who->tolerance)
        return SUPN_OK;
    return SUPN_FAIL(error, SUPN_ERROR_INTERNAL, "wrong by %.1e of the output's range", *worst);
}

/* Runs the assembly that is timed once more, with a counter after each arithmetic instruction. */
static supn_status count(const contender *who, entrant e, outcome *result, supn_error *error) {
    char command[256];
    snprintf(command, sizeof command,
             "awk -f \"$BENCH/evaluation/count.awk\" ../%s/model.s >model.s && "
             "$CC -shared model.s -o model.so",
             e.folder.path);
    SUPN_TRY(workshop_build(NULL, command, &e.folder, error));
    void *library = workshop_load(e.folder.path, "model.so");
    e.entry = workshop_find(library, who->entry);
    who->call(&e);
    const uint64_t *counts = workshop_find_data(library, "operation_counts");
    result->multiplies = (double)counts[0] / POINTS;
    result->additions = (double)counts[1] / POINTS;
    return check(who, &e, &result->error, error);
}

static supn_status prepare(contender_id id, entrant *entrants, outcome *result, supn_error *error) {
#ifdef __x86_64__
    const bool countable = contenders[id].traits & COUNTED;
#else
    const bool countable = false;
#endif
    entrant *e = &entrants[id];
    SUPN_TRY(build(id, entrants, error));
    if (countable)
        SUPN_TRY(count(&contenders[id], *e, result, error));
    /* The peak's count is known, so each vouches for the other. */
    if (countable && id == PEAK && fabs(result->multiplies / (double)e->work->weights - 1) > 0.01)
        return SUPN_FAIL(error, SUPN_ERROR_INTERNAL, "counted %.1f FMAs for %zu weights",
                         result->multiplies, e->work->weights);
    if (e->plan)
        snprintf(result->settings, sizeof result->settings, "%s", onnx_plan_name(e->plan));
    return check(&contenders[id], e, &result->error, error);
}

bool race_run(workload *work, race *result) {
    entrant entrants[CONTENDER_COUNT] = {0};
    timing_job jobs[CONTENDER_COUNT];
    size_t starters = 0;
    bool complete = true;
    result->weights = work->weights;
    for (contender_id id = 0; id < CONTENDER_COUNT; id++) {
        outcome *o = &result->of[id];
        o->nanoseconds = o->error = o->multiplies = o->additions = NAN;
        if (!o->entered)
            continue;
        supn_error error;
        entrant *e = &entrants[id];
        e->work = work;
        if (prepare(id, entrants, o, &error) == SUPN_OK) {
            jobs[starters++] = (timing_job){.run = contenders[id].call,
                                            .context = e,
                                            .points = e->plan ? onnx_plan_points(e->plan) : POINTS};
        } else {
            fprintf(stderr, "%s, %s: %s\n", result->name, contenders[id].label, error.message);
            complete = false;
        }
    }
    timing_race(jobs, starters, RACE_ROUNDS);
    for (size_t j = 0; j < starters; j++)
        result->of[(entrant *)jobs[j].context - entrants].nanoseconds = 1e9 * jobs[j].seconds;
    for (contender_id id = 0; id < CONTENDER_COUNT; id++)
        onnx_plan_destroy(entrants[id].plan);
    return complete;
}
