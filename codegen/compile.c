/* The pipeline: model -> plan -> check -> for each output, IR -> text or object. */
#include "emit/emit.h"
#include "file.h"
#include "options.h"

#include <stdlib.h>
#include <string.h>
#include <supn/choices.h>

static const struct output {
    const char *name;
    void (*emit)(const emission *e);
} outputs[] = {
    {"c", emit_c},        {"fortran", emit_fortran}, {"fortran-native", emit_fortran_native},
    {"obj", emit_object}, {"llvm", emit_llvm},       {"ptx", emit_ptx},
    {"cuda", emit_cuda},  {"python", emit_python},   {"ir", emit_ir},
};
enum { FORTRAN_BOTH_WAYS = 1 << 1 | 1 << 2, FOR_A_CPU = 1 << 3 | 1 << 4, FOR_A_GPU = 1 << 5 };
enum { MAX_FILES = SUPN_LENGTH(outputs) + 1 };

const char *supn_compile_emit_name(size_t position) {
    return position < SUPN_LENGTH(outputs) ? outputs[position].name : NULL;
}

struct supn_code {
    size_t count;
    supn_text names[MAX_FILES], contents[MAX_FILES];
    supn_text notes, warnings;
};

static void copy_text(arena *a, supn_text *copy, const char *data, size_t length) {
    supn_text_append(copy, data, length);
    arena_string(a, copy);
}

void emit_file(const emission *e, const char *suffix, const char *data, size_t length) {
    supn_code *code = e->code;
    const char *name = arena_printf(e->arena, "%s%s", e->name, suffix);
    for (size_t k = 0; k < code->count; k++)
        if (strcmp(code->names[k].data, name) == 0)
            return;
    const size_t file = code->count++;
    copy_text(e->arena, &code->names[file], name, strlen(name));
    copy_text(e->arena, &code->contents[file], data, length);
}

void emit_text(const emission *e, const char *suffix, const writer *w) {
    emit_file(e, suffix, arena_string(e->arena, w->text), w->text->length);
}

ir_module *emit_module(const emission *e, const lower_target *target) {
    return lower_model(e->plan, target, &e->check->record);
}

/* Gives a mask with a bit for each output that the list names. */
static unsigned parse_outputs(arena *a, const char *list) {
    unsigned chosen = 0;
    do {
        const size_t length = strcspn(list, ",");
        const char *word = arena_printf(a, "%.*s", (int)length, list);
        size_t k = 0;
        while (k < SUPN_LENGTH(outputs) && strcmp(outputs[k].name, word) != 0)
            k++;
        if (k == SUPN_LENGTH(outputs))
            arena_fail(a, SUPN_ERROR_ARGUMENT, "there is no output %s", text_quoted(a, word));
        chosen |= 1u << k;
        list += length;
    } while (*list++);
    if ((chosen & FORTRAN_BOTH_WAYS) == FORTRAN_BOTH_WAYS)
        arena_fail(a, SUPN_ERROR_ARGUMENT,
                   "fortran and fortran-native write the same file; choose one");
    return chosen;
}

typedef struct job {
    const supn_model *model;
    const supn_compile_options *options;
    supn_code *code;
} job;

static void run_pipeline(arena *a, void *context) {
    const job *j = context;
    const supn_compile_options *options = options_adopt(a, j->options);
    const unsigned chosen = parse_outputs(a, options->emit);
    if ((options->target || options->cpu) && !(chosen & FOR_A_CPU))
        arena_fail(a, SUPN_ERROR_ARGUMENT, "a target or a processor applies to obj and llvm only");
    if (options->gpu && !(chosen & FOR_A_GPU))
        arena_fail(a, SUPN_ERROR_ARGUMENT, "a GPU applies to ptx only");
    arena_check(a, supn_model_check(j->model, a->error));

    const plan *p = plan_create(a, j->model, options);
    const check_result check = check_plan(p);
    const emission e = {a, p, &check, options->name, j->code};
    for (size_t k = 0; k < SUPN_LENGTH(outputs); k++)
        if (chosen >> k & 1)
            outputs[k].emit(&e);

    copy_text(a, &j->code->notes, arena_string(a, p->notes), p->notes->length);
    copy_text(a, &j->code->warnings, arena_string(a, p->warnings), p->warnings->length);
}

supn_status supn_compile(const supn_model *model, const supn_compile_options *options,
                         supn_code **code, supn_error *error) {
    job j = {model, options, calloc(1, sizeof *j.code)};
    const supn_status status =
        j.code ? arena_run(run_pipeline, &j, error) : SUPN_FAIL_MEMORY(error);
    if (status != SUPN_OK)
        supn_code_destroy(j.code);
    *code = status == SUPN_OK ? j.code : NULL;
    return status;
}

typedef struct destination {
    const supn_code *code;
    const char *folder;
} destination;

static void write_files(arena *a, void *context) {
    const destination *d = context;
    supn_file files[MAX_FILES];
    for (size_t k = 0; k < d->code->count; k++)
        files[k] = (supn_file){arena_printf(a, "%s/%s", d->folder, d->code->names[k].data),
                               d->code->contents[k].data, d->code->contents[k].length};
    arena_check(a, supn_folder_create(d->folder, a->error));
    arena_check(a, supn_files_write(files, d->code->count, a->error));
}

supn_status supn_code_write(const supn_code *code, const char *folder, supn_error *error) {
    return arena_run(write_files, &(destination){code, *folder ? folder : "."}, error);
}

void supn_code_destroy(supn_code *code) {
    if (!code)
        return;
    for (size_t k = 0; k < code->count; k++) {
        free(code->names[k].data);
        free(code->contents[k].data);
    }
    free(code->notes.data);
    free(code->warnings.data);
    free(code);
}

size_t supn_code_file_count(const supn_code *code) {
    return code->count;
}

const char *supn_code_file_name(const supn_code *code, size_t file) {
    return code->names[file].data;
}

const char *supn_code_file_data(const supn_code *code, size_t file, size_t *length) {
    *length = code->contents[file].length;
    return code->contents[file].data;
}

const char *supn_code_warnings(const supn_code *code) {
    return code->warnings.data;
}

const char *supn_code_notes(const supn_code *code) {
    return code->notes.data;
}
