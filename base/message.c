#include "message.h"

#include "text.h"

#include <stdlib.h>

void supn_message(const supn_fit_options *options, supn_fit_message kind, const char *format, ...) {
    if (!options->message)
        return;
    supn_text line = {0};
    va_list arguments;
    va_start(arguments, format);
    supn_text_vprintf(&line, format, arguments);
    va_end(arguments);
    options->message(kind, line.failed ? "out of memory for a message" : line.data,
                     options->context);
    free(line.data);
}
