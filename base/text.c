#include "text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool reserve(supn_text *text, size_t more) {
    if (!text->failed && text->length + more >= text->capacity) {
        const size_t capacity = 2 * (text->length + more) + 64;
        char *data = realloc(text->data, capacity);
        text->failed = !data;
        if (data) {
            text->data = data;
            text->capacity = capacity;
        }
    }
    return !text->failed;
}

void supn_text_append(supn_text *text, const char *bytes, size_t length) {
    if (!reserve(text, length))
        return;
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void supn_text_puts(supn_text *text, const char *string) {
    supn_text_append(text, string, strlen(string));
}

void supn_text_vprintf(supn_text *text, const char *format, va_list arguments) {
    locale_t previous = supn_locale_enter();
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, arguments);
    text->failed |= length < 0;
    if (reserve(text, (size_t)length))
        text->length += (size_t)vsprintf(text->data + text->length, format, again);
    va_end(again);
    supn_locale_leave(previous);
}

void supn_text_printf(supn_text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    supn_text_vprintf(text, format, arguments);
    va_end(arguments);
}

supn_number supn_number_format(double value) {
    locale_t previous = supn_locale_enter();
    supn_number number;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value)
            break;
    }
    supn_locale_leave(previous);
    return number;
}

/* glibc and musl hand out a static object for "C", so this neither allocates nor fails. */
locale_t supn_locale_enter(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

void supn_locale_leave(locale_t previous) {
    freelocale(uselocale(previous));
}
