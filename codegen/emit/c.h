/* Spelling the IR in C, for NAME.c and for the CUDA header. */
#ifndef SUPN_CODEGEN_EMIT_C_H
#define SUPN_CODEGEN_EMIT_C_H

#include "emit/emit.h"

typedef struct c_printer {
    writer out;
    const ir_module *module;
    const char *name, *macro; /* the prefix of symbols, and in capitals of macros */
    bool cuda;
    const vector_unit *unit; /* of the function being written */
    bool plain;              /* the file has no vector kernels, and asks nothing of the compiler */
} c_printer;

c_printer c_printer_create(const emission *e, const ir_module *module, bool cuda);
const char *c_type(const c_printer *c, ir_type type);
const char *c_signature(c_printer *c, const ir_function *function);
void c_write_table(c_printer *c, const ir_symbol *table);
void c_write_function(c_printer *c, const ir_function *function);
/* The banner, as a comment. */
void c_write_banner(writer *out, const emission *e);

/* Writes the types and one-line functions that stand for the operations which C lacks, as far as
   the functions of this vector unit use them. If the unit is NULL, it writes the scalar helpers of
   all the functions. See c_helpers.c. */
void c_write_helpers(c_printer *c, const vector_unit *unit);
/* The prefix of the type and the helpers for so many lanes of the current unit. */
const char *c_pack(const c_printer *c, unsigned lanes);

#endif
