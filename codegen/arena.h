/* The memory of one compilation, released at once. Every failure inside the compiler, running out
   of memory included, jumps to the arena's owner, so passes need no error paths of their own. */
#ifndef SUPN_CODEGEN_ARENA_H
#define SUPN_CODEGEN_ARENA_H

#include "text.h"

#include <setjmp.h>

typedef struct arena {
    struct arena_block *blocks;
    struct arena_cleanup *cleanups;
    jmp_buf escape;
    supn_status status;
    supn_error *error;
} arena;

/* Runs `work` in a fresh arena and releases it. */
supn_status arena_run(void (*work)(arena *, void *), void *context, supn_error *error);

/* The memory is zeroed. */
void *arena_allocate(arena *a, size_t count, size_t size) __attribute__((returns_nonnull));
#define ARENA_NEW(a, count, type) ((type *)arena_allocate(a, count, sizeof(type)))
char *arena_printf(arena *a, const char *format, ...) SUPN_PRINTF(2, 3);
char *arena_vprintf(arena *a, const char *format, va_list arguments) SUPN_PRINTF(2, 0);
/* A zeroed object of `size` bytes that is passed to `release` when the arena ends. */
void *arena_own(arena *a, size_t size, void (*release)(void *));
supn_text *arena_text(arena *a);
/* The text so far; fails if an append did. */
const char *arena_string(arena *a, const supn_text *text);

_Noreturn void arena_fail(arena *a, supn_status status, const char *format, ...) SUPN_PRINTF(3, 4);
/* Passes on the failure of a call that was given a->error. */
void arena_check(arena *a, supn_status status);

#endif
