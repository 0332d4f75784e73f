/* The names of the values of supn_precision, supn_scheme and supn_simd. */
#include "status.h"

#include <supn/choices.h>
#include <supn/compile.h>

const char *supn_compile_precision_name(size_t position) {
    static const char *const names[] = {[SUPN_PRECISION_F64] = "f64", [SUPN_PRECISION_F32] = "f32"};
    return position < SUPN_LENGTH(names) ? names[position] : NULL;
}

const char *supn_compile_scheme_name(size_t position) {
    static const char *const names[] = {[SUPN_SCHEME_AUTO] = "auto",
                                        [SUPN_SCHEME_CLENSHAW] = "clenshaw",
                                        [SUPN_SCHEME_BASIS] = "basis",
                                        [SUPN_SCHEME_TABLE] = "table"};
    return position < SUPN_LENGTH(names) ? names[position] : NULL;
}

const char *supn_compile_simd_name(size_t position) {
    static const char *const names[] = {[SUPN_SIMD_AUTO] = "auto", [SUPN_SIMD_NONE] = "none"};
    return position < SUPN_LENGTH(names) ? names[position] : NULL;
}
