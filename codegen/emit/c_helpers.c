/* The operations that C has no operator for.

   A value of many lanes is a pack: a struct of a few registers, whose independent work hides the
   latency of each. Registers are GNU vectors, and only what those lack comes from intrinsics. NaNs
   are found and made in memory, by their bits, where fast-math has no say. */
#include "emit/c.h"

#include <string.h>

enum { STORE = IR_OP_COUNT, PUT, LEAST, LOAD16, LOAD32, FETCH16, FETCH32, HELPER_COUNT };
static const char *const own_names[HELPER_COUNT] = {
    [STORE] = "store",   [PUT] = "put",         [LOAD16] = "load16",
    [LOAD32] = "load32", [FETCH16] = "fetch16", [FETCH32] = "fetch32"};

/* A helper's text may use the fields {like this} of a dialect. */
static const char *const scalar_helpers[HELPER_COUNT] = {
    [LEAST] = "size_t @_least(size_t a, size_t b) { return a < b ? a : b; }",
    [IR_MIN] = "{real} @_min({real} a, {real} b) { return a < b ? a : b; }",
    [IR_MAX] = "{real} @_max({real} a, {real} b) { return a > b ? a : b; }",
    [IR_GATHER] = "{real} @_gather(const {real} *table, size_t stride, const {real} *row,\n"
                  "    size_t column) {\n    @_word w;\n    w.real = *row;\n"
                  "    return table[(size_t)(w.bits & 0xffff) * stride + column];\n}",
    [IR_WITHIN] = "{real} @_within({real} a, {real} b, {real} c) {\n    @_word w, low, high;\n"
                  "    w.real = a;\n    low.real = b;\n    high.real = c;\n"
                  "    w.bits = w.bits < low.bits ? low.bits : w.bits;\n"
                  "    w.bits = w.bits > high.bits ? high.bits : w.bits;\n    return w.real;\n}",
    [IR_FENCE] = "{real} @_fence({real} a) {\n{fence_in_register}    @_word w;\n    w.real = a;\n"
                 "    w.bits &= ~({bits})1;\n    return w.real;\n{end_in_register}}",
    [IR_STEPS] =
        "{real} @_steps({real} a, {real} b) {\n{steps_in_register}    @_word w, origin;\n    "
        "w.real = a;\n    origin.real = b;\n"
        "    return ({real})(int32_t)(uint32_t)(w.bits - origin.bits);\n{end_in_register}}",
    [IR_SHIFT] = "{real} @_shift({real} a) {\n    @_word w;\n    w.real = a;\n"
                 "    w.bits <<= {shift};\n    return w.real;\n}",
    [IR_EXPONENT] = "{real} @_exponent({real} a) {\n    @_word w;\n    w.real = a;\n"
                    "    return ({real})((int)(w.bits >> {shift}) - {bias});\n}",
    [IR_TRUNCATE] = "{real} @_truncate({real} a) { return ({real})(int32_t)a; }",
    [IR_WHOLE] = "size_t @_whole({real} a, uint32_t most) {\n"
                 "    const uint32_t n = (uint32_t)(int32_t)a;\n    return n < most ? n : most;\n}",
    [LOAD16] = "double @_load16(uint16_t n) {\n    @_word w;\n"
               "    w.bits = (uint64_t)n << 32 | {origin};\n    return w.real;\n}",
    [LOAD32] = "double @_load32(uint32_t n) {\n    @_word w;\n"
               "    w.bits = (uint64_t)n << 32;\n    return w.real;\n}",
    [IR_REACHES] = "size_t @_reaches({real} a, {real} b) { return a >= b ? 1u : 0u; }",
    [IR_MANTISSA] = "{real} @_mantissa({real} a) {\n    @_word w;\n    w.real = a;\n"
                    "    w.bits = (w.bits & {fraction}) | {one};\n    return w.real;\n}",
    [IR_IS_NAN] = "int @_is_nan(const {real} *p) {\n    @_word w;\n    w.real = *p;\n"
                  "    return ({bits})(w.bits << 1) > ({bits}){infinity} << 1;\n}",
    [STORE] = "void @_store({real} *p, {real} a, int undefined) {\n    @_word w;\n    w.real = a;\n"
              "    w.bits |= undefined ? {nan} : 0;\n    *p = w.real;\n}",
};

static const char *const scalar_comments[HELPER_COUNT] = {
    [IR_GATHER] = "A column of a table, in the row that a number's last 16 bits give.",
    [IR_WITHIN] = "A row, limited by its bits so that even a NaN stays within the table.",
    [IR_FENCE] = "a, but perhaps for its last bit. Fast-math cannot regroup sums across this.",
    [IR_STEPS] = "a - b, where the last bit of each is worth 1, whatever fast-math does.",
    [IR_SHIFT] = "The power of two whose exponent field is the last bits of a.",
    [IR_EXPONENT] = "floor(log2 a).",
    [IR_WHOLE] = "floor(a), limited so that even a NaN stays within a table.",
    [LOAD16] = "16 + n / 65536.",
    [LOAD32] = "The number whose upper half is n.",
    [IR_IS_NAN] = "NaNs are found and made by their bits, where fast-math has no say.",
    [IR_MANTISSA] = "a, scaled by a power of two into [1, 2).",
    [STORE] = "Stores a, or NaN if it is undefined.",
};

typedef struct pack_helper {
    const char *result, *parameters, *each; /* `each` is done for every register i */
} pack_helper;

#define BINARY "{pack} a, {pack} b"
#define FETCHING(type)                                                                             \
    "const " type " *table, size_t stride,\n    const uint32_t *rows, size_t column"
#define FETCHED(column)                                                                            \
    "{unit_name}_fetch(table, stride * sizeof *table, rows + i * {lanes}, " column ")"
#define WIDENING(type) "$_WIDEN(w, " type ", p + i * {lanes}, {lanes})"
static const pack_helper pack_helpers[HELPER_COUNT] = {
    [IR_READ] = {"{pack}", "const {real} *p", "r.v[i] = ((const {loose} *)(const void *)p)[i]"},
    [IR_SPLAT] = {"{pack}", "{real} a", "r.v[i] = {splat}(a)"},
    [IR_ADD] = {"{pack}", BINARY, "r.v[i] = a.v[i] + b.v[i]"},
    [IR_SUBTRACT] = {"{pack}", BINARY, "r.v[i] = a.v[i] - b.v[i]"},
    [IR_MULTIPLY] = {"{pack}", BINARY, "r.v[i] = a.v[i] * b.v[i]"},
    [IR_DIVIDE] = {"{pack}", BINARY, "r.v[i] = a.v[i] / b.v[i]"},
    [IR_FMA] = {"{pack}", BINARY ", {pack} c", "r.v[i] = {fma}"},
    [IR_FMS] = {"{pack}", BINARY ", {pack} c", "c.v[i] = -c.v[i]; r.v[i] = {fma}"},
    [IR_MIN] = {"{pack}", BINARY, "r.v[i] = {min}(a.v[i], b.v[i])"},
    [IR_MAX] = {"{pack}", BINARY, "r.v[i] = {max}(a.v[i], b.v[i])"},
    [IR_GATHER] =
        {"{pack}", "const {real} *table, size_t stride,\n    const {real} *rows, size_t column",
         "r.v[i] = {unit_name}_gather(table, stride * sizeof *table, rows + i * {lanes}, column)"},
    [IR_FETCH] = {"{pack}", FETCHING("{real}"), "r.v[i] = " FETCHED("column")},
    [FETCH16] =
        {"{pack}", FETCHING("uint16_t"),
         "{words} w = ({words})" FETCHED(
             "column / 4") ";\n"
                           "        w = column % 4 == 3 ? w >> 16 : w << (32 - column % 4 * 16);\n"
                           "        r.v[i] = ({reals})((w & 0xffff00000000u) | {origin})"},
    [FETCH32] = {"{pack}", FETCHING("uint32_t"),
                 "{words} w = ({words})" FETCHED(
                     "column / 2") ";\n"
                                   "        r.v[i] = ({reals})(column % 2 ? w & "
                                   "0xffffffff00000000u : w << 32)"},
    [LOAD16] = {"{pack}", "const uint16_t *p",
                "{words} w; {widen_short};\n        r.v[i] = ({reals})(w << 32 | {origin})"},
    [LOAD32] = {"{pack}", "const uint32_t *p",
                "{words} w; {widen_int};\n        r.v[i] = ({reals})(w << 32)"},
    [IR_TRUNCATE] = {"{pack}", "{pack} a", "r.v[i] = {truncate}"},
    [IR_WHOLE] = {"void", "uint32_t *p, {pack} a, uint32_t most",
                  "$_WHOLE(p + i * {lanes}, a.v[i], most, {lanes})"},
    [IR_WITHIN] = {"{pack}", BINARY ", {pack} c",
                   "r.v[i] = ({reals}){least}(\n        {most}(({ints})a.v[i], ({ints})b.v[i]), "
                   "({ints})c.v[i])"},
    [IR_FENCE] = {"{pack}", "{pack} a", "{reals} x = a.v[i]; {hide}; r.v[i] = x"},
    [IR_STEPS] = {"{pack}", BINARY,
                  "{reals} x = a.v[i]; {hide};\n        x -= b.v[i]; {hide}; r.v[i] = x"},
    [IR_SHIFT] = {"{pack}", "{pack} a", "r.v[i] = ({reals})(({words})a.v[i] << {shift})"},
    [IR_EXPONENT] = {"{pack}", "{pack} a",
                     "{reals} x = ({reals})(({words})a.v[i] >> {shift} | {unit_bits});\n"
                     "        x -= {unit} + {bias}; {hide}; r.v[i] = x"},
    [IR_MANTISSA] = {"{pack}", "{pack} a",
                     "r.v[i] = ({reals})((({words})a.v[i] & {fraction}) | {one})"},
    [IR_LESS] = {"{pack}_mask", BINARY, "r.v[i] = ({words})(a.v[i] < b.v[i])"},
    [IR_IS_NAN] =
        {"{pack}_mask", "const {real} *p",
         "r.v[i] = ({words})((((const {loose_ints} *)(const void *)p)[i] & {magnitude}) > "
         "{infinity})"},
    [IR_OR] = {"{pack}_mask", "{pack}_mask a, {pack}_mask b", "r.v[i] = a.v[i] | b.v[i]"},
    [IR_SELECT] = {"{pack}", "{pack}_mask m, " BINARY,
                   "r.v[i] = ({reals})((m.v[i] & ({words})a.v[i]) | (~m.v[i] & ({words})b.v[i]))"},
    [PUT] = {"void", "{real} *p, {pack} a", "(({loose} *)(void *)p)[i] = a.v[i]"},
    [STORE] = {"void", "{real} *p, {pack} a, {pack}_mask undefined",
               "(({loose_ints} *)(void *)p)[i] = ({loose_ints})(({words})a.v[i] | undefined.v[i])"},
};

typedef struct field {
    const char *key, *binary64, *binary32;
} field;

static const field format_fields[] = {
    {"real", "double", "float"},
    {"f", "", "f"},
    {"bits", "uint64_t", "uint32_t"},
    {"int", "int64_t", "int32_t"},
    {"shift", "52", "23"},
    {"bias", "1023", "127"},
    {"unit", "4503599627370496.0", "8388608.0f"},
    {"unit_bits", "0x4330000000000000u", "0x4b000000u"},
    {"fraction", "0xfffffffffffffu", "0x7fffffu"},
    {"one", "0x3ff0000000000000u", "0x3f800000u"},
    {"magnitude", "0x7fffffffffffffff", "0x7fffffff"},
    {"infinity", "0x7ff0000000000000", "0x7f800000"},
    {"nan", "0x7ff8000000000000u", "0x7fc00000u"},
    {"origin", "0x4030000000000000u", NULL}, /* IR_PACKED_ORIGIN */
    {"group", "2", "4"},                     /* in a slice */
    {"transposed", " $_ROW(0), $_ROW(1)",
     "\n        {unit_name}_zip(column & 2, $_ROW(0), $_ROW(2)),"
     "\n        {unit_name}_zip(column & 2, $_ROW(1), $_ROW(3))"},
    {"p", "pd", "ps"},
    {"a", "f64", "f32"},
    {"hide", "__asm__(\"\" : \"+{register}\"(x))", "__asm__(\"\" : \"+{register}\"(x))"},
    {"reals", "{unit_name}_reals", "{unit_name}_reals"},
    {"words", "{unit_name}_words", "{unit_name}_words"},
    {"loose", "{unit_name}_loose", "{unit_name}_loose"},
    {"loose_ints", "{unit_name}_loose_ints", "{unit_name}_loose_ints"},
};

static const struct {
    const char *key, *on[UNIT_COUNT]; /* AVX-512, AVX2 and NEON */
} intrinsics[] = {
    {"letter", {"z", "y", "q"}},
    {"register", {"v", "x", "w"}},
    {"splat", {"_mm512_set1_{p}", "_mm256_set1_{p}", "vdupq_n_{a}"}},
    {"fma",
     {"_mm512_fmadd_{p}(a.v[i], b.v[i], c.v[i])", "_mm256_fmadd_{p}(a.v[i], b.v[i], c.v[i])",
      "vfmaq_{a}(c.v[i], a.v[i], b.v[i])"}},
    {"min", {"_mm512_min_{p}", "_mm256_min_{p}", "vminnmq_{a}"}},
    {"max", {"_mm512_max_{p}", "_mm256_max_{p}", "vmaxnmq_{a}"}},
    {"truncate",
     {"_mm512_roundscale_{p}(a.v[i], 11)", "_mm256_round_{p}(a.v[i], 11)", "vrndq_{a}(a.v[i])"}},
    /* GCC widens a generic vector one element at a time, which one point would feel. */
    {"widen_short",
     {WIDENING("uint16_t"),
      "w = ({words})_mm256_cvtepu16_epi64(\n        _mm_loadl_epi64((const __m128i *)(const void "
      "*)(p + i * 4)))",
      WIDENING("uint16_t")}},
    {"widen_int",
     {WIDENING("uint32_t"),
      "w = ({words})_mm256_cvtepu32_epi64(\n        _mm_loadu_si128((const __m128i *)(const void "
      "*)(p + i * 4)))",
      WIDENING("uint32_t")}},
    {"ints", {"__m512i", "__m256i", "int32x4_t"}},
    {"least", {"_mm512_min_epi32", "_mm256_min_epi32", "vminq_s32"}},
    {"most", {"_mm512_max_epi32", "_mm256_max_epi32", "vmaxq_s32"}},
    {"zip_low", {"_mm512_unpacklo_{p}", "_mm256_unpacklo_{p}", "vzip1q_{a}"}},
    {"zip_high", {"_mm512_unpackhi_{p}", "_mm256_unpackhi_{p}", "vzip2q_{a}"}},
    {"slices",
     {"_mm512_insertf32x4(_mm512_insertf32x4(_mm512_insertf32x4(\n"
      "        _mm512_castps128_ps512($_SLICE(0)), $_SLICE(1), 1), $_SLICE(2), 2), $_SLICE(3), 3)",
      "_mm256_insertf128_ps(\n        _mm256_castps128_ps256($_SLICE(0)), $_SLICE(1), 1)",
      "$_SLICE(0)"}},
    {"slice", {"(__m128)_mm_loadu_{p}", "(__m128)_mm_loadu_{p}", "vld1q_{a}"}},
};

/* Shorter ways for scalar helpers where a vector unit is known. Plain C leaves them out. */
static const char *const register_fields[][2] = {
    {"fence_in_register",
     "#if defined($_AVX2)\n    __asm__(\"\" : \"+x\"(a));\n    return a;\n"
     "#elif defined($_NEON)\n    __asm__(\"\" : \"+w\"(a));\n    return a;\n#else\n"},
    {"steps_in_register",
     "#if defined($_AVX2) || defined($_NEON)\n    return @_fence(@_fence(a) - b);\n#else\n"},
    {"end_in_register", "#endif\n"},
};

static const char zip_helper[] =
    "{head} {reals} {unit_name}_zip(size_t high, {reals} a, {reals} b) {\n"
    "    return high ? {zip_high}(a, b) : {zip_low}(a, b);\n}\n";

/* Conversions between the lanes of a register and integers in memory. */
static const char conversions[] =
    "#ifndef $_WIDEN\n"
    "#if defined(__clang__) || __GNUC__ >= 9\n"
    "#define $_WIDEN(w, type, p, lanes) { \\\n"
    "    typedef type narrow __attribute__((vector_size(lanes * sizeof(type)), aligned(1), "
    "may_alias)); \\\n"
    "    w = __builtin_convertvector(*(const narrow *)(const void *)(p), __typeof__(w)); }\n"
    "#define $_WHOLE(p, a, most, lanes) { \\\n"
    "    typedef int32_t ints __attribute__((vector_size(lanes * 4))); \\\n"
    "    typedef uint32_t rows __attribute__((vector_size(lanes * 4), aligned(1), may_alias)); \\\n"
    "    const rows n = (rows)__builtin_convertvector(a, ints); \\\n"
    "    *(rows *)(void *)(p) = n & (rows)(n <= most); }\n"
    "#else\n"
    "#define $_WIDEN(w, type, p, lanes) for (int k = 0; k < lanes; k++) w[k] = (p)[k]\n"
    "#define $_WHOLE(p, a, most, lanes) \\\n"
    "    for (int k = 0; k < lanes; k++) (p)[k] = (uint32_t)@_whole(a[k], most)\n"
    "#endif\n"
    "#endif\n";

/* A pack of fewer lanes than a register has is a GNU vector of its own size. It can only be read,
   stored, added and multiplied. */
static const struct {
    const char *key, *value;
} short_fields[] = {
    {"reals", "{pack}_reals"},           {"words", "{pack}_words"},
    {"loose", "{pack}_loose"},           {"splat", "-({reals}){ 0 } + "},
    {"fma", "a.v[i] * b.v[i] + c.v[i]"}, {"widen_short", WIDENING("uint16_t")},
    {"widen_int", WIDENING("uint32_t")},
};

static unsigned register_lanes(const c_printer *c) {
    return c->unit->bytes / ir_real_bytes(c->module);
}

static bool is_short(const c_printer *c, unsigned lanes) {
    return lanes > 1 && lanes < register_lanes(c);
}

const char *c_pack(const c_printer *c, unsigned lanes) {
    return arena_printf(c->out.arena, "%s_%s%u", c->name, intrinsics[0].on[c->unit - vector_units],
                        lanes);
}

static const char *field_value(const c_printer *c, unsigned lanes, const char *key) {
    for (size_t k = 0; k < SUPN_LENGTH(short_fields) && is_short(c, lanes); k++)
        if (strcmp(key, short_fields[k].key) == 0)
            return short_fields[k].value;
    for (size_t k = 0; k < SUPN_LENGTH(format_fields); k++)
        if (strcmp(key, format_fields[k].key) == 0)
            return c->module->single ? format_fields[k].binary32 : format_fields[k].binary64;
    for (size_t k = 0; k < SUPN_LENGTH(intrinsics); k++)
        if (strcmp(key, intrinsics[k].key) == 0)
            return intrinsics[k].on[c->unit - vector_units];
    for (size_t k = 0; k < SUPN_LENGTH(register_fields); k++)
        if (strcmp(key, register_fields[k][0]) == 0)
            return c->plain ? "" : register_fields[k][1];
    if (strcmp(key, "head") == 0)
        return arena_printf(c->out.arena, "$_INLINE $_%s",
                            text_capitals(c->out.arena, c->unit->name));
    if (strcmp(key, "lanes") == 0) /* in a register */
        return arena_printf(c->out.arena, "%u", is_short(c, lanes) ? lanes : register_lanes(c));
    return strcmp(key, "pack") == 0 ? c_pack(c, lanes)
                                    : arena_printf(c->out.arena, "@_%s", c->unit->name);
}

static void write_filled(c_printer *c, unsigned lanes, const char *text) {
    for (const char *open; (open = strchr(text, '{'));) {
        const int length = (int)strspn(open + 1, "abcdefghijklmnopqrstuvwxyz_");
        const int before = (int)(open - text) + (length == 0);
        writer_template(&c->out, c->name, arena_printf(c->out.arena, "%.*s", before, text));
        if (length)
            write_filled(
                c, lanes,
                field_value(c, lanes, arena_printf(c->out.arena, "%.*s", length, open + 1)));
        text = open + 1 + (length ? length + 1 : 0);
    }
    writer_template(&c->out, c->name, text);
}

#define WRITE(lanes, ...) write_filled(c, lanes, arena_printf(c->out.arena, __VA_ARGS__))

/* Gather instructions are slower than this, which reads a slice of each row and transposes them.
   Neighbouring columns share those reads. Each row's number is kept in a `holder`, and is read from
   there as a `number`. The stride is in bytes. */
static void write_column_helper(c_printer *c, ir_op op, const char *holder, const char *number) {
    const char *name = ir_ops[op].name;
    WRITE(1,
          "\n/* A column of a table, at a row for each lane: slices of the rows, transposed. */\n"
          "typedef %s {unit_name}_%s_row __attribute__((may_alias));\n"
          "#define $_SLICE(k) \\\n"
          "    {slice}((const {real} *)(const void *)(table + \\\n"
          "        *(const {unit_name}_%s_row *)(rows + k * {group}) * stride))\n"
          "{head} {reals} {unit_name}_%s_slices(const char *table, size_t stride,\n"
          "    const %s *rows) {\n    return ({reals}){slices};\n}\n#undef $_SLICE\n",
          number, name, name, name, holder);
    WRITE(
        1,
        "{head} {reals} {unit_name}_%s(const void *table, size_t stride,\n"
        "    const %s *rows, size_t column) {\n#define $_ROW(j) \\\n"
        "    {unit_name}_%s_slices((const char *)table + column / {group} * 16, stride, rows + j)\n"
        "    return {unit_name}_zip(column & 1,{transposed});\n#undef $_ROW\n}\n",
        name, holder, name);
}

typedef struct usage {
    bool of[IR_MAX_LANES + 1][HELPER_COUNT]; /* by lanes */
    bool lanes[IR_MAX_LANES + 1], gathers, fetches, converts;
} usage;

static void note_value(ir_value value, void *context) {
    usage *used = context;
    const unsigned lanes = (value->op == IR_SUM_LANES ? value->operands[0] : value)->type.lanes;
    used->lanes[lanes] = true;
    used->gathers |= value->op == IR_GATHER;
    used->fetches |= value->op == IR_FETCH;
    used->of[1][IR_WHOLE] |= value->op == IR_WHOLE; /* for older compilers' vectors too */
    used->converts |= value->op == IR_WHOLE && lanes > 1;
    const bool fetches = value->op == IR_FETCH;
    const ir_symbol *read = (fetches ? value->operands[0] : value)->symbol;
    if ((fetches || value->op == IR_READ) && ir_is_packed(read)) {
        const int helper = fetches ? FETCH16 : LOAD16;
        used->of[lanes][helper + (read->bits == 32)] = true;
        used->converts |= lanes > 1;
    } else if (value->op != IR_READ || lanes != value->symbol->type.lanes)
        used->of[lanes][value->op == IR_MIN && value->type.kind == IR_INDEX ? LEAST : value->op] =
            true;
}

static void note_stores(const ir_statement *block, usage *used) {
    for (const ir_statement *s = block; s; s = s->next) {
        if (s->poison)
            used->of[s->poison->type.lanes][STORE] = true;
        else if (s->place && s->place->type.lanes != s->place->symbol->type.lanes)
            used->of[s->place->type.lanes][PUT] = true;
        note_stores(s->body, used);
    }
}

static void write_vector_types(c_printer *c, unsigned lanes, size_t bytes) {
    WRITE(lanes,
          "typedef {real} {reals} __attribute__((vector_size(%zu)));\n"
          "typedef {bits} {words} __attribute__((vector_size(%zu)));\n"
          "typedef {real} {loose} __attribute__((vector_size(%zu), aligned(1), may_alias));\n",
          bytes, bytes, bytes);
}

static void write_pack(c_printer *c, unsigned lanes, const bool *used) {
    arena *a = c->out.arena;
    const size_t per_register = is_short(c, lanes) ? lanes : register_lanes(c);
    const size_t registers = lanes / per_register;
    const char *each = text_capitals(a, arena_printf(a, "%s_each", c_pack(c, lanes)));
    writer_blank(&c->out);
    if (is_short(c, lanes))
        write_vector_types(c, lanes, lanes * ir_real_bytes(c->module));
    WRITE(lanes, "typedef struct { {reals} v[%zu]; } {pack};\n", registers);
    WRITE(lanes, "typedef struct { {words} v[%zu]; } {pack}_mask;\n#define %s(work)", registers,
          each);
    for (size_t i = 0; i < registers; i++)
        WRITE(lanes, " \\\n    { enum { i = %zu }; work; }", i);
    writer_blank(&c->out);
    for (int op = 0; op < HELPER_COUNT; op++) {
        const pack_helper *helper = &pack_helpers[op];
        if (!used[op] || !helper->each)
            continue;
        WRITE(lanes, "{head} %s {pack}_%s(%s) {\n", helper->result,
              own_names[op] ? own_names[op] : ir_ops[op].name, helper->parameters);
        if (strcmp(helper->result, "void") == 0)
            WRITE(lanes, "    %s(%s)\n}\n", each, helper->each);
        else
            WRITE(lanes, "    %s r;\n    %s(%s)\n    return r;\n}\n", helper->result, each,
                  helper->each);
    }
    if (used[IR_ROTATE]) {
        WRITE(lanes, "{head} {pack} {pack}_rotate({pack} a, size_t by) {\n"
                     "    const {reals} x = a.v[0], y = { ");
        for (unsigned i = 0; i < lanes; i++)
            WRITE(lanes, "\n        x[(by + %u) %% %u],", i, lanes);
        WRITE(lanes, "\n    };\n    a.v[0] = y;\n    return a;\n}\n");
    }
    if (!used[IR_SUM_LANES])
        return;
    WRITE(lanes, "{head} {real} {pack}_total({pack} a) {\n    {real} r = 0;\n");
    for (size_t i = 0; i < lanes; i += 2)
        WRITE(lanes, "    r %s= a.v[%zu][%zu] + a.v[%zu][%zu];\n", i ? "+" : "", i / per_register,
              i % per_register, i / per_register, i % per_register + 1);
    WRITE(lanes, "    return r;\n}\n");
}

void c_write_helpers(c_printer *c, const vector_unit *unit) {
    usage *used = ARENA_NEW(c->out.arena, 1, usage);
    for (const ir_function *f = c->module->functions; f; f = f->next) {
        if (unit && f->unit != unit)
            continue;
        ir_walk(f->body, note_value, used);
        note_stores(f->body, used);
    }
    for (unsigned lanes = 1; lanes <= IR_MAX_LANES && !c->plain; lanes++)
        used->of[1][IR_FENCE] |= used->of[lanes][IR_STEPS]; /* whose helper calls it */
    c->unit = unit;
    if (!unit) {
        WRITE(1, "\ntypedef union { {real} real; {bits} bits; } @_word;\n");
        for (int op = 0; op < HELPER_COUNT; op++) {
            if (!used->of[1][op] || !scalar_helpers[op])
                continue;
            if (scalar_comments[op])
                WRITE(1, "/* %s */\n", scalar_comments[op]);
            WRITE(1, "$_INLINE %s\n", scalar_helpers[op]);
        }
        return;
    }
    write_vector_types(c, 1, unit->bytes);
    WRITE(1,
          "typedef {int} {loose_ints} __attribute__((vector_size(%u), aligned(1), may_alias));\n",
          unit->bytes);
    if (used->converts)
        writer_template(&c->out, c->name, conversions);
    if (used->gathers || used->fetches)
        write_filled(c, 1, zip_helper);
    if (used->gathers)
        write_column_helper(c, IR_GATHER, "{real}", "uint16_t");
    if (used->fetches)
        write_column_helper(c, IR_FETCH, "uint32_t", "uint32_t");
    for (unsigned lanes = 2; lanes <= IR_MAX_LANES; lanes++)
        if (used->lanes[lanes])
            write_pack(c, lanes, used->of[lanes]);
}
