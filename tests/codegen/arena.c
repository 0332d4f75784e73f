#include "arena.h"
#include "support.h"

static void lose_an_append(arena *a, void *context) {
    (void)context;
    arena_text(a)->failed = true;
}

Test(arena, a_text_that_ran_out_of_memory_fails_the_work_though_unread) {
    cr_expect_eq(arena_run(lose_an_append, NULL, NULL), SUPN_ERROR_MEMORY);
}
