#include "support.h"

#include <string.h>

/* One option struct as two releases declare it. */
typedef struct older {
    size_t size, width;
} older;

typedef struct newer {
    size_t size, width, depth;
} newer;

Test(options, an_older_caller_gets_defaults_for_what_it_lacks) {
    newer known = {sizeof known, 8, 2};
    older given;
    supn_options_export(&given, sizeof given, &known, sizeof known);
    cr_expect(given.size == sizeof given && given.width == 8);
    given.width = 5;
    ASSERT_OK(supn_options_adopt(&known, sizeof known, &given, &error));
    cr_expect(known.size == sizeof known && known.width == 5 && known.depth == 2);
}

Test(options, a_newer_caller_is_refused_only_when_it_uses_a_new_field) {
    older known = {sizeof known, 8};
    newer given = {1, 1, 1};
    supn_options_export(&given, sizeof given, &known, sizeof known);
    given.width = 5;
    ASSERT_OK(supn_options_adopt(&known, sizeof known, &given, &error));
    cr_expect(known.size == sizeof known && known.width == 5);
    given.depth = 3;
    cr_expect_eq(supn_options_adopt(&known, sizeof known, &given, NULL), SUPN_ERROR_ARGUMENT);
}

Test(options, null_means_defaults_and_a_zeroed_struct_is_refused) {
    older known = {sizeof known, 8};
    ASSERT_OK(supn_options_adopt(&known, sizeof known, NULL, &error));
    cr_expect_eq(supn_options_adopt(&known, sizeof known, &(older){0}, NULL), SUPN_ERROR_ARGUMENT);
    cr_expect_eq(known.width, 8);
}

Test(status, a_long_message_is_cut_between_characters) {
    supn_error error;
    supn_error_format(&error, "%s", "ρρρρ");
    supn_error_prefix(&error, "%*s", (int)sizeof error.message - 7, "");
    cr_expect_str_eq(error.message + strspn(error.message, " "), "ρ...");
}
