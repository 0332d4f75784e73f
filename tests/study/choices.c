/* The library accepts the words that it lists. */
#include "support.h"

#include <string.h>
#include <supn/supn.h>

Test(choices, positions_are_the_values_of_the_enums) {
    cr_expect_str_eq(supn_outside_name(SUPN_OUTSIDE_LINEAR), "linear");
    cr_expect_str_eq(supn_compile_precision_name(SUPN_PRECISION_F32), "f32");
    cr_expect_str_eq(supn_compile_scheme_name(SUPN_SCHEME_BASIS), "basis");
    cr_expect_str_eq(supn_fit_index_set_name(SUPN_FIT_INDEX_SET_TENSOR - SUPN_FIT_INDEX_SET_TOTAL),
                     "tensor");
    cr_expect_str_eq(
        supn_fit_index_set_name(SUPN_FIT_INDEX_SET_ADAPTIVE - SUPN_FIT_INDEX_SET_TOTAL),
        "adaptive");
}

Test(choices, every_list_holds_distinct_words_and_ends) {
    const char *(*const lists[])(size_t) = {
        supn_outside_name,         supn_fit_family_name,      supn_fit_optimizer_name,
        supn_fit_init_name,        supn_fit_metric_name,      supn_fit_index_set_name,
        supn_fit_transform_name,   supn_compile_emit_name,    supn_compile_precision_name,
        supn_compile_scheme_name,  supn_sample_design_name,   supn_sample_split_name,
        supn_sweep_family_name,    supn_sweep_index_set_name, supn_sweep_study_name,
        supn_sweep_experiment_name};
    for (size_t l = 0; l < SUPN_LENGTH(lists); l++) {
        cr_expect(lists[l](0) && lists[l](1) && !lists[l](SIZE_MAX), "list %zu", l);
        for (size_t i = 0; lists[l](i); i++)
            for (size_t j = 0; j < i; j++)
                cr_expect_str_neq(lists[l](i), lists[l](j));
    }
}

static size_t count_fits(supn_sweep_options options) {
    supn_sweep *sweep;
    options.size = sizeof options;
    ASSERT_OK(supn_sweep_create(&options, &sweep, &error));
    const size_t count = supn_sweep_fit_count(sweep);
    supn_sweep_destroy(sweep);
    return count;
}

Test(choices, a_sweep_accepts_the_listed_words) {
    const char *word;
    for (size_t i = 0; (word = supn_sweep_family_name(i)); i++)
        cr_expect(count_fits((supn_sweep_options){.targets = "abs", .families = word}));
    for (size_t i = 0; (word = supn_sweep_index_set_name(i)); i++)
        cr_expect(count_fits((supn_sweep_options){.targets = "abs", .index_sets = word}));
    for (size_t i = 0; (word = supn_fit_optimizer_name(i)); i++)
        cr_expect(count_fits((supn_sweep_options){.targets = "abs", .optimizers = word}));
    for (size_t i = 0; (word = supn_sample_design_name(i)); i++)
        cr_expect(count_fits((supn_sweep_options){.targets = "abs", .designs = word}));
}

Test(choices, the_listed_experiments_make_up_each_study) {
    const char *study, *word;
    for (size_t s = 0; (study = supn_sweep_study_name(s)); s++) {
        const char *all = NULL;
        for (size_t i = 0; (word = supn_sweep_experiment_name(i)); i++)
            all = all ? format("%s,%s", all, word) : word;
        cr_expect_eq(count_fits((supn_sweep_options){.study = study, .experiments = all}),
                     count_fits((supn_sweep_options){.study = study}));
    }
}
