#include "emit/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MARGIN = 100, INDENT = 4, DEEPEST_INDENT = 40 };

const infix infixes[IR_OP_COUNT] = {
    [IR_ADD] = {"+", "+", SUM},          [IR_SUBTRACT] = {"-", "-", SUM},
    [IR_FMA] = {"+", "+", SUM},          [IR_FMS] = {"-", "-", SUM},
    [IR_MULTIPLY] = {"*", "*", PRODUCT}, [IR_DIVIDE] = {"/", "/", PRODUCT},
    [IR_LESS] = {"<", "<", COMPARISON},  [IR_OR] = {"|", ".or.", LOGICAL},
};

writer writer_create(arena *a, const char *continuation) {
    return (writer){a, arena_text(a), 0, continuation};
}

/* Chooses the space at which to break a line of code. Of those in the second half of the room, it
   takes the last one within the fewest brackets, after a comma if possible. Failing that it takes
   any space, or the end. */
static size_t code_break(const char *code, size_t room) {
    size_t best = 0;
    int depth = 0, best_rank = 0;
    size_t at = 0;
    for (; code[at] && (at <= room || !best); at++) {
        depth += (strchr("([{", code[at]) != NULL) - (strchr(")]}", code[at]) != NULL);
        const int rank = 2 * depth + (at > 0 && code[at - 1] != ',');
        if (code[at] == ' ' && (best < room / 2 || rank <= best_rank)) {
            best = at;
            best_rank = rank;
        }
    }
    return at <= room || !best ? at : best;
}

void writer_line(writer *w, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *code = arena_vprintf(w->arena, format, arguments);
    va_end(arguments);
    const int indent = w->depth * INDENT < DEEPEST_INDENT ? w->depth * INDENT : DEEPEST_INDENT;
    for (int hanging = 0;; hanging = INDENT) {
        const size_t length = code_break(code, (size_t)(MARGIN - 2 - indent - hanging));
        supn_text_printf(w->text, "%*s%.*s%s\n", indent + hanging, "", (int)length, code,
                         code[length] ? w->continuation : "");
        if (!code[length])
            return;
        code += length + 1;
    }
}

/* A word longer than the room is cut, but neither inside a character nor after a backslash. */
static size_t prose_break(const char *line, size_t length, size_t room) {
    if (length <= room)
        return length;
    size_t at = room;
    while (at > room / 4 && line[at] != ' ')
        at--;
    if (line[at] == ' ')
        return at;
    for (at = room; (line[at] & 0xc0) == 0x80 || line[at - 1] == '\\';)
        at--;
    return at;
}

void writer_prose(writer *w, const char *lead, const char *prose) {
    while (*prose) {
        size_t left = strcspn(prose, "\n");
        const int hanging = *prose == ' ' ? INDENT + INDENT : 0;
        int indent = 0;
        do {
            const size_t room = MARGIN - strlen(lead) - 1 - (size_t)indent;
            const size_t length = prose_break(prose, left, room);
            const size_t taken = length + (length < left && prose[length] == ' ');
            supn_text_printf(w->text, "%s%*s%.*s\n", lead, length ? 1 + indent : 0, "", (int)length,
                             prose);
            prose += taken;
            left -= taken;
            indent = hanging;
        } while (left > 0);
        prose += *prose == '\n';
    }
}

void writer_template(writer *w, const char *name, const char *text) {
    const char *capitals = text_capitals(w->arena, name);
    for (; *text; text++)
        if (*text == '@' || *text == '$')
            supn_text_puts(w->text, *text == '@' ? name : capitals);
        else
            supn_text_append(w->text, text, 1);
}

void writer_blank(writer *w) {
    supn_text_puts(w->text, "\n");
}

const char *text_real(const ir_module *module, double value) {
    supn_number number = supn_number_format(value);
    for (int digits = 6; digits <= 9 && module->single; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtof(number.text, NULL) == value)
            break;
    }
    return arena_printf(module->arena, "%s%s", number.text, strpbrk(number.text, ".e") ? "" : ".0");
}

const char *text_capitals(arena *a, const char *text) {
    char *capitals = arena_printf(a, "%s", text);
    for (char *c = capitals; *c; c++)
        *c = (char)(*c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
    return capitals;
}

/* The length of the character at `s` if it is well-formed UTF-8 beyond ASCII, and neither a control
   nor one that breaks or reorders a line; otherwise 0. */
static size_t printable_sequence(const unsigned char *s) {
    const size_t length = s[0] >= 0xf0 ? 4 : s[0] >= 0xe0 ? 3 : 2;
    unsigned code = s[0] & (0x7fu >> length);
    for (size_t k = 1; k < length; k++) {
        if (s[0] < 0xc2 || s[0] > 0xf4 || (s[k] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (s[k] & 0x3fu);
    }
    const unsigned least = length == 2 ? 0xa0 : length == 3 ? 0x800 : 0x10000;
    const bool hidden = (code >= 0x200b && code <= 0x200f) || (code >= 0x2028 && code <= 0x202e) ||
                        (code >= 0x2060 && code <= 0x2069) || (code >= 0xd800 && code <= 0xdfff);
    return code < least || code > 0x10ffff || hidden ? 0 : length;
}

static const char *escape(arena *a, const char *text, const char *also) {
    supn_text *safe = arena_text(a);
    char before = ' ';
    for (const unsigned char *s = (const unsigned char *)text; *s;) {
        const size_t length = *s < 0x80 ? 1 : printable_sequence(s);
        const bool pairs = (before == '*' && *s == '/') || (before == '/' && *s == '*') ||
                           (before == '?' && *s == '?');
        if (!length || *s < ' ' || *s == 0x7f || pairs || strchr(also, *s))
            supn_text_printf(safe, "\\x%02x", *s);
        else
            supn_text_append(safe, (const char *)s, length);
        before = (char)*s;
        s += length ? length : 1;
    }
    return arena_string(a, safe);
}

const char *text_escaped(arena *a, const char *text) {
    return escape(a, text, "\\");
}

const char *text_quoted(arena *a, const char *text) {
    return arena_printf(a, "\"%s\"", escape(a, text, "\\\""));
}
