#include "output.h"

#include "command.h"
#include "spelling.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool silent;

/* Standard error stays open, for the last words of MPI and the C library. */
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

/* The controls, and the marks that reorder the text around them. */
static bool is_control(uint32_t c) {
    return c < 0x20 || (c >= 0x7f && c < 0xa0) || (c >= 0x2028 && c <= 0x202e) ||
           (c >= 0x2066 && c <= 0x2069);
}

/* Appends the text to `line`, unless that is NULL, and gives its width. */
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
    append_harmless(&line, message.failed ? "out of memory" : message.data);
    supn_text_puts(&line, "\n");
    fputs(line.failed ? "supn: out of memory\n" : line.data, stream);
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

int cli_report(supn_status status, const supn_error *error) {
    if (status == SUPN_OK)
        return CLI_DONE;
    cli_error("%s", error->message);
    return status == SUPN_ERROR_ARGUMENT ? CLI_USAGE : CLI_FAILED;
}

int cli_print_json(json_t *value) {
    supn_text text = {.failed = !value};
    if (value)
        supn_json_print(value, &text);
    if (text.failed)
        cli_error("out of memory");
    else
        fputs(text.data, stdout);
    json_decref(value);
    free(text.data);
    return text.failed ? CLI_FAILED : CLI_DONE;
}

int cli_finish(int status) {
    /* A stream that failed earlier may have dropped its buffer; one more byte finds the cause. */
    if (ferror(stdout))
        putchar('\n');
    errno = EIO;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    if (errno != EPIPE) /* a reader that has seen enough, such as head, needs no message */
        cli_error("cannot write to standard output: %s", strerror(errno));
    return status == CLI_DONE ? CLI_FAILED : status;
}
