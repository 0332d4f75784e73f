#include "status.h"

#include "spelling.h"
#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *supn_version(void) {
    return SUPN_VERSION;
}

void supn_error_vformat(supn_error *error, const char *format, va_list arguments) {
    if (!error)
        return;
    locale_t previous = supn_locale_enter();
    const int length = vsnprintf(error->message, sizeof error->message, format, arguments);
    supn_locale_leave(previous);
    if (length >= (int)sizeof error->message) {
        size_t cut = sizeof error->message - sizeof "...";
        while (cut > 0 && (error->message[cut] & 0xc0) == 0x80)
            cut--;
        memcpy(error->message + cut, "...", sizeof "...");
    }
    for (size_t i = 0, size, end = strlen(error->message); i < end; i += size ? size : 1) {
        uint32_t character;
        size = supn_utf8_decode(error->message + i, end - i, &character);
        if (size == 0 || character < ' ' || character == 0x7f)
            error->message[i] = '?';
    }
}

void supn_error_format(supn_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    supn_error_vformat(error, format, arguments);
    va_end(arguments);
}

void supn_error_prefix(supn_error *error, const char *format, ...) {
    if (!error)
        return;
    const supn_error cause = *error;
    supn_error place;
    va_list arguments;
    va_start(arguments, format);
    supn_error_vformat(&place, format, arguments);
    va_end(arguments);
    supn_error_format(error, "%s%s", place.message, cause.message);
}

supn_status supn_options_adopt(void *known, size_t known_size, const void *given,
                               supn_error *error) {
    if (!given)
        return SUPN_OK;
    size_t size;
    memcpy(&size, given, sizeof size);
    if (size < sizeof size)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the options were not initialised");
    for (size_t i = known_size; i < size; i++)
        if (((const char *)given)[i])
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "an option is set that supn " SUPN_VERSION " does not have");
    memcpy(known, given, size < known_size ? size : known_size);
    memcpy(known, &known_size, sizeof known_size);
    return SUPN_OK;
}

void supn_options_export(void *options, size_t size, const void *defaults, size_t defaults_size) {
    memset(options, 0, size);
    memcpy(options, defaults, size < defaults_size ? size : defaults_size);
    memcpy(options, &size, sizeof size);
}
