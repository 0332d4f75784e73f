#include "message.h"

#include "text.h"

#include <stdlib.h>

void supn_message(const supn_reporter *reporter, supn_fit_message kind, const char *format, ...) {
    if (!reporter->message || (kind == SUPN_FIT_TRACE && !reporter->trace))
        return;
    supn_text line = {0};
    va_list arguments;
    va_start(arguments, format);
    supn_text_vprintf(&line, format, arguments);
    va_end(arguments);
    reporter->message(kind, line.failed ? "out of memory for a message" : line.data,
                      reporter->context);
    free(line.data);
}
