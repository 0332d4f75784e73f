#include "families/families.h"

const family_compiler *family_compiler_for(arena *a, const supn_family *family) {
    static const family_compiler *const compilers[] = {&supn_compiler};
    for (size_t k = 0; k < SUPN_LENGTH(compilers); k++)
        if (compilers[k]->family == family)
            return compilers[k];
    arena_fail(a, SUPN_ERROR_INPUT, "the family \"%s\" cannot be compiled", family->name);
}
