/* The JIT runs the very object that `--emit obj` writes, linked in memory by ORC. */
#include "options.h"
#include "llvm/api.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/jit.h>

#define PREFIX "jit"

struct supn_jit {
    const llvm_api *llvm;
    LLVMOrcLLJITRef orc;
    char *warnings;
};

static LLVMErrorRef look_up(const supn_jit *jit, const char *name,
                            LLVMOrcExecutorAddress *address) {
    char symbol[64];
    snprintf(symbol, sizeof symbol, PREFIX "_%s", name);
    return jit->llvm->OrcLLJITLookup(jit->orc, address, symbol);
}

typedef struct job {
    const supn_model *model;
    const supn_compile_options *options;
    supn_jit *jit;
} job;

static void release_code(void *code) {
    supn_code_destroy(*(supn_code **)code);
}

static void compile_and_link(arena *a, void *context) {
    const job *j = context;
    supn_jit *jit = j->jit;
    supn_compile_options options;
    supn_compile_options_init(&options, sizeof options);
    arena_check(a, supn_options_adopt(&options, sizeof options, j->options, a->error));
    options.name = PREFIX;
    options.emit = "obj";
    options.target = options.cpu = options.gpu = NULL;
    supn_code **code = arena_own(a, sizeof(void *), release_code);
    arena_check(a, llvm_load(&jit->llvm, a->error));
    arena_check(a, supn_compile(j->model, &options, code, a->error));
    jit->warnings = strdup(supn_code_warnings(*code));
    if (!jit->warnings)
        arena_check(a, SUPN_FAIL_MEMORY(a->error));

    const llvm_api *llvm = jit->llvm;
    size_t length;
    const char *object = supn_code_file_data(*code, 0, &length);
    arena_check(a, llvm_check(llvm, llvm->OrcCreateLLJIT(&jit->orc, NULL), a->error));
    LLVMErrorRef failure = llvm->OrcLLJITAddObjectFile(
        jit->orc, llvm->OrcLLJITGetMainJITDylib(jit->orc),
        llvm->CreateMemoryBufferWithMemoryRangeCopy(object, length, PREFIX));
    LLVMOrcExecutorAddress address; /* linking waits for the first look-up */
    arena_check(a, llvm_check(llvm, failure ? failure : look_up(jit, "eval", &address), a->error));
}

supn_status supn_jit_create(const supn_model *model, const supn_compile_options *options,
                            supn_jit **jit, supn_error *error) {
    job j = {model, options, calloc(1, sizeof *j.jit)};
    const supn_status status =
        j.jit ? arena_run(compile_and_link, &j, error) : SUPN_FAIL_MEMORY(error);
    if (status != SUPN_OK)
        supn_jit_destroy(j.jit);
    *jit = status == SUPN_OK ? j.jit : NULL;
    return status;
}

supn_function supn_jit_function(const supn_jit *jit, const char *name) {
    LLVMOrcExecutorAddress address;
    if (llvm_check(jit->llvm, look_up(jit, name, &address), NULL) != SUPN_OK)
        return NULL;
    return (supn_function)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

const char *supn_jit_warnings(const supn_jit *jit) {
    return jit->warnings;
}

void supn_jit_destroy(supn_jit *jit) {
    if (jit && jit->orc)
        llvm_check(jit->llvm, jit->llvm->OrcDisposeLLJIT(jit->orc), NULL);
    if (jit)
        free(jit->warnings);
    free(jit);
}
