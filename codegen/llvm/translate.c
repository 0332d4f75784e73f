/* Spelling the IR in LLVM's. Variables are stack slots, which the optimiser promotes, and a value
   of many lanes is one vector, which the back end splits into registers. */
#include "llvm/session.h"

#include <string.h>

typedef struct translator {
    llvm_session *s;
    const llvm_api *llvm;
    LLVMBuilderRef b;
    const ir_module *module;
    LLVMTypeRef real, word, index, i32, pointer; /* a word has a real's bits */
    LLVMValueRef *values;                        /* by id: a function, or the address of a symbol */
    LLVMValueRef function;
} translator;

static LLVMTypeRef widened(const translator *t, LLVMTypeRef scalar, unsigned lanes) {
    return lanes > 1 ? t->llvm->VectorType(scalar, lanes) : scalar;
}

static LLVMTypeRef type_of(const translator *t, ir_type type) {
    if (type.kind == IR_VOID)
        return t->llvm->VoidTypeInContext(t->s->context);
    LLVMTypeRef bit = t->llvm->IntTypeInContext(t->s->context, 1);
    return widened(t,
                   type.kind == IR_REAL    ? t->real
                   : type.kind == IR_INDEX ? t->index
                                           : bit,
                   type.lanes);
}

static bool is_index_table(const ir_symbol *symbol) {
    return symbol->storage == IR_TABLE && symbol->type.kind == IR_INDEX;
}

static LLVMTypeRef element_type(const translator *t, const ir_symbol *symbol) {
    return is_index_table(symbol) ? t->i32 : type_of(t, symbol->type);
}

static unsigned alignment_of(const translator *t, const ir_symbol *symbol) {
    const unsigned size = t->llvm->ABIAlignmentOfType(t->s->layout, element_type(t, symbol));
    return size < 64 ? size : 64;
}

static LLVMValueRef splat(const translator *t, LLVMValueRef scalar, unsigned lanes) {
    if (lanes == 1)
        return scalar;
    const llvm_api *llvm = t->llvm;
    LLVMValueRef none = llvm->GetPoison(widened(t, llvm->TypeOf(scalar), lanes));
    LLVMValueRef first = llvm->BuildInsertElement(t->b, none, scalar, llvm->ConstNull(t->i32), "");
    return llvm->BuildShuffleVector(t->b, first, none, llvm->ConstNull(widened(t, t->i32, lanes)),
                                    "");
}

static LLVMValueRef words(const translator *t, uint64_t bits, unsigned lanes) {
    return splat(t, t->llvm->ConstInt(t->word, bits, false), lanes);
}

static LLVMValueRef expression(const translator *t, ir_value value);

static LLVMValueRef address(const translator *t, ir_value access) {
    const llvm_api *llvm = t->llvm;
    const ir_symbol *symbol = access->symbol;
    LLVMValueRef base = t->values[symbol->id];
    if (access->count == 0)
        return base;
    LLVMValueRef at = expression(t, access->operands[0]);
    if (access->count == 2 && ir_is_parameter(symbol)) {
        LLVMValueRef row = llvm->BuildInBoundsGEP2(t->b, t->pointer, base, &at, 1, "");
        base = llvm->BuildLoad2(t->b, t->pointer, row, "");
        at = expression(t, access->operands[1]);
    } else if (access->count == 2) {
        at = llvm->BuildNUWMul(t->b, at, llvm->ConstInt(t->index, symbol->extent[1], false), "");
        at = llvm->BuildNUWAdd(t->b, at, expression(t, access->operands[1]), "");
    }
    return llvm->BuildInBoundsGEP2(t->b, element_type(t, symbol), base, &at, 1, "");
}

static LLVMValueRef load(const translator *t, ir_value access) {
    const bool narrow = is_index_table(access->symbol);
    LLVMValueRef loaded = t->llvm->BuildLoad2(t->b, narrow ? t->i32 : type_of(t, access->type),
                                              address(t, access), "");
    t->llvm->SetAlignment(loaded, alignment_of(t, access->symbol));
    return narrow ? t->llvm->BuildZExtOrBitCast(t->b, loaded, t->index, "") : loaded;
}

static void store(const translator *t, const ir_symbol *symbol, LLVMValueRef to,
                  LLVMValueRef value) {
    LLVMValueRef stored = t->llvm->BuildStore(t->b, value, to);
    t->llvm->SetAlignment(stored, alignment_of(t, symbol));
    t->llvm->SetVolatile(stored, symbol->prompt);
}

/* A function gives a mask as C's int. */
static LLVMValueRef call(const translator *t, const ir_function *callee, LLVMValueRef *arguments,
                         unsigned count) {
    const llvm_api *llvm = t->llvm;
    LLVMValueRef function = t->values[callee->id];
    LLVMValueRef result =
        llvm->BuildCall2(t->b, llvm->GlobalGetValueType(function), function, arguments, count, "");
    if (callee->result.kind == IR_MASK)
        return llvm->BuildICmp(t->b, LLVMIntNE, result, llvm->ConstNull(t->i32), "");
    return result;
}

static LLVMValueRef shuffle(const translator *t, LLVMValueRef x, LLVMValueRef y, unsigned lanes,
                            const unsigned *picks) {
    LLVMValueRef *mask = ARENA_NEW(t->s->arena, LLVMValueRef, lanes);
    for (unsigned k = 0; k < lanes; k++)
        mask[k] = t->llvm->ConstInt(t->i32, picks[k], false);
    return t->llvm->BuildShuffleVector(t->b, x, y, t->llvm->ConstVector(mask, lanes), "");
}

static LLVMValueRef sum_lanes(const translator *t, LLVMValueRef vector, unsigned lanes) {
    unsigned picks[IR_MAX_LANES];
    for (unsigned k = 0; k < lanes; k++)
        picks[k] = k;
    for (unsigned half = lanes / 2; half > 0; half /= 2) {
        LLVMValueRef low = shuffle(t, vector, vector, half, picks);
        vector = t->llvm->BuildFAdd(t->b, low, shuffle(t, vector, vector, half, picks + half), "");
    }
    return t->llvm->BuildExtractElement(t->b, vector, t->llvm->ConstNull(t->i32), "");
}

static LLVMValueRef advanced(const translator *t, LLVMValueRef pointer, LLVMValueRef reals) {
    return t->llvm->BuildInBoundsGEP2(t->b, t->real, pointer, &reals, 1, "");
}

/* `count` reals from this column on, in one lane's row. */
static LLVMValueRef read_row(const translator *t, ir_value gather, unsigned lane, unsigned column,
                             unsigned count) {
    const llvm_api *llvm = t->llvm;
    const ir_value *x = gather->operands;
    /* Only the 16 bits are read. Whole words would be merged into a vector, and extracted again. */
    LLVMTypeRef narrow = llvm->IntTypeInContext(t->s->context, 16);
    const size_t each = ir_real_bytes(t->module) / 2;
    const bool last = llvm->ByteOrder(t->s->layout) == LLVMBigEndian;
    LLVMValueRef at = llvm->ConstInt(t->index, lane * each + (last ? each - 1 : 0), false);
    at = llvm->BuildLoad2(t->b, narrow,
                          llvm->BuildInBoundsGEP2(t->b, narrow, address(t, x[2]), &at, 1, ""), "");
    at = llvm->BuildNUWMul(t->b, llvm->BuildZExtOrBitCast(t->b, at, t->index, ""),
                           expression(t, x[1]), "");
    LLVMValueRef row = advanced(t, address(t, x[0]), at);
    LLVMValueRef read =
        llvm->BuildLoad2(t->b, widened(t, t->real, count),
                         advanced(t, row, llvm->ConstInt(t->index, column, false)), "");
    llvm->SetAlignment(read, alignment_of(t, x[0]->symbol));
    return read;
}

/* The slices that hold the column in the rows of lanes `lane`, `lane` + a slice's length, and so
   on, joined into `lanes` lanes. */
static LLVMValueRef join_slices(const translator *t, ir_value gather, unsigned lane,
                                unsigned lanes) {
    const unsigned group = SLICE_BYTES / ir_real_bytes(t->module);
    if (lanes == group)
        return read_row(t, gather, lane, (unsigned)gather->operands[3]->constant / group * group,
                        group);
    unsigned picks[IR_MAX_LANES];
    for (unsigned k = 0; k < lanes; k++)
        picks[k] = k;
    LLVMValueRef low = join_slices(t, gather, lane, lanes / 2);
    return shuffle(t, low, join_slices(t, gather, lane + lanes / 2, lanes / 2), lanes, picks);
}

/* Transposes slices of the rows, by zipping them within each slice, as far as the column needs.
   Gather instructions are slower, since neighbouring columns share these reads. */
static LLVMValueRef transpose(const translator *t, ir_value gather, unsigned lane, unsigned bit) {
    const unsigned group = SLICE_BYTES / ir_real_bytes(t->module), lanes = gather->type.lanes;
    const unsigned column = (unsigned)gather->operands[3]->constant;
    if (lanes == 1)
        return read_row(t, gather, 0, column, 1);
    if (bit == group)
        return join_slices(t, gather, lane, lanes);
    unsigned picks[IR_MAX_LANES];
    for (unsigned k = 0; k < lanes; k++)
        picks[k] =
            k % 2 * lanes + k / group * group + k % group / 2 + (column & bit ? group / 2 : 0);
    LLVMValueRef even = transpose(t, gather, lane, 2 * bit);
    return shuffle(t, even, transpose(t, gather, lane + bit, 2 * bit), lanes, picks);
}

/* Vectors are compared in halves of a double, which every unit can do. */
static LLVMValueRef within(const translator *t, const LLVMValueRef *x, ir_type type) {
    const llvm_api *llvm = t->llvm;
    LLVMTypeRef ints =
        type.lanes > 1 ? widened(t, t->i32, type.lanes * (t->module->single ? 1 : 2)) : t->word;
    LLVMValueRef pair[2] = {llvm->BuildBitCast(t->b, x[0], ints, "")};
    for (unsigned k = 1; k <= 2; k++) {
        pair[1] = llvm->BuildBitCast(t->b, x[k], ints, "");
        pair[0] = llvm_call_intrinsic(t->s, k == 1 ? "llvm.smax" : "llvm.smin", ints, pair, 2);
    }
    return llvm->BuildBitCast(t->b, pair[0], type_of(t, type), "");
}

static LLVMValueRef on_bits(const translator *t, ir_op op, LLVMValueRef x, unsigned lanes) {
    const llvm_api *llvm = t->llvm;
    const unsigned shift = t->module->single ? 23 : 52, bias = t->module->single ? 127 : 1023;
    LLVMTypeRef reals = widened(t, t->real, lanes);
    LLVMValueRef bits = llvm->BuildBitCast(t->b, x, widened(t, t->word, lanes), "");
    if (op == IR_SHIFT)
        return llvm->BuildBitCast(t->b, llvm->BuildShl(t->b, bits, words(t, shift, lanes), ""),
                                  reals, "");
    /* The exponent becomes the last bits of 2^shift, which is then taken away. */
    bits = llvm->BuildLShr(t->b, bits, words(t, shift, lanes), "");
    bits = llvm->BuildOr(t->b, bits, words(t, (uint64_t)(bias + shift) << shift, lanes), "");
    LLVMValueRef carrier = llvm->ConstReal(t->real, (double)(((uint64_t)1 << shift) + bias));
    return llvm->BuildFSub(t->b, llvm->BuildBitCast(t->b, bits, reals, ""),
                           splat(t, carrier, lanes), "");
}

static LLVMValueRef operation(const translator *t, ir_value value, LLVMValueRef *x) {
    const llvm_api *llvm = t->llvm;
    LLVMBuilderRef b = t->b;
    const bool whole = value->operands[0]->type.kind == IR_INDEX;
    switch (value->op) {
    case IR_SPLAT: return splat(t, x[0], value->type.lanes);
    case IR_SUM_LANES: return sum_lanes(t, x[0], value->operands[0]->type.lanes);
    case IR_ADD: return (whole ? llvm->BuildNUWAdd : llvm->BuildFAdd)(b, x[0], x[1], "");
    case IR_SUBTRACT: return (whole ? llvm->BuildSub : llvm->BuildFSub)(b, x[0], x[1], "");
    case IR_MULTIPLY: return (whole ? llvm->BuildNUWMul : llvm->BuildFMul)(b, x[0], x[1], "");
    case IR_DIVIDE: return (whole ? llvm->BuildUDiv : llvm->BuildFDiv)(b, x[0], x[1], "");
    case IR_FMS: x[2] = llvm->BuildFNeg(b, x[2], ""); /* fall through */
    case IR_FMA: return llvm_call_intrinsic(t->s, "llvm.fmuladd", type_of(t, value->type), x, 3);
    case IR_MAX:
        return llvm->BuildSelect(b, llvm->BuildFCmp(b, LLVMRealOGT, x[0], x[1], ""), x[0], x[1],
                                 "");
    case IR_MIN:
    case IR_LESS: {
        LLVMValueRef less = whole ? llvm->BuildICmp(b, LLVMIntULT, x[0], x[1], "")
                                  : llvm->BuildFCmp(b, LLVMRealOLT, x[0], x[1], "");
        return value->op == IR_LESS ? less : llvm->BuildSelect(b, less, x[0], x[1], "");
    }
    case IR_WITHIN: return within(t, x, value->type);
    case IR_FENCE: return x[0]; /* nothing here is marked for fast-math */
    case IR_IS_NAN: return llvm->BuildFCmp(b, LLVMRealUNO, x[0], x[0], "");
    case IR_OR: return llvm->BuildOr(b, x[0], x[1], "");
    case IR_NOT: return llvm->BuildNot(b, x[0], "");
    case IR_SELECT: return llvm->BuildSelect(b, x[0], x[1], x[2], "");
    default: return on_bits(t, value->op, x[0], value->type.lanes);
    }
}

static LLVMValueRef expression(const translator *t, ir_value value) {
    if (value->op == IR_CONSTANT)
        return value->type.kind == IR_INDEX
                   ? t->llvm->ConstInt(t->index, (uint64_t)value->constant, false)
                   : t->llvm->ConstReal(t->real, value->constant);
    if (value->op == IR_READ || value->op == IR_ADDRESS)
        return value->op == IR_READ ? load(t, value) : address(t, value);
    if (value->op == IR_GATHER)
        return transpose(t, value, 0, 1);
    LLVMValueRef operands[IR_MAX_OPERANDS] = {0};
    for (unsigned k = 0; k < value->count; k++)
        operands[k] = expression(t, value->operands[k]);
    return value->op == IR_CALL ? call(t, value->callee, operands, value->count)
                                : operation(t, value, operands);
}

static LLVMBasicBlockRef new_block(const translator *t, const char *name) {
    return t->llvm->AppendBasicBlockInContext(t->s->context, t->function, name);
}

/* A loop's metadata is a node that begins with itself. */
static void hint_unrolling(const translator *t, LLVMValueRef back_edge, unsigned trips) {
    const llvm_api *llvm = t->llvm;
    LLVMContextRef context = t->s->context;
    static const char key[] = "llvm.loop.unroll.count", kind[] = "llvm.loop";
    LLVMMetadataRef hint[] = {llvm->MDStringInContext2(context, key, strlen(key)),
                              llvm->ValueAsMetadata(llvm->ConstInt(t->i32, trips, false))};
    LLVMMetadataRef parts[] = {llvm->TemporaryMDNode(context, NULL, 0),
                               llvm->MDNodeInContext2(context, hint, 2)};
    LLVMMetadataRef loop = llvm->MDNodeInContext2(context, parts, 2);
    llvm->MetadataReplaceAllUsesWith(parts[0], loop);
    llvm->SetMetadata(back_edge, llvm->GetMDKindIDInContext(context, kind, strlen(kind)),
                      llvm->MetadataAsValue(context, loop));
}

static void statements(const translator *t, const ir_statement *block);

static void counted_loop(const translator *t, const ir_statement *s, LLVMValueRef from) {
    const llvm_api *llvm = t->llvm;
    LLVMValueRef slot = t->values[s->symbol->id], limit = expression(t, s->limit);
    LLVMBasicBlockRef head = new_block(t, "for"), body = new_block(t, "do"),
                      end = new_block(t, "end");
    store(t, s->symbol, slot, from);
    llvm->BuildBr(t->b, head);
    llvm->PositionBuilderAtEnd(t->b, head);
    LLVMValueRef i = llvm->BuildLoad2(t->b, t->index, slot, "");
    llvm->BuildCondBr(t->b, llvm->BuildICmp(t->b, LLVMIntULT, i, limit, ""), body, end);
    llvm->PositionBuilderAtEnd(t->b, body);
    statements(t, s->body);
    store(t, s->symbol, slot,
          llvm->BuildNUWAdd(t->b, i, llvm->ConstInt(t->index, s->step, false), ""));
    LLVMValueRef back_edge = llvm->BuildBr(t->b, head);
    if (s->unroll > 1)
        hint_unrolling(t, back_edge, s->unroll);
    llvm->PositionBuilderAtEnd(t->b, end);
}

static void statements(const translator *t, const ir_statement *block) {
    const llvm_api *llvm = t->llvm;
    for (const ir_statement *s = block; s; s = s->next) {
        LLVMValueRef value = s->value ? expression(t, s->value) : NULL;
        if (s->action == IR_DECLARE && value) {
            store(t, s->symbol, t->values[s->symbol->id], value);
        } else if (s->action == IR_ASSIGN) {
            if (s->poison) {
                LLVMValueRef nan =
                    splat(t, llvm->ConstReal(t->real, __builtin_nan("")), s->poison->type.lanes);
                value = llvm->BuildSelect(t->b, expression(t, s->poison), nan, value, "");
            }
            store(t, s->place->symbol, address(t, s->place), value);
        } else if (s->action == IR_LOOP) {
            counted_loop(t, s, value);
        } else if (s->action == IR_IF) {
            LLVMBasicBlockRef then = new_block(t, "then"), end = new_block(t, "end");
            llvm->BuildCondBr(t->b, value, then, end);
            llvm->PositionBuilderAtEnd(t->b, then);
            statements(t, s->body);
            llvm->BuildBr(t->b, end);
            llvm->PositionBuilderAtEnd(t->b, end);
        } else if (s->action == IR_RETURN && s->value) {
            const bool mask = s->value->type.kind == IR_MASK;
            llvm->BuildRet(t->b, mask ? llvm->BuildZExtOrBitCast(t->b, value, t->i32, "") : value);
        }
    }
}

static void add_table(const translator *t, const ir_symbol *table, const char *name) {
    const llvm_api *llvm = t->llvm;
    const size_t count = ir_element_count(table);
    LLVMValueRef *values = ARENA_NEW(t->s->arena, LLVMValueRef, count);
    for (size_t k = 0; k < count; k++)
        values[k] = is_index_table(table)
                        ? llvm->ConstInt(t->i32, (uint64_t)table->values[k], false)
                        : llvm->ConstReal(t->real, table->values[k]);
    LLVMValueRef contents = llvm->ConstArray(element_type(t, table), values, (unsigned)count);
    LLVMValueRef global = llvm->AddGlobalInAddressSpace(t->s->module, llvm->TypeOf(contents), name,
                                                        t->s->table_space);
    llvm->SetInitializer(global, contents);
    llvm->SetGlobalConstant(global, true);
    llvm->SetLinkage(global, LLVMInternalLinkage);
    llvm->SetAlignment(global, 64);
    t->values[table->id] = llvm->ConstPointerCast(global, t->pointer);
}

static void declare_function(translator *t, const ir_function *f, const char *name) {
    const llvm_api *llvm = t->llvm;
    LLVMTypeRef types[IR_MAX_OPERANDS];
    unsigned count = 0;
    for (const ir_symbol *p = f->symbols; ir_is_parameter(p); p = p->next)
        types[count++] = p->rank ? t->pointer : type_of(t, p->type);
    LLVMTypeRef result = f->result.kind == IR_MASK ? t->i32 : type_of(t, f->result);
    t->function = llvm_add_function(t->s, name, llvm->FunctionType(result, types, count, false));
    t->values[f->id] = t->function;
    if (f->linkage != IR_EXPORTED)
        llvm->SetLinkage(t->function, LLVMInternalLinkage);
    if (f->linkage == IR_INLINE)
        llvm->AddAttributeAtIndex(t->function, LLVMAttributeFunctionIndex,
                                  llvm_attribute(t->s, "alwaysinline"));
    if (f->linkage == IR_INTERNAL && !t->s->table_space) /* keeps their stack frames apart */
        llvm->AddAttributeAtIndex(t->function, LLVMAttributeFunctionIndex,
                                  llvm_attribute(t->s, "noinline"));
}

/* The machine is known, so a function that has a variant only passes the call on. */
static void define_function(const translator *t, const ir_function *f) {
    const llvm_api *llvm = t->llvm;
    llvm->PositionBuilderAtEnd(t->b, new_block(t, "entry"));
    LLVMValueRef arguments[IR_MAX_OPERANDS];
    unsigned count = 0;
    for (const ir_symbol *symbol = f->symbols; symbol; symbol = symbol->next) {
        LLVMValueRef given = NULL;
        if (ir_is_parameter(symbol)) {
            given = arguments[count] = llvm->GetParam(t->function, count);
            llvm->SetValueName2(given, symbol->name, strlen(symbol->name));
            count++;
        }
        if (given && symbol->rank) {
            t->values[symbol->id] = given;
            continue;
        }
        LLVMTypeRef type = type_of(t, symbol->type);
        LLVMValueRef slot = t->values[symbol->id] = llvm->BuildAlloca(
            t->b, symbol->rank ? llvm->ArrayType(type, (unsigned)symbol->extent[0]) : type,
            symbol->name);
        llvm->SetAlignment(slot, alignment_of(t, symbol));
        if (given)
            store(t, symbol, slot, given);
    }
    if (f->variants[0])
        call(t, f->variants[0], arguments, count);
    else
        statements(t, f->body);
    if (f->result.kind == IR_VOID)
        llvm->BuildRetVoid(t->b);
}

void llvm_translate(llvm_session *s, const ir_module *module, const char *name) {
    const llvm_api *llvm = s->llvm;
    translator t = {
        .s = s,
        .llvm = llvm,
        .b = s->builder,
        .module = module,
        .real = (module->single ? llvm->FloatTypeInContext : llvm->DoubleTypeInContext)(s->context),
        .word = llvm->IntTypeInContext(s->context, module->single ? 32 : 64),
        .index = llvm->IntPtrTypeInContext(s->context, s->layout),
        .i32 = llvm->IntTypeInContext(s->context, 32),
        .pointer = llvm->PointerTypeInContext(s->context, 0),
        .values = ARENA_NEW(s->arena, LLVMValueRef, module->id_count)};
    llvm->SetSourceFileName(s->module, name, strlen(name));
    for (const ir_symbol *table = module->tables; table; table = table->next)
        add_table(&t, table, arena_printf(s->arena, "%s_%s", name, table->name));
    for (const ir_function *f = module->functions; f; f = f->next) {
        declare_function(&t, f, arena_printf(s->arena, "%s_%s", name, f->name));
        define_function(&t, f);
    }
}
