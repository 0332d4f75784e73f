#include "llvm/session.h"

#include "emit/writer.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void release(void *session) {
    const llvm_session *s = session;
    if (s->builder)
        s->llvm->DisposeBuilder(s->builder);
    if (s->module)
        s->llvm->DisposeModule(s->module);
    if (s->layout)
        s->llvm->DisposeTargetData(s->layout);
    if (s->machine)
        s->llvm->DisposeTargetMachine(s->machine);
    if (s->context)
        s->llvm->ContextDispose(s->context);
}

/* Moves one of LLVM's strings into the arena. */
static const char *take(const llvm_session *s, char *message) {
    supn_text *copy = arena_text(s->arena);
    supn_text_puts(copy, message ? message : "");
    s->llvm->DisposeMessage(message);
    return arena_string(s->arena, copy);
}

static LLVMTargetMachineRef create_machine(const llvm_session *s, LLVMTargetRef target) {
    return s->llvm->CreateTargetMachine(target, s->triple, s->cpu, s->features,
                                        LLVMCodeGenLevelDefault, LLVMRelocPIC,
                                        LLVMCodeModelDefault);
}

/* The C API cannot ask whether a processor exists. LLVM remarks on an unknown one on standard
   error, and may abort later, so the remark is caught here. */
static bool knows_cpu(const llvm_session *s, LLVMTargetRef target) {
    static pthread_mutex_t redirection = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&redirection);
    const int saved = dup(STDERR_FILENO), trap = memfd_create("remarks", MFD_CLOEXEC);
    bool known = true;
    if (saved >= 0 && trap >= 0 && dup2(trap, STDERR_FILENO) >= 0) {
        s->llvm->DisposeTargetMachine(create_machine(s, target));
        dup2(saved, STDERR_FILENO);
        known = lseek(trap, 0, SEEK_END) == 0;
    }
    close(saved);
    close(trap);
    pthread_mutex_unlock(&redirection);
    return known;
}

static bool is_for(const llvm_session *s, const char *architecture) {
    return strncmp(s->triple, architecture, strlen(architecture)) == 0;
}

static void describe_machine(llvm_session *s, const char *triple, const char *cpu) {
    const llvm_api *llvm = s->llvm;
    s->triple =
        take(s, triple ? llvm->NormalizeTargetTriple(triple) : llvm->GetDefaultTargetTriple());
    if (cpu ? strcmp(cpu, "native") == 0 : !triple) {
        s->cpu = take(s, llvm->GetHostCPUName());
        s->features = take(s, llvm->GetHostCPUFeatures());
        return;
    }
    s->cpu = cpu ? cpu : is_for(s, "x86_64") ? "x86-64" : "";
    s->features = is_for(s, "x86_64")  ? "+64bit"
                  : is_for(s, "riscv") ? "+m,+a,+f,+d,+c"
                  : is_for(s, "nvptx") ? "+ptx63"
                                       : "";
}

llvm_session *llvm_open(arena *a, const char *triple, const char *cpu) {
    llvm_session *s = arena_own(a, sizeof *s, release);
    s->arena = a;
    arena_check(a, llvm_load(&s->llvm, a->error));
    const llvm_api *llvm = s->llvm;
    describe_machine(s, triple, cpu);
    LLVMTargetRef target;
    char *message = NULL;
    if (llvm->GetTargetFromTriple(s->triple, &target, &message)) {
        llvm->DisposeMessage(message);
        arena_fail(a, SUPN_ERROR_ARGUMENT,
                   "LLVM has no target %s; a triple looks like aarch64-linux-gnu",
                   text_quoted(a, triple ? triple : s->triple));
    }
    if (cpu && !knows_cpu(s, target))
        arena_fail(a, SUPN_ERROR_ARGUMENT,
                   "LLVM knows no processor %s for %s; `llc -mtriple=%s -mcpu=help` lists them",
                   text_quoted(a, s->cpu), s->triple, s->triple);
    s->machine = create_machine(s, target);
    s->layout = llvm->CreateTargetDataLayout(s->machine);
    s->context = llvm->ContextCreate();
    s->module = llvm->ModuleCreateWithNameInContext("supn", s->context);
    s->builder = llvm->CreateBuilderInContext(s->context);
    llvm->SetTarget(s->module, s->triple);
    llvm->SetModuleDataLayout(s->module, s->layout);
    return s;
}

LLVMAttributeRef llvm_attribute(const llvm_session *s, const char *name) {
    return s->llvm->CreateEnumAttribute(
        s->context, s->llvm->GetEnumAttributeKindForName(name, strlen(name)), 0);
}

LLVMValueRef llvm_add_function(const llvm_session *s, const char *name, LLVMTypeRef type) {
    const llvm_api *llvm = s->llvm;
    LLVMValueRef function = llvm->AddFunction(s->module, name, type);
    llvm->AddAttributeAtIndex(function, LLVMAttributeFunctionIndex, llvm_attribute(s, "nounwind"));
    llvm->AddTargetDependentFunctionAttr(function, "no-builtins", ""); /* not even memset */
    llvm->AddTargetDependentFunctionAttr(function, "target-cpu", s->cpu);
    llvm->AddTargetDependentFunctionAttr(function, "target-features", s->features);
    if (is_for(s, "x86_64"))
        llvm->AddTargetDependentFunctionAttr(function, "prefer-vector-width", "512");
    return function;
}

LLVMValueRef llvm_call_intrinsic(const llvm_session *s, const char *name, LLVMTypeRef type,
                                 LLVMValueRef *arguments, unsigned count) {
    const llvm_api *llvm = s->llvm;
    LLVMValueRef function = llvm->GetIntrinsicDeclaration(
        s->module, llvm->LookupIntrinsicID(name, strlen(name)), &type, type != NULL);
    return llvm->BuildCall2(s->builder, llvm->GlobalGetValueType(function), function, arguments,
                            count, "");
}

/* The C API cannot ask which vector units a processor has. So a wide multiply-add is compiled for
   an x86, and the answer is read from the assembly. */
const vector_unit *llvm_vector_unit(const llvm_session *s) {
    if (is_for(s, "aarch64") || is_for(s, "arm64") || is_for(s, "powerpc64le"))
        return &vector_units[UNIT_NEON];
    if (!is_for(s, "x86_64"))
        return NULL;
    const llvm_api *llvm = s->llvm;
    llvm_session probe = *s;
    probe.module = llvm->CloneModule(s->module);
    llvm_session *owner = arena_own(s->arena, sizeof *owner, release);
    *owner = (llvm_session){.llvm = llvm, .module = probe.module};
    LLVMTypeRef wide = llvm->VectorType(llvm->DoubleTypeInContext(s->context), 8);
    LLVMValueRef function =
        llvm_add_function(&probe, "probe", llvm->FunctionType(wide, &wide, 1, 0));
    llvm->PositionBuilderAtEnd(s->builder,
                               llvm->AppendBasicBlockInContext(s->context, function, ""));
    LLVMValueRef x = llvm->GetParam(function, 0);
    llvm->BuildRet(s->builder,
                   llvm_call_intrinsic(&probe, "llvm.fmuladd", wide, (LLVMValueRef[]){x, x, x}, 3));
    const char *assembly = llvm_generate(&probe, LLVMAssemblyFile)->data;
    return &vector_units[strstr(assembly, "zmm")   ? UNIT_AVX512
                         : strstr(assembly, "ymm") ? UNIT_AVX2
                                                   : UNIT_SSE2];
}

void llvm_optimise(const llvm_session *s) {
    const llvm_api *llvm = s->llvm;
    char *message = NULL;
    const bool broken = llvm->VerifyModule(s->module, LLVMReturnStatusAction, &message);
    const char *report = take(s, message);
    if (broken)
        arena_fail(s->arena, SUPN_ERROR_INTERNAL, "internal error in the LLVM IR: %s", report);
    /* Lanes and unrolling were chosen in lowering. LLVM 19 still packs some scalars into vectors.
     */
    LLVMPassBuilderOptionsRef options = llvm->CreatePassBuilderOptions();
    llvm->PassBuilderOptionsSetLoopVectorization(options, false);
    llvm->PassBuilderOptionsSetLoopInterleaving(options, false);
    llvm->PassBuilderOptionsSetSLPVectorization(options, false);
    llvm->PassBuilderOptionsSetLoopUnrolling(options, false);
    LLVMErrorRef failure = llvm->RunPasses(s->module, "default<O2>", s->machine, options);
    llvm->DisposePassBuilderOptions(options);
    arena_check(s->arena, llvm_check(llvm, failure, s->arena->error));
}

const char *llvm_print(const llvm_session *s) {
    return take(s, s->llvm->PrintModuleToString(s->module));
}

const supn_text *llvm_generate(const llvm_session *s, LLVMCodeGenFileType kind) {
    const llvm_api *llvm = s->llvm;
    supn_text *code = arena_text(s->arena);
    LLVMMemoryBufferRef buffer;
    char *message = NULL;
    if (llvm->TargetMachineEmitToMemoryBuffer(s->machine, s->module, kind, &message, &buffer))
        arena_fail(s->arena, SUPN_ERROR_ARGUMENT, "LLVM cannot write that for %s: %s", s->triple,
                   take(s, message));
    supn_text_append(code, llvm->GetBufferStart(buffer), llvm->GetBufferSize(buffer));
    llvm->DisposeMemoryBuffer(buffer);
    arena_string(s->arena, code);
    return code;
}
