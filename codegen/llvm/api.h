/* LLVM's C API, loaded on first use so that commands which need none of it start at once. */
#ifndef SUPN_CODEGEN_LLVM_API_H
#define SUPN_CODEGEN_LLVM_API_H

#include "status.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/TargetMachine.h>
#include <llvm-c/Transforms/PassBuilder.h>

/* clang-format off */
#define LLVM_FUNCTIONS(X)                                                                          \
    X(ABIAlignmentOfType) X(AddAttributeAtIndex) X(AddCallSiteAttribute) X(AddFunction)            \
    X(AddGlobalInAddressSpace) X(AddIncoming) X(AddTargetDependentFunctionAttr)                    \
    X(AppendBasicBlockInContext) X(ArrayType) X(BuildAlloca) X(BuildAnd) X(BuildBitCast) X(BuildBr)            \
    X(BuildCall2) X(BuildCondBr) X(BuildExtractElement) X(BuildFAdd) X(BuildFCmp) X(BuildFDiv)     \
    X(BuildFMul) X(BuildFNeg) X(BuildFSub) X(BuildICmp) X(BuildInBoundsGEP2) X(BuildInsertElement) \
    X(BuildLShr) X(BuildLoad2) X(BuildNUWAdd) X(BuildNUWMul) X(BuildNot) X(BuildOr) X(BuildPhi)    \
    X(BuildRet) X(BuildRetVoid) X(BuildSelect) X(BuildShl) X(BuildShuffleVector) X(BuildStore)     \
    X(BuildSub) X(BuildUDiv) X(BuildZExtOrBitCast) X(ByteOrder) X(CloneModule) X(ConstArray)       \
    X(ConstInt) X(ConstNull) X(ConstPointerCast) X(ConstReal) X(ConstVector) X(ContextCreate)      \
    X(ContextDispose) X(CreateBuilderInContext) X(CreateEnumAttribute)                             \
    X(CreateMemoryBufferWithMemoryRangeCopy) X(CreatePassBuilderOptions) X(CreateTargetDataLayout) \
    X(CreateTargetMachine) X(DisposeBuilder) X(DisposeErrorMessage) X(DisposeMemoryBuffer)         \
    X(DisposeMessage) X(DisposeModule) X(DisposePassBuilderOptions) X(DisposeTargetData)           \
    X(DisposeTargetMachine) X(DoubleTypeInContext) X(FloatTypeInContext) X(FunctionType)           \
    X(GetBufferSize) X(GetBufferStart) X(GetDefaultTargetTriple) X(GetEnumAttributeKindForName)    \
    X(GetErrorMessage) X(GetHostCPUFeatures) X(GetHostCPUName) X(GetIntrinsicDeclaration)          \
    X(GetMDKindIDInContext) X(GetNamedFunction) X(GetParam) X(GetPoison) X(GetTargetFromTriple)    \
    X(GlobalGetValueType) X(IntPtrTypeInContext) X(IntTypeInContext) X(LookupIntrinsicID)          \
    X(MDNodeInContext2) X(MDStringInContext2) X(MetadataAsValue) X(MetadataReplaceAllUsesWith)     \
    X(ModuleCreateWithNameInContext) X(NormalizeTargetTriple) X(OrcCreateLLJIT) X(OrcDisposeLLJIT) \
    X(OrcLLJITAddObjectFile) X(OrcLLJITGetMainJITDylib) X(OrcLLJITLookup)                          \
    X(PassBuilderOptionsSetLoopInterleaving) X(PassBuilderOptionsSetLoopUnrolling)                 \
    X(PassBuilderOptionsSetLoopVectorization) X(PassBuilderOptionsSetSLPVectorization)             \
    X(PointerTypeInContext) X(PositionBuilderAtEnd) X(PrintModuleToString) X(RunPasses)            \
    X(SetAlignment) X(SetExternallyInitialized) X(SetFunctionCallConv) X(SetGlobalConstant) X(SetInitializer) X(SetLinkage)    \
    X(SetMetadata) X(SetModuleDataLayout) X(SetSourceFileName) X(SetTarget) X(SetValueName2)       \
    X(SetVolatile) X(TargetMachineEmitToMemoryBuffer) X(TemporaryMDNode) X(TypeOf)                 \
    X(ValueAsMetadata) X(VectorType) X(VerifyModule) X(VoidTypeInContext) X(BuildFPToSI)      \
    X(BuildIntCast2) X(BuildSIToFP) X(ConstStringInContext)
/* clang-format on */

typedef struct llvm_api {
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a declarator */
#define LLVM_DECLARE(name) __typeof__(LLVM##name) *name;
    LLVM_FUNCTIONS(LLVM_DECLARE)
} llvm_api;

supn_status llvm_load(const llvm_api **llvm, supn_error *error);
/* Turns one of LLVM's errors into a status. It consumes `failure`, which is NULL for success. */
supn_status llvm_check(const llvm_api *llvm, LLVMErrorRef failure, supn_error *error);

#endif
