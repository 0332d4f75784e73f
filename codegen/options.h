/* A caller's options, completed and checked. */
#ifndef SUPN_CODEGEN_OPTIONS_H
#define SUPN_CODEGEN_OPTIONS_H

#include "arena.h"

#include <supn/compile.h>

const supn_compile_options *options_adopt(arena *a, const supn_compile_options *given);

#endif
