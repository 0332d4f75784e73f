/* A growing string, and numbers that read the same in every locale. */
#ifndef SUPN_BASE_TEXT_H
#define SUPN_BASE_TEXT_H

#include "status.h"

#include <locale.h>
#include <stdarg.h>
#include <stdbool.h>

/* Starts as {0}; the owner frees `data`. After a failed allocation appends do nothing and `failed`
   is set, so a writer checks once, at the end. */
typedef struct supn_text {
    char *data; /* NUL-terminated, or NULL before the first append */
    size_t length, capacity;
    bool failed;
} supn_text;

void supn_text_append(supn_text *text, const char *bytes, size_t length);
void supn_text_puts(supn_text *text, const char *string);
/* Formats in the C locale. */
void supn_text_printf(supn_text *text, const char *format, ...) SUPN_PRINTF(2, 3);
void supn_text_vprintf(supn_text *text, const char *format, va_list arguments) SUPN_PRINTF(2, 0);

typedef struct supn_number {
    char text[32];
} supn_number;

/* The fewest of 15 to 17 digits that read back as exactly `value`: "0.1", "3", "1e-300". */
supn_number supn_number_format(double value);

/* Puts the calling thread in the C locale until the matching leave. */
locale_t supn_locale_enter(void);
void supn_locale_leave(locale_t previous);

#endif
