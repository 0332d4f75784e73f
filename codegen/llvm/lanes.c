/* The operations that move values between lanes. */
#include "llvm/translator.h"

static LLVMValueRef shuffle(const translator *t, LLVMValueRef x, LLVMValueRef y, unsigned lanes,
                            const unsigned *picks) {
    LLVMValueRef *mask = ARENA_NEW(t->s->arena, lanes, LLVMValueRef);
    for (unsigned k = 0; k < lanes; k++)
        mask[k] = t->llvm->ConstInt(t->i32, picks[k], false);
    return t->llvm->BuildShuffleVector(t->b, x, y, t->llvm->ConstVector(mask, lanes), "");
}

LLVMValueRef llvm_rotate(const translator *t, LLVMValueRef vector, unsigned lanes, unsigned by) {
    unsigned picks[IR_MAX_LANES];
    for (unsigned k = 0; k < lanes; k++)
        picks[k] = (k + by) % lanes;
    return shuffle(t, vector, vector, lanes, picks);
}

LLVMValueRef llvm_sum_lanes(const translator *t, LLVMValueRef vector, unsigned lanes) {
    unsigned picks[IR_MAX_LANES];
    for (unsigned k = 0; k < lanes; k++)
        picks[k] = k;
    for (unsigned half = lanes / 2; half > 0; half /= 2) {
        LLVMValueRef low = shuffle(t, vector, vector, half, picks);
        vector = t->llvm->BuildFAdd(t->b, low, shuffle(t, vector, vector, half, picks + half), "");
    }
    return t->llvm->BuildExtractElement(t->b, vector, t->llvm->ConstNull(t->i32), "");
}

/* Integers that fit a slice are copied into every slice, which a load does for nothing. One shuffle
   within the slices then puts them in place. */
LLVMValueRef llvm_spread(const translator *t, LLVMValueRef integers, unsigned bits,
                         unsigned lanes) {
    const llvm_api *llvm = t->llvm;
    const unsigned each = bits == 16 ? 4 : 2, count = lanes * each, group = SLICE_BYTES * 8 / bits;
    LLVMTypeRef words = widened(t, t->word, lanes);
    if (lanes < each || lanes > group || llvm->ByteOrder(t->s->layout) == LLVMBigEndian)
        return llvm->BuildShl(t->b, llvm->BuildZExtOrBitCast(t->b, integers, words, ""),
                              llvm_words(t, 32, lanes), "");
    unsigned picks[IR_MAX_LANES] = {0};
    for (unsigned k = 0; k < lanes; k++)
        picks[k] = k % (lanes / each);
    LLVMValueRef copies =
        llvm->BuildBitCast(t->b, integers, llvm->VectorType(t->word, lanes / each), "");
    LLVMTypeRef fields = widened(t, llvm->IntTypeInContext(t->s->context, bits), count);
    copies = llvm->BuildBitCast(t->b, shuffle(t, copies, copies, lanes, picks), fields, "");
    for (unsigned k = 0; k < count; k++)
        picks[k] = k % each == each / 2 ? k / group * group + k / each : count;
    return llvm->BuildBitCast(t->b, shuffle(t, copies, llvm->ConstNull(fields), count, picks),
                              words, "");
}

static LLVMValueRef advanced(const translator *t, const ir_symbol *array, LLVMValueRef pointer,
                             LLVMValueRef elements) {
    return t->llvm->BuildInBoundsGEP2(t->b, element_type(t, array), pointer, &elements, 1, "");
}

/* How many of the array's elements take the room of one real. */
static unsigned packing(const translator *t, ir_value gather) {
    return ir_real_bytes(t->module) / ir_element_bytes(t->module, gather->operands[0]->symbol);
}

/* The column of the real that holds the wanted element. */
static unsigned real_column(const translator *t, ir_value gather) {
    return (unsigned)gather->operands[3]->constant / packing(t, gather);
}

/* The number of one lane's row. A gather reads only its 16 bits, as whole words would be merged
   into a vector, and extracted again. */
static LLVMValueRef row_number(const translator *t, ir_value gather, unsigned lane) {
    const llvm_api *llvm = t->llvm;
    const bool whole = gather->op == IR_FETCH;
    LLVMTypeRef type = whole ? t->i32 : llvm->IntTypeInContext(t->s->context, 16);
    const size_t each = whole ? 1 : ir_real_bytes(t->module) / 2;
    const bool last = llvm->ByteOrder(t->s->layout) == LLVMBigEndian;
    LLVMValueRef at = llvm->ConstInt(t->index, lane * each + (last ? each - 1 : 0), false);
    at = llvm->BuildInBoundsGEP2(t->b, type, llvm_address(t, gather->operands[2]), &at, 1, "");
    return llvm->BuildZExtOrBitCast(t->b, llvm->BuildLoad2(t->b, type, at, ""), t->index, "");
}

/* `count` reals from this column on, in one lane's row. */
static LLVMValueRef read_row(const translator *t, ir_value gather, unsigned lane, unsigned column,
                             unsigned count) {
    const llvm_api *llvm = t->llvm;
    const ir_value *x = gather->operands;
    LLVMValueRef at =
        llvm->BuildNUWMul(t->b, row_number(t, gather, lane), llvm_expression(t, x[1]), "");
    LLVMValueRef row = advanced(t, x[0]->symbol, llvm_address(t, x[0]), at);
    at = llvm->ConstInt(t->index, (size_t)column * packing(t, gather), false);
    LLVMValueRef read =
        llvm->BuildLoad2(t->b, widened(t, t->real, count), advanced(t, x[0]->symbol, row, at), "");
    llvm->SetAlignment(read, alignment_of(t, x[0]->symbol));
    return read;
}

/* The slices that hold the column in the rows of lanes `lane`, `lane` + a slice's length, and so
   on, joined into `lanes` lanes. */
static LLVMValueRef join_slices(const translator *t, ir_value gather, unsigned lane,
                                unsigned lanes) {
    const unsigned group = ir_slice_length(t->module);
    if (lanes == group)
        return read_row(t, gather, lane, real_column(t, gather) & ~(group - 1), group);
    unsigned picks[IR_MAX_LANES];
    for (unsigned k = 0; k < lanes; k++)
        picks[k] = k;
    LLVMValueRef low = join_slices(t, gather, lane, lanes / 2);
    return shuffle(t, low, join_slices(t, gather, lane + lanes / 2, lanes / 2), lanes, picks);
}

/* Transposes slices of the rows, by zipping them within each slice, as far as the column needs.
   Gather instructions are slower, since neighbouring columns share these reads. */
static LLVMValueRef transpose(const translator *t, ir_value gather, unsigned lane, unsigned bit) {
    const unsigned group = ir_slice_length(t->module), lanes = gather->type.lanes;
    const unsigned column = real_column(t, gather);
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

LLVMValueRef llvm_gather(const translator *t, ir_value gather) {
    const llvm_api *llvm = t->llvm;
    const ir_symbol *table = gather->operands[0]->symbol;
    LLVMValueRef reals = transpose(t, gather, 0, 1);
    if (!ir_is_packed(table))
        return reals;
    const unsigned lanes = gather->type.lanes, count = packing(t, gather);
    const unsigned field = (unsigned)gather->operands[3]->constant % count;
    const bool reversed = llvm->ByteOrder(t->s->layout) == LLVMBigEndian;
    const unsigned from = (reversed ? count - 1 - field : field) * table->bits;
    LLVMValueRef words = llvm->BuildBitCast(t->b, reals, widened(t, t->word, lanes), "");
    words = from < 32 ? llvm->BuildShl(t->b, words, llvm_words(t, 32 - from, lanes), "")
                      : llvm->BuildLShr(t->b, words, llvm_words(t, from - 32, lanes), "");
    const uint64_t mask = (((uint64_t)1 << table->bits) - 1) << 32;
    return llvm_unpack(t, table, llvm->BuildAnd(t->b, words, llvm_words(t, mask, lanes), ""),
                       lanes);
}
