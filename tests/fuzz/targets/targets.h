/* What the fuzzers call, and the suite replays. Each takes any bytes, writes only into the current
   folder, and aborts if the library breaks a promise. */
#ifndef SUPN_TESTS_FUZZ_TARGETS_H
#define SUPN_TESTS_FUZZ_TARGETS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <supn/table.h>

/* Reads a table, plain and gzipped, and makes a fit's samples from it. */
void fuzz_table(const uint8_t *bytes, size_t length);
/* Reads a text, as it is and under options that its length chooses. */
void fuzz_layout(const uint8_t *bytes, size_t length);
/* Reads a workbook likewise, and lists it. The bytes are the XML of its sheet, strings, list of
   sheets and relationships, with form feeds between them; the last three have defaults. */
void fuzz_workbook(const uint8_t *bytes, size_t length);
/* Reads the file without options, and then with one of several sets of them. */
void fuzz_options(const char *path, size_t choice);
/* Loads a model, saves and reloads it, evaluates it, and compiles it with the options that stand
   under its key "fuzz". */
void fuzz_model(const uint8_t *bytes, size_t length);

#define PROMISE(condition)                                                                         \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: broken: %s\n", __FILE__, __LINE__, #condition), abort()))

/* That the text is one line of UTF-8, and not empty. */
void promise_line(const char *text);
/* That a call succeeded, or blamed its input in one line. Gives whether it succeeded. */
int promise_verdict(supn_status status, const supn_error *error);
/* That a table is what <supn/table.h> says. */
void promise_table(const supn_table *table);

#endif
