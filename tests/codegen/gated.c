/* Gated SUPNs, beyond what the conformance suite asks of them. */
#include "hosts.h"

#include <math.h>
#include <string.h>

TestSuite(gated, .init = scratch_enter, .fini = scratch_leave);

/* Adds the recipe's part to both outputs, in reverse. */
static void add_part(supn_model *model, model_recipe recipe) {
    supn_model *donor = random_model(recipe);
    const supn_part *part = donor->parts;
    ASSERT_OK(supn_model_add_part(model, part->family, &part->shape, (size_t[]){1, 0},
                                  part->parameters, &error));
    supn_model_destroy(donor);
}

/* With lanes of 2, 4 or 8, the constant gate here ends a vector, begins one, or lies within one. */
Test(gated, sharp_gates_of_any_width_add_up_and_never_trap) {
    static const size_t widths[] = {7, 8, 29};
    supn_model *model = random_model(
        (model_recipe){2, 2, 1, .degree = 2, .inner = 1e3, .family = &supn_family_gated});
    for (size_t k = 0; k < SUPN_LENGTH(widths); k++)
        add_part(model, (model_recipe){2, 2, widths[k], .degree = 2, .family = &supn_family_gated});
    run_confined(model, test_options(), 100, with_flags("obj", ""));
    supn_model_destroy(model);
}

/* Weights fall with the degree. The first gate is saturated, and the second has tiny factors. */
Test(gated, a_tolerance_is_spent_and_never_exceeded) {
    enum { WIDTH = 5, OUTPUTS = 2 };
    supn_model *model = random_model((model_recipe){2, OUTPUTS, WIDTH, .degree = 9, .inner = 9,
                                                    .outer = 9, .family = &supn_family_gated});
    const supn_part *part = model->parts;
    const size_t terms = part->shape.indices.count;
    for (size_t k = 0; k < supn_part_parameter_count(part); k++) {
        const supn_degree *index = supn_index_set_member(&part->shape.indices, k % terms);
        const bool is_tiny = k / terms >= WIDTH && (k / terms - WIDTH) % (WIDTH + 1) == 2;
        part->parameters[k] *= pow(0.1, index[0] + index[1]) * (is_tiny ? 1e-9 : 1);
    }
    part->parameters[0] = 15;
    supn_compile_options options = test_options();
    options.tolerance = 1e-4;
    options.scheme = SUPN_SCHEME_BASIS;
    run_plain(model, options, with_flags("c-portable", ""));
    supn_code *code;
    ASSERT_OK(supn_compile(model, &options, &code, &error));
    const char *notes = supn_code_notes(code);
    cr_expect(strstr(notes, " 3 of 5 gates") && !strstr(notes, "55 of 55"), "%s", notes);
    supn_code_destroy(code);
    supn_model_destroy(model);
}

/* Two gates make a plateau of width 4e-4, which samples would miss. */
Test(gated, a_table_keeps_a_narrow_peak) {
    const double middle = 0.3171, half = 2e-4, sharpness = 2e4;
    supn_model *model =
        random_model((model_recipe){1, 1, 2, .degree = 1, .family = &supn_family_gated});
    const double weights[][2] = {{-sharpness * (middle - half), sharpness},
                                 {-sharpness * (middle + half), sharpness},
                                 {0, 1},
                                 {1, 0.5},
                                 {-1, -0.5}};
    memcpy(model->parts->parameters, weights, sizeof weights);
    supn_compile_options options = test_options();
    options.tolerance = 1e-5;
    options.scheme = SUPN_SCHEME_TABLE;
    options.derivatives = 0;
    trial t = trial_create(model, options, 200);
    for (size_t k = 100; k < t.count; k++)
        t.x[k] = supn_input_from_unit(model->inputs, middle + half * ((double)k - 150) / 20);
    trial_run(&t, language_find("c-portable"));
    trial_judge_usual(&t, "a narrow peak");
    cr_expect(!strstr(read_file("m.h"), "estimated"));
    trial_destroy(&t);
    supn_model_destroy(model);
}

Test(gated, a_table_of_two_inputs_has_its_derivatives) {
    supn_model *model = random_model(
        (model_recipe){2, 2, 2, .degree = 2, .logs = true, .family = &supn_family_gated});
    supn_compile_options options = test_options();
    options.tolerance = 1e-6;
    options.scheme = SUPN_SCHEME_TABLE;
    run_plain(model, options, with_flags("c-portable", ""));
    supn_model_destroy(model);
}

/* Parts 2 to 10 become one of each family. The first has other outputs, and the last far more
 * terms. */
Test(gated, like_parts_of_a_long_sum_are_joined) {
    const supn_family *families[] = {&supn_family_gated, &supn_family_supn, &supn_family_poly};
    supn_model *model =
        random_model((model_recipe){2, 2, 2, .degree = 2, .family = &supn_family_gated});
    for (size_t k = 0; k < 9; k++)
        add_part(model, (model_recipe){2, 2, 1 + k / 3, .degree = 2 + k % 2, .seed = k + 1,
                                       .family = families[k % 3]});
    add_part(model, (model_recipe){2, 2, 1, .degree = 9, .family = &supn_family_gated});
    run_plain(model, test_options(), with_flags("c-portable", ""));
    const char *source = read_file("m.c");
    for (int k = 1; k <= 11; k++)
        cr_expect_eq(strstr(source, format("m_part%d(", k)) != NULL, k <= 4 || k == 11, "%d", k);
    cr_expect(strstr(read_file("m.h"), format(" %zu param", supn_model_parameter_count(model))));
    supn_compile_options options = test_options();
    options.tolerance = 1e-8;
    run_plain(model, options, with_flags("obj", ""));
    supn_model_destroy(model);
}

Test(gated, a_constant_model_earns_no_warning) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        supn_model *model =
            random_model((model_recipe){2, 1, 3, .seed = seed, .family = &supn_family_gated});
        supn_compile_options options = test_options();
        options.tolerance = 1e-6;
        supn_code *code;
        ASSERT_OK(supn_compile(model, &options, &code, &error));
        cr_expect_str_empty(supn_code_warnings(code));
        supn_code_destroy(code);
        supn_model_destroy(model);
    }
}
