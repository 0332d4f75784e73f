/* Indented source text that keeps within a margin. */
#ifndef SUPN_CODEGEN_EMIT_WRITER_H
#define SUPN_CODEGEN_EMIT_WRITER_H

#include "ir/ir.h"

typedef struct writer {
    arena *arena;
    supn_text *text;
    int depth;
    const char *continuation; /* ends a line that was broken: "" in C, " &" in Fortran */
} writer;

writer writer_create(arena *a, const char *continuation);
/* One statement, broken at spaces if it is long. */
void writer_line(writer *w, const char *format, ...) SUPN_PRINTF(2, 3);
/* Paragraphs of prose, filled, with `lead` before each line. Leading spaces are kept. */
void writer_prose(writer *w, const char *lead, const char *prose);
/* The text as it is, with each @ replaced by `name` and each $ by `name` in capitals. */
void writer_template(writer *w, const char *name, const char *text);
void writer_blank(writer *w);

/* How tightly expressions bind, and the operators that C and Fortran write between operands. The
   multiply-adds have the sign of their sum. */
enum { LOOSEST, LOGICAL, COMPARISON, SUM, PRODUCT, PRIMARY };
typedef struct infix {
    const char *c, *fortran;
    int precedence;
} infix;
extern const infix infixes[IR_OP_COUNT];

/* The digits of a real, which read back exactly and hold a point or an exponent. */
const char *text_real(const ir_module *module, double value);
const char *text_capitals(arena *a, const char *text);
/* Users' text, safe in a comment of any output language: whatever could end the comment, join
   lines or mislead the eye is written as \xNN. */
const char *text_escaped(arena *a, const char *text);
/* The same, in double quotes. */
const char *text_quoted(arena *a, const char *text);

#endif
