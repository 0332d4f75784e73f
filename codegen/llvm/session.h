/* One LLVM module for one machine. The arena releases both. */
#ifndef SUPN_CODEGEN_LLVM_SESSION_H
#define SUPN_CODEGEN_LLVM_SESSION_H

#include "ir/ir.h"
#include "llvm/api.h"

typedef struct llvm_session {
    arena *arena;
    const llvm_api *llvm;
    const char *triple, *cpu, *features;
    LLVMContextRef context;
    LLVMTargetMachineRef machine;
    LLVMTargetDataRef layout;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    unsigned table_space; /* the address space of tables */
} llvm_session;

/* If `triple` and `cpu` are both NULL, the target is this machine. If only `cpu` is, it is the
   triple's baseline. */
llvm_session *llvm_open(arena *a, const char *triple, const char *cpu);
/* The widest unit that the machine has, or NULL. */
const vector_unit *llvm_vector_unit(const llvm_session *s);
/* Adds the module's tables and functions, with `name` before each. */
void llvm_translate(llvm_session *s, const ir_module *module, const char *name);
/* A function of the module with the attributes that all share. */
LLVMValueRef llvm_add_function(const llvm_session *s, const char *name, LLVMTypeRef type);
LLVMAttributeRef llvm_attribute(const llvm_session *s, const char *name);
/* `type` is that of the overload, or NULL. */
LLVMValueRef llvm_call_intrinsic(const llvm_session *s, const char *name, LLVMTypeRef type,
                                 LLVMValueRef *arguments, unsigned count);
/* Verifies, and then optimises. */
void llvm_optimise(const llvm_session *s);
const char *llvm_print(const llvm_session *s);
const supn_text *llvm_generate(const llvm_session *s, LLVMCodeGenFileType kind);

#endif
