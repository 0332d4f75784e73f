/* Spelling the IR in Fortran 2008. */
#ifndef SUPN_CODEGEN_EMIT_FORTRAN_H
#define SUPN_CODEGEN_EMIT_FORTRAN_H

#include "emit/emit.h"

/* The code relies on the kinds wp, of reals, and ik, of indices. */
typedef struct fortran_printer {
    writer out;
    const ir_module *module;
    const char *prefix; /* of private names */
} fortran_printer;

void fortran_write_tables(fortran_printer *f);
/* Writes all the module's procedures, except those that take arrays of pointers. */
void fortran_write_procedures(fortran_printer *f);

#endif
