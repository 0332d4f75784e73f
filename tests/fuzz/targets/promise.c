#include "spelling.h"
#include "targets.h"

#include <string.h>

void promise_line(const char *text) {
    PROMISE(*text && !strpbrk(text, "\r\n"));
    uint32_t character;
    for (size_t length = strlen(text), size; length; text += size, length -= size) {
        size = supn_utf8_decode(text, length, &character);
        PROMISE(size > 0);
    }
}

int promise_verdict(supn_status status, const supn_error *error) {
    if (status == SUPN_OK)
        return 1;
    if (status != SUPN_ERROR_INPUT && status != SUPN_ERROR_ARGUMENT) {
        fprintf(stderr, "broken: %s\n", error->message);
        abort();
    }
    promise_line(error->message);
    return 0;
}
