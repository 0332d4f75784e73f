#include "rivals.h"

#include "clock.h"
#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>
#include <supn/jit.h>

#define PEERS_PYTHON "\"$SUPN_PEERS/bin/python\""

typedef void (*lookup_function)(const double *table, size_t count, const double *x, double *y);

static const char *text_of(const supn_text *text) {
    if (text->failed)
        workshop_fail("out of memory");
    return text->data;
}

rival rival_lookup(const grid *g, int degree) {
    static const char *const lists[] = {"LEVELS", "LOGARITHMIC", "START", "RATE"};
    supn_text command = {0};
    supn_text_printf(&command, "$CC -Ofast $NATIVE_CFLAGS -DINPUTS=%zu -DSPAN=%d", g->inputs,
                     degree + 1);
    for (size_t k = 0; k < SUPN_LENGTH(lists); k++) {
        supn_text_printf(&command, " -D%s=", lists[k]);
        for (size_t i = 0; i < g->inputs; i++) {
            const double values[] = {(double)g->levels[i], g->logarithmic[i], g->start[i],
                                     1 / g->step[i]};
            supn_text_printf(&command, "%.17g,", values[k]);
        }
    }
    supn_text_puts(
        &command,
        " -fPIC -c \"$BENCH/lookup/baselines/interpolate.c\" -o model.o && " WORKSHOP_LINK_OBJECT
        " -lm");
    supn_error error;
    workshop_folder folder;
    workshop_require(workshop_build(NULL, text_of(&command), &folder, &error), &error);
    free(command.data);
    void *library = workshop_load(folder.path, "model.so");
    const size_t bytes = g->nodes * sizeof(double);
    return (rival){
        g,
        {workshop_find(library, "lookup_batch"), workshop_find(library, "lookup_singly")},
        degree == 1 ? memcpy(workshop_reals(g->nodes), g->values, bytes)
                    : grid_cubic_coefficients(g),
        workshop_reals(g->points),
        .bytes = bytes};
}

/* The model has the look-up's transforms, so that the two approximate the same function. */
static supn_model *fit(const grid *g, int degree) {
    supn_text transforms = {0};
    for (size_t i = 0; i <= g->inputs; i++)
        supn_text_printf(&transforms, "%s%zu=%s", i ? "," : "", i + 1,
                         i < g->inputs && g->logarithmic[i] ? "log" : "none");
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.transform = text_of(&transforms);
    options.bounds = "none";
    options.match_table = degree == 0;
    if (degree) {
        options.family = "spline";
        options.degree = degree;
    }
    supn_error error;
    supn_model *model;
    workshop_require(supn_fit(g->table, &options, &model, &error), &error);
    free(transforms.data);
    return model;
}

rival rival_model(const grid *g, int degree) {
    supn_model *model = fit(g, degree);
    const char *flags = getenv("OBJECT_FLAGS"),
               *cpu = flags ? strchr(flags, ' ') : NULL; /* after --cpu */
    supn_compile_options options;
    supn_compile_options_init(&options, sizeof options);
    options.name = "model";
    options.emit = "obj";
    options.derivatives = 0;
    options.auto_tolerance = 1;
    options.cpu = cpu ? cpu + 1 : NULL;
    supn_error error;
    supn_code *code;
    const double began = supn_cpu_clock();
    workshop_require(supn_compile(model, &options, &code, &error), &error);
    const double seconds = supn_cpu_clock() - began;
    workshop_require(supn_code_write(code, ".", &error), &error);
    supn_code_destroy(code);
    supn_model_destroy(model);
    workshop_folder folder;
    workshop_require(
        workshop_build(NULL, "mv ../model.o . && " WORKSHOP_LINK_OBJECT, &folder, &error), &error);
    void *library = workshop_load(folder.path, "model.so");
    return (rival){
        g,
        {workshop_find(library, "model_eval_batch"), workshop_find(library, "model_eval")},
        NULL,
        workshop_reals(g->points),
        workshop_constant_bytes(&folder),
        seconds};
}

static void run_batch(void *context) {
    const rival *r = context;
    if (r->table)
        ((lookup_function)r->functions[IN_A_BATCH])(r->table, r->g->points, r->g->x, r->y);
    else
        ((supn_eval_batch_function)r->functions[IN_A_BATCH])(r->g->points, r->g->x, r->y);
}

static void run_singly(void *context) {
    const rival *r = context;
    const grid g = *r->g;
    if (r->table) {
        ((lookup_function)r->functions[SINGLY])(r->table, g.points, g.x, r->y);
        return;
    }
    const supn_eval_function eval = (supn_eval_function)r->functions[SINGLY];
    const double *x = g.x;
    for (double *y = r->y, *end = y + g.points; y < end; y++, x += g.inputs)
        eval(x, y);
}

timing_job rival_job(rival *r, pace how) {
    return (timing_job){
        .run = how == SINGLY ? run_singly : run_batch, .context = r, .points = r->g->points};
}

void rival_destroy(rival *r) {
    free(r->table);
    free(r->y);
}

bool interpn_is_installed(void) {
    return system(PEERS_PYTHON " -c 'import interpn' 2>/dev/null") == 0;
}

void interpn_time(const grid *g, double seconds[2]) {
    supn_text command = {0};
    supn_text_printf(&command, PEERS_PYTHON " \"$BENCH/peers/time_interpn.py\" %zu", g->points);
    for (size_t i = 0; i < g->inputs; i++)
        supn_text_printf(&command, " %zu", g->levels[i]);
    FILE *output = popen(text_of(&command), "r");
    char line[128], *rest;
    if (!output || !fgets(line, sizeof line, output) || pclose(output) != 0)
        workshop_fail("this failed: %s", command.data);
    seconds[0] = strtod(line, &rest);
    seconds[1] = strtod(rest, NULL);
    free(command.data);
}
