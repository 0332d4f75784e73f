#include "output.h"

#include "command.h"
#include "spelling.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool silent;  /* whether cli_silence has been called */
static bool starved; /* whether a line was lost for lack of memory */

/* Standard error stays open, so that MPI and the C library can still report a fatal error. */
void cli_silence(void) {
    silent = freopen("/dev/null", "w", stdout) != NULL;
}

bool cli_is_terminal(FILE *stream) {
    const char *terminal = getenv("TERM");
    return !silent && isatty(fileno(stream)) && !(terminal && strcmp(terminal, "dumb") == 0);
}

static bool wants_colour(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return !(refusal && *refusal) && cli_is_terminal(stream);
}

/* Whether c is a control character, or a Unicode mark that breaks the line or reorders the text. */
static bool is_control(uint32_t c) {
    return c < 0x20 || (c >= 0x7f && c < 0xa0) || (c >= 0x2028 && c <= 0x202e) ||
           (c >= 0x2066 && c <= 0x2069);
}

/* Appends the text to `line`, unless that is NULL, with control characters and invalid bytes
   spelled out. Gives the columns that it takes up. */
static int append_harmless(supn_text *line, const char *text) {
    int width = 0;
    for (size_t i = 0, length = strlen(text); i < length;) {
        uint32_t character;
        const size_t size = supn_utf8_decode(text + i, length - i, &character);
        const bool escaped = size == 0 || is_control(character);
        if (line && escaped)
            supn_text_printf(line, "\\x%02x", (unsigned char)text[i]);
        else if (line)
            supn_text_append(line, text + i, size);
        width += escaped ? 4 : 1;
        i += escaped ? 1 : size;
    }
    return width;
}

void cli_csv_field(supn_text *line, const char *name) {
    const bool formula = strspn(name + strspn(name, " "), "=+-@") > 0;
    const bool quoted = formula || strpbrk(name, ",;\"'#!%");
    supn_text_puts(line, formula ? "\"'" : quoted ? "\"" : "");
    for (; *name; name++)
        supn_text_append(line, *name == '"' ? "\"\"" : name, *name == '"' ? 2 : 1);
    supn_text_puts(line, quoted ? "\"" : "");
}

int cli_text_width(const char *text) {
    return append_harmless(NULL, text);
}

static void write_line(FILE *stream, const char *label, int colour, const char *format,
                       va_list arguments) {
    if (silent)
        return;
    supn_text message = {0}, line = {0};
    supn_text_vprintf(&message, format, arguments);
    if (label && wants_colour(stream))
        supn_text_printf(&line, "supn: \033[1;%dm%s:\033[0m ", colour, label);
    else if (label)
        supn_text_printf(&line, "supn: %s: ", label);
    line.failed |= message.failed;
    append_harmless(&line, line.failed ? "" : message.data);
    supn_text_puts(&line, "\n");
    if (!line.failed)
        fputs(line.data, stream);
    else if (!starved)
        fputs("supn: error: out of memory\n", stderr);
    starved |= line.failed;
    free(message.data);
    free(line.data);
}

enum { RED = 31, YELLOW = 33 };

void cli_print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(stdout, NULL, 0, format, arguments);
    va_end(arguments);
}

void cli_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(stderr, NULL, 0, format, arguments);
    va_end(arguments);
}

void cli_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(stderr, "warning", YELLOW, format, arguments);
    va_end(arguments);
}

void cli_verror(const char *format, va_list arguments) {
    write_line(stderr, "error", RED, format, arguments);
}

void cli_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    cli_verror(format, arguments);
    va_end(arguments);
}

void cli_message(supn_fit_message kind, const char *line, void *context) {
    (void)context;
    (kind == SUPN_FIT_WARNING ? cli_warning : cli_note)("%s", line);
}

int cli_report(supn_status status, const supn_error *error) {
    if (status == SUPN_OK)
        return CLI_DONE;
    cli_error("%s", error->message);
    return status == SUPN_ERROR_ARGUMENT ? CLI_USAGE : CLI_FAILED;
}

int cli_finish(int status) {
    /* A stream that failed earlier may have dropped its buffer; one more byte finds the cause. */
    if (ferror(stdout))
        putchar('\n');
    errno = EIO;
    const bool lost = fflush(stdout) != 0 || ferror(stdout);
    if (lost)
        cli_error("standard output: cannot write: %s", strerror(errno));
    return status == CLI_DONE && (lost || starved) ? CLI_FAILED : status;
}
