#include "arena.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { BLOCK_UNITS = 4096 };

typedef struct arena_block {
    struct arena_block *next;
    size_t used, capacity;
    max_align_t units[];
} arena_block;

typedef struct arena_cleanup {
    struct arena_cleanup *next;
    void (*release)(void *);
    void *object;
} arena_cleanup;

static void release_text(void *text) {
    free(((supn_text *)text)->data);
}

/* Runs the work. It fails if any text lost an append, even a text of which only the length was
   read. */
static void attempt(arena *a, void (*work)(arena *, void *), void *context) {
    if (setjmp(a->escape) != 0)
        return;
    work(a, context);
    for (const arena_cleanup *cleanup = a->cleanups; cleanup; cleanup = cleanup->next)
        if (cleanup->release == release_text)
            arena_string(a, cleanup->object);
}

supn_status arena_run(void (*work)(arena *, void *), void *context, supn_error *error) {
    arena a = {.error = error};
    locale_t previous = supn_locale_enter();
    attempt(&a, work, context);
    supn_locale_leave(previous);
    for (const arena_cleanup *cleanup = a.cleanups; cleanup; cleanup = cleanup->next)
        cleanup->release(cleanup->object);
    while (a.blocks) {
        arena_block *block = a.blocks;
        a.blocks = block->next;
        free(block);
    }
    return a.status;
}

void arena_fail(arena *a, supn_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (a->error)
        vsnprintf(a->error->message, sizeof a->error->message, format, arguments);
    va_end(arguments);
    a->status = status;
    longjmp(a->escape, 1);
}

void arena_check(arena *a, supn_status status) {
    a->status = status;
    if (status != SUPN_OK)
        longjmp(a->escape, 1);
}

static _Noreturn void out_of_memory(arena *a) {
    arena_fail(a, SUPN_ERROR_MEMORY, "out of memory");
}

void *arena_allocate(arena *a, size_t count, size_t size) {
    if (count > SIZE_MAX / 2 / size)
        out_of_memory(a);
    const size_t units = count * size / sizeof(max_align_t) + 1;
    arena_block *block = a->blocks;
    if (!block || block->used + units > block->capacity) {
        const size_t capacity = units > BLOCK_UNITS ? units : BLOCK_UNITS;
        block = calloc(1, sizeof *block + capacity * sizeof(max_align_t));
        if (!block)
            out_of_memory(a);
        block->next = a->blocks;
        block->capacity = capacity;
        a->blocks = block;
    }
    block->used += units;
    return &block->units[block->used - units];
}

char *arena_vprintf(arena *a, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *string = ARENA_NEW(a, size, char);
    vsnprintf(string, size, format, arguments);
    return string;
}

char *arena_printf(arena *a, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = arena_vprintf(a, format, arguments);
    va_end(arguments);
    return string;
}

void *arena_own(arena *a, size_t size, void (*release)(void *)) {
    arena_cleanup *cleanup = ARENA_NEW(a, 1, arena_cleanup);
    *cleanup = (arena_cleanup){a->cleanups, release, arena_allocate(a, 1, size)};
    a->cleanups = cleanup;
    return cleanup->object;
}

supn_text *arena_text(arena *a) {
    return arena_own(a, sizeof(supn_text), release_text);
}

const char *arena_string(arena *a, const supn_text *text) {
    if (text->failed)
        out_of_memory(a);
    return text->data ? text->data : "";
}
