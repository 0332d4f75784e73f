/* A file called "t", and what must come of reading it. */
#ifndef SUPN_TESTS_TABLE_CASES_H
#define SUPN_TESTS_TABLE_CASES_H

#include "support.h"

#include <supn/table.h>

typedef struct text_case {
    const char *file;
    /* "x|y: 1 2; 3 4", or NULL for a refusal. Text columns are marked with $ and index columns with
       @. A long table is given as its beginning, "...", and its end. */
    const char *table;
    const char *message; /* part of the error or of the first warning; NULL for none */
} text_case;

/* Reads the file that is there; `expected.file` only describes it. */
void check_file_with(supn_table_options options, text_case expected);
void check_file(text_case expected);
/* Writes each case's file, and reads it. */
void check_with(supn_table_options options, const text_case *cases, size_t count);
void check(const text_case *cases, size_t count);

#define UNWRAP(...) __VA_ARGS__
/* CHECK_WITH((.matrix = "1"), {file, table, message}, ...) */
#define CHECK_WITH(options, ...)                                                                   \
    check_with((supn_table_options){UNWRAP options}, (const text_case[]){__VA_ARGS__},             \
               SUPN_LENGTH(((const text_case[]){__VA_ARGS__})))

#endif
