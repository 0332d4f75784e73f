/* Spelling the IR in LLVM's. Variables are stack slots, which the optimiser promotes, and a value
   of many lanes is one vector, which the back end splits into registers. */
#ifndef SUPN_CODEGEN_LLVM_TRANSLATOR_H
#define SUPN_CODEGEN_LLVM_TRANSLATOR_H

#include "llvm/session.h"

typedef struct translator {
    llvm_session *s;
    const llvm_api *llvm;
    LLVMBuilderRef b;
    const ir_module *module;
    LLVMTypeRef real, word, index, i32, pointer; /* a word has a real's bits */
    LLVMValueRef *values;                        /* by id: a function, or the address of a symbol */
    LLVMValueRef function;
    const vector_unit *unit; /* of that function */
} translator;

static inline LLVMTypeRef widened(const translator *t, LLVMTypeRef scalar, unsigned lanes) {
    return lanes > 1 ? t->llvm->VectorType(scalar, lanes) : scalar;
}

static inline LLVMTypeRef type_of(const translator *t, ir_type type) {
    if (type.kind == IR_VOID)
        return t->llvm->VoidTypeInContext(t->s->context);
    LLVMTypeRef bit = t->llvm->IntTypeInContext(t->s->context, 1);
    return widened(t,
                   type.kind == IR_REAL    ? t->real
                   : type.kind == IR_INDEX ? (type.lanes > 1 ? t->i32 : t->index)
                                           : bit,
                   type.lanes);
}

static inline LLVMTypeRef element_type(const translator *t, const ir_symbol *symbol) {
    return symbol->bits ? t->llvm->IntTypeInContext(t->s->context, symbol->bits)
                        : type_of(t, symbol->type);
}

static inline unsigned alignment_of(const translator *t, const ir_symbol *symbol) {
    const unsigned size = t->llvm->ABIAlignmentOfType(t->s->layout, element_type(t, symbol));
    return size < 64 ? size : 64;
}

/* expression.c */
LLVMValueRef llvm_splat(const translator *t, LLVMValueRef scalar, unsigned lanes);
LLVMValueRef llvm_words(const translator *t, uint64_t bits, unsigned lanes);
/* The reals of a packed table, from words that hold the stored bits in place and nothing else. */
LLVMValueRef llvm_unpack(const translator *t, const ir_symbol *table, LLVMValueRef words,
                         unsigned lanes);
LLVMValueRef llvm_address(const translator *t, ir_value access);
LLVMValueRef llvm_call(const translator *t, const ir_function *callee, LLVMValueRef *arguments,
                       unsigned count);
LLVMValueRef llvm_expression(const translator *t, ir_value value);

/* lanes.c */
LLVMValueRef llvm_rotate(const translator *t, LLVMValueRef vector, unsigned lanes, unsigned by);
LLVMValueRef llvm_sum_lanes(const translator *t, LLVMValueRef vector, unsigned lanes);
/* Words that each hold one of a vector's integers of so many bits in their upper half. */
LLVMValueRef llvm_spread(const translator *t, LLVMValueRef integers, unsigned bits, unsigned lanes);
LLVMValueRef llvm_gather(const translator *t, ir_value gather);

#endif
