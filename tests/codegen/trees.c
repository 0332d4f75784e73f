/* Values by Estrin's scheme, in each way that a tree meets the lanes. */
#include "hosts.h"

#include <string.h>

TestSuite(trees, .init = scratch_enter, .fini = scratch_leave);

#define TOTAL SUPN_INDEX_RULE_TOTAL

static supn_compile_options values_only(supn_precision precision) {
    supn_compile_options options = test_options();
    options.derivatives = 0;
    options.precision = precision;
    return options;
}

/* Floating-point traps are on, so a lane of padding must not overflow in tanh either. */
Test(trees, fill_the_lanes_with_groups_neurons_and_gates) {
    static const model_recipe recipes[] = {
        {4, 1, 1, TOTAL, 7, .family = &supn_family_poly}, /* whole groups, and loops over twigs */
        {2, 1, 3, TOTAL, 11, .inner = 0.1},               /* two rows, and lanes left over */
        {2, 2, 2, TOTAL, 6, .family = &supn_family_gated},
        {1, 1, 11, TOTAL, 70, .inner = 0.1}, /* several registers */
    };
    for (size_t k = 0; k < SUPN_LENGTH(recipes); k++) {
        supn_model *model = random_model(recipes[k]);
        run_confined(model, values_only(k == 1 ? SUPN_PRECISION_F32 : SUPN_PRECISION_F64), 40,
                     with_flags(k == 2 ? "c" : "obj", k == 2 ? "-O1" : ""));
        supn_model_destroy(model);
    }
}

Test(trees, rotate_the_lanes_of_each_unit_in_c) {
    supn_model *model =
        random_model((model_recipe){2, 1, 1, TOTAL, 23, .family = &supn_family_poly});
    run_plain(model, values_only(SUPN_PRECISION_F32), *language_find("c-neon"));
    run_plain(model, values_only(SUPN_PRECISION_F32), *language_find("c-avx512-generic"));
    supn_model_destroy(model);
}

Test(trees, serve_a_small_model_of_many_parts) {
    supn_model *model = random_model((model_recipe){2, 5, 2, TOTAL, 4, .separate = true});
    run_plain(model, values_only(SUPN_PRECISION_F64), with_flags("obj", ""));
    run_ok("nm m.o | grep -q part5_inner_tree");
    supn_model_destroy(model);
}

/* How many weights the portable code reads. */
static size_t weights_read(const supn_model *model) {
    supn_compile_options options = values_only(SUPN_PRECISION_F64);
    options.emit = "ir";
    generate(model, &options);
    size_t count = 0;
    for (const char *at = read_file("m.ir"); (at = strstr(at, "net_series_tree[")); at++)
        count++;
    return count;
}

/* Each output depends on an input of its own, so each has only 6 weights that are not 0. */
Test(trees, skip_the_zeros_of_each_polynomial) {
    supn_model *model =
        random_model((model_recipe){3, 3, 1, TOTAL, 5, .family = &supn_family_poly});
    const supn_part *part = model->parts;
    const size_t terms = part->shape.indices.count;
    for (size_t k = 0; k < 3 * terms; k++) {
        const supn_degree *index = supn_index_set_member(&part->shape.indices, k % terms);
        if (index[0] + index[1] + index[2] != index[k / terms])
            part->parameters[k] = 0;
    }
    cr_expect_eq(weights_read(model), 18);
    run_plain(model, values_only(SUPN_PRECISION_F64), with_flags("obj", ""));
    supn_model_destroy(model);
}
