#include "llvm/api.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The library is loaded once, and never unloaded, since LLVM's registry of targets belongs to the
   process. */
static struct {
    pthread_once_t once;
    llvm_api api;
    supn_error problem;
} loaded = {.once = PTHREAD_ONCE_INIT};

static void register_target(void *library, const char *target) {
    static const char *const layers[] = {"TargetInfo", "Target", "TargetMC", "AsmPrinter"};
    for (size_t k = 0; k < SUPN_LENGTH(layers); k++) {
        char name[64];
        snprintf(name, sizeof name, "LLVMInitialize%s%s", target, layers[k]);
        void (*initialize)(void) = (void (*)(void))dlsym(library, name);
        if (initialize)
            initialize();
    }
}

static void *find(void *library, const char *name) {
    void *function = dlsym(library, name);
    if (!function)
        supn_error_format(&loaded.problem, "the library lacks %s", name);
    return function;
}

static void load(void) {
    const char *chosen = secure_getenv("SUPN_LLVM");
    void *library = dlopen(chosen ? chosen : SUPN_LLVM_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (!library) {
        supn_error_format(&loaded.problem, "%s", dlerror());
        return;
    }
#define LLVM_FIND(name) loaded.api.name = (__typeof__(LLVM##name) *)find(library, "LLVM" #name);
    LLVM_FUNCTIONS(LLVM_FIND)
#define LLVM_TARGET(target) register_target(library, #target);
#include <llvm/Config/Targets.def>
}

supn_status llvm_load(const llvm_api **llvm, supn_error *error) {
    pthread_once(&loaded.once, load);
    *llvm = &loaded.api;
    if (*loaded.problem.message)
        return SUPN_FAIL(
            error, SUPN_ERROR_UNAVAILABLE,
            "objects, LLVM IR, PTX and the JIT need LLVM 15 or later (%s); install it, "
            "or set SUPN_LLVM to the path of libLLVM",
            loaded.problem.message);
    return SUPN_OK;
}

supn_status llvm_check(const llvm_api *llvm, LLVMErrorRef failure, supn_error *error) {
    if (!failure)
        return SUPN_OK;
    char *message = llvm->GetErrorMessage(failure);
    supn_error_format(error, "LLVM failed: %s", message);
    llvm->DisposeErrorMessage(message);
    return SUPN_ERROR_INTERNAL;
}
