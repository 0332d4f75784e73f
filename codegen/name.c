#include "name.h"

#include "emit/writer.h"

#include <stdio.h>
#include <string.h>
#include <supn/compile.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

/* Whether the name is reserved: the Fortran function NAME would hide one that its own module uses,
   or NAME.h would hide a header that NAME.c needs. */
static bool is_reserved(const char *name) {
    static const char *const words[] = {
        "abs",       "answer", "bk",    "c_int",    "c_int8_t", "c_int16_t", "c_int32_t",
        "c_int64_t", "c_loc",  "c_ptr", "huge",     "iand",     "ik",        "int",
        "ior",       "max",    "merge", "min",      "real",     "shiftl",    "shiftr",
        "transfer",  "wp",     "y",     "arm_neon", "features", "immintrin", "stddef",
        "stdint",    "stdlib", "numpy", "alloca",   "endian"};
    for (size_t k = 0; k < SUPN_LENGTH(words); k++)
        if (strcasecmp(name, words[k]) == 0)
            return true;
    return (name[0] == 'x' || name[0] == 'X') && name[1] && !name[1 + strspn(name + 1, DIGITS)];
}

/* Makes a valid name of the text. Each run of characters that are not allowed becomes one
   underscore. A limit of 48 characters leaves room, within Fortran's 63, for the longest suffix. */
static void make_valid(const char *text, size_t length, char name[SUPN_NAME_SIZE]) {
    char plain[SUPN_NAME_SIZE] = "";
    size_t count = 0;
    for (size_t k = 0; k < length && count + 1 < sizeof plain; k++)
        if (strchr(LETTERS DIGITS, text[k]))
            plain[count++] = text[k];
        else if (count > 0 && plain[count - 1] != '_')
            plain[count++] = '_';
    if (count > 0 && plain[count - 1] == '_')
        plain[count - 1] = '\0';
    if (strspn(plain, LETTERS) > 0 && !is_reserved(plain))
        memcpy(name, plain, sizeof plain);
    else
        snprintf(name, SUPN_NAME_SIZE, "model%s%.42s", *plain ? "_" : "", plain);
}

void supn_compile_name(const char *path, char name[SUPN_NAME_SIZE]) {
    const char *stem = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(stem, '.');
    make_valid(stem, dot ? (size_t)(dot - stem) : strlen(stem), name);
}

void name_check(arena *a, const char *name) {
    const size_t length = strlen(name);
    if (strspn(name, LETTERS) > 0 && strspn(name, LETTERS DIGITS "_") == length &&
        length < SUPN_NAME_SIZE && !is_reserved(name))
        return;
    char valid[SUPN_NAME_SIZE];
    make_valid(name, length, valid);
    arena_fail(a, SUPN_ERROR_ARGUMENT, "the name %s %s; try %s", text_quoted(a, name),
               is_reserved(name) ? "is one that the generated code needs for itself"
                                 : "is not a letter followed by up to 47 letters, digits and "
                                   "underscores",
               valid);
}
