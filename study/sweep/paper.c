/* The experiments of the SUPN paper. The full form follows its tables of architectures; where it
   writes M for one input, degrees run to M - 1. The quick form takes a few sizes of about equal
   parameter counts, fewer points, fewer seeds and fewer iterations. */
#include "sweep/plan.h"

#include <string.h>
#include <supn/choices.h>

#define SUPN(n, m)                                                                                 \
    { "supn", .widths = (n), .degrees = (m) }
#define SUPN_CROSS(n, m)                                                                           \
    { "supn", .widths = (n), .degrees = (m), .index_sets = "hyperbolic" }
#define POLY(m)                                                                                    \
    { "poly", .degrees = (m) }
#define POLY_CROSS(m)                                                                              \
    { "poly", .degrees = (m), .index_sets = "hyperbolic" }
#define MLP(n, l)                                                                                  \
    { "mlp", .widths = (n), .depths = (l) }
#define KAN(n, l)                                                                                  \
    { "kan", .widths = (n), .depths = (l) }

#define TARGETS_1D "rastrigin,rastrigin-jump,abs,abs-sqrt,steps,runge20"
#define TARGETS_2D "sum2d,radial2d,jump2d"
#define RUNGE "runge5,runge10,runge20"
#define SAMPLED "rastrigin,abs,rastrigin-jump"

#define LINE .counts = "1000", .test_count = 5001

static const supn_sweep_grid quick[] = {
    {"1d", TARGETS_1D, LINE, .seeds = 3, .iterations = 200,
     .sizes = {SUPN("5", "8"), POLY("49"), MLP("5", "2"), KAN("2", "1")}},
    {"1d,robustness", TARGETS_1D, LINE, .seeds = 5, .iterations = 200,
     .sizes = {SUPN("9", "17"), POLY("170"), MLP("8", "3"), KAN("3", "2")}},
    {"2d", TARGETS_2D, .counts = "3600", .test_count = 10201, .seeds = 2, .iterations = 100,
     .sizes = {SUPN("7", "8"), SUPN_CROSS("6", "16"), POLY("24"), POLY_CROSS("58"), MLP("11", "3"),
               KAN("4", "2")}},
    {"10d", "aniso10d", .counts = "5000", .test_count = 8000, .seeds = 2, .iterations = 60,
     .sizes = {SUPN_CROSS("2", "5,7"), POLY_CROSS("7"), MLP("15", "2"), KAN("4", "1")}},
    {"map", "rastrigin", LINE, .seeds = 1, .iterations = 200,
     .sizes = {SUPN("3,5,9,18", "2,4,8,17")}},
    {"sampling", SAMPLED, .designs = "gauss-legendre,equidistant,uniform",
     .counts = "85,170,340,680", .test_count = 4001, .seeds = 2, .iterations = 100,
     .sizes = {SUPN("9", "17")}},
    {"runge", RUNGE, LINE, .seeds = 3, .iterations = 200,
     .sizes = {SUPN("2", "4"), SUPN("3", "6"), SUPN("5", "8"), SUPN("7", "12"),
               POLY("11,23,49,97")}},
    {"sinusoid", "sinusoid", LINE, .seeds = 2, .iterations = 400,
     .sizes = {SUPN("20", "19"), POLY("269"), MLP("13", "3"), KAN("4", "3")}},
    {"optimizers", "rastrigin", "lm,trust-region", .counts = "256", .test_count = 2001, .seeds = 2,
     .iterations = 200, .sizes = {SUPN("9", "17"), MLP("8", "3"), KAN("3", "2")}},
    {"optimizers", "rastrigin", "lbfgs,adam", .counts = "256", .test_count = 2001, .seeds = 2,
     .iterations = 5000, .sizes = {SUPN("9", "17"), MLP("8", "3"), KAN("3", "2")}},
};

/* Every comparison is run with the default optimizer and with the paper's. */
#define BOTH "lm,trust-region"
#define WIDTHS_1D "3,5,9,18,27,35,40"
#define DEGREES_1D "2,4,8,17,26,34,39"
#define LAYERS_1D "2,3,5,9,12"
#define POLY_1D POLY("11,17,29,49,94,170,341,503,755,1259,1639")
#define WIDTHS_2D "1,3,5,7,9,11,13,15"
#define DESIGNS "gauss-legendre,equidistant"

static const supn_sweep_grid full[] = {
    {"1d,robustness,map", "rastrigin", BOTH,
     .sizes = {SUPN(WIDTHS_1D, DEGREES_1D), POLY_1D, MLP(LAYERS_1D, LAYERS_1D), KAN("1-6", "1-5")}},
    {"1d,robustness", "rastrigin-jump,abs,abs-sqrt,steps,runge20", BOTH,
     .sizes = {SUPN(WIDTHS_1D, DEGREES_1D), POLY_1D, MLP(LAYERS_1D, LAYERS_1D), KAN("1-6", "1-5")}},
    {"2d,robustness", TARGETS_2D, BOTH,
     .sizes = {SUPN(WIDTHS_2D, "0,2,4,6,8,10,12,14"), SUPN_CROSS(WIDTHS_2D, "0,3,7,11,16,22,28,34"),
               POLY("2,6,14,24,34,44,56"), POLY_CROSS("3,11,34,80,130,190"), MLP("1-10", "1-10"),
               KAN("1-5", "1-5")}},
    {"10d", "aniso10d", BOTH,
     .sizes = {SUPN_CROSS("5,10,15,20", "1-7"), POLY_CROSS("1-7,11,15,23"), MLP("20,40,60", "1-4"),
               KAN("5,10,15", "1-5")}},
    {"sampling", SAMPLED, .designs = DESIGNS, .counts = "25,50,100,200,400,800,1600",
     .sizes = {SUPN("5", "8"), SUPN("9", "17"), SUPN("18", "26")}},
    {"sampling", SAMPLED, .designs = "uniform", .counts = "25,50,100,200,400,800,1600", .seeds = 50,
     .sizes = {SUPN("5", "8"), SUPN("9", "17"), SUPN("18", "26")}},
    {"sampling", TARGETS_2D, .designs = DESIGNS ",uniform", .counts = "400,1600,3600,6400,10000",
     .sizes = {SUPN("9", "8")}},
    {"runge", RUNGE, BOTH, .sizes = {SUPN(WIDTHS_1D, DEGREES_1D), POLY_1D}},
    {"sinusoid", "sinusoid", BOTH,
     .sizes = {SUPN("20", "19"), POLY("269"), MLP("13,26", "3"), KAN("4,8", "3")}},
    {"optimizers", TARGETS_1D, "lm,lbfgs,adam,trust-region",
     .sizes = {SUPN("9", "17"), MLP("8", "3"), KAN("3", "2")}},
};

/* The two forms of the study. Both hold every experiment. */
static const struct form {
    const char *name;
    const supn_sweep_grid *grids;
    size_t count;
} forms[] = {{"quick", quick, SUPN_LENGTH(quick)}, {"full", full, SUPN_LENGTH(full)}};

const char *supn_sweep_study_name(size_t position) {
    return position < SUPN_LENGTH(forms) ? forms[position].name : NULL;
}

const char *supn_sweep_experiment_name(size_t position) {
    static const char *const names[] = {"1d",       "2d",    "10d",      "robustness", "map",
                                        "sampling", "runge", "sinusoid", "optimizers"};
    return position < SUPN_LENGTH(names) ? names[position] : NULL;
}

static bool share_an_item(const char *list, const char *other) {
    char a[SUPN_SWEEP_NAME_SIZE], b[SUPN_SWEEP_NAME_SIZE];
    while (supn_list_next(&list, a))
        for (const char *rest = other; supn_list_next(&rest, b);)
            if (strcmp(a, b) == 0)
                return true;
    return false;
}

supn_status supn_sweep_plan_add_study(supn_sweep_plan *plan, const char *form,
                                      const char *experiments, supn_error *error) {
    size_t f = 0;
    while (f < SUPN_LENGTH(forms) && strcmp(form, forms[f].name) != 0)
        f++;
    if (f == SUPN_LENGTH(forms))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a study is quick or full, not '%s'", form);
    const supn_sweep_grid *grids = forms[f].grids;
    const size_t count = forms[f].count;
    char name[SUPN_SWEEP_NAME_SIZE];
    for (const char *rest = experiments; supn_list_next(&rest, name);)
        for (size_t g = 0; !share_an_item(grids[g].experiments, name);)
            if (++g == count)
                return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "unknown experiment '%s'", name);
    for (size_t g = 0; g < count; g++)
        if (!experiments || share_an_item(grids[g].experiments, experiments))
            SUPN_TRY(supn_sweep_plan_add(plan, &grids[g], error));
    return SUPN_OK;
}
