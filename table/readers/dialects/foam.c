/* OpenFOAM writes a vector or a tensor in brackets, as in "0.1 (3 1 0)". Each component becomes a
   column. */
#include "readers/dialect.h"

#include <limits.h>
#include <string.h>

static const char breaks[] = " \t()";

/* Whether the line holds only numbers, some of them together in brackets. "(1 234)" alone may be an
   accountant's negative number, so a pair counts only where the brackets hold the whole line. */
static bool holds_vectors(const char *line) {
    size_t depth = 0, together = 0, most = 0;
    for (const char *at = line; *at;) {
        const supn_cell word = {.text = at, .length = strcspn(at, breaks)};
        if (word.length && supn_cell_classify(word) == SUPN_CELL_TEXT)
            return false;
        if (*at == ')' && depth-- == 0)
            return false;
        depth += *at == '(';
        together = *at == '(' || depth == 0 ? 0 : together + (word.length > 0);
        most = together > most ? together : most;
        at += word.length ? word.length : 1;
    }
    const bool enclosed = line[strspn(line, " \t")] == '(' && strchr(line, ')')[depth == 0] == '\0';
    return depth == 0 && (most >= 3 || (most == 2 && enclosed));
}

static void note_sizes(const char *at, supn_text *sizes) {
    bool inside = false;
    for (char count = 0; *at;) {
        const size_t length = strcspn(at, breaks);
        count = (char)(count + (length && count < SCHAR_MAX));
        if (count && (!inside || *at == '(' || *at == ')')) {
            supn_text_append(sizes, &count, 1);
            count = 0;
        }
        inside = *at == '(' || (inside && *at != ')');
        at += length ? length : 1;
    }
}

supn_status supn_foam_filter(supn_dialect *dialect, supn_line *line) {
    if (line->length <= 2 && !line->text[strspn(line->text, "();")]) {
        line->text = NULL; /* the bracket around a list */
        return SUPN_OK;
    }
    const char *opening = strchr(line->text, '(');
    if (!opening || !strchr(opening, ')') || !holds_vectors(line->text))
        return SUPN_OK;
    if (!dialect->vectors.length)
        note_sizes(line->text, &dialect->vectors);
    for (char *at = line->text; (at = strpbrk(at, "\t()"));)
        *at = ' ';
    return dialect->vectors.failed ? SUPN_FAIL_MEMORY(dialect->error) : SUPN_OK;
}

/* Goes through the words of a header such as "Time forces(pressure viscous) (a b)". */
typedef struct header_walk {
    const char *at;
    supn_cell group, word; /* "forces" and "pressure" */
} header_walk;

static bool next_word(header_walk *walk) {
    for (;;) {
        for (; *walk->at && strchr(breaks, *walk->at); walk->at++)
            if (*walk->at == ')')
                walk->group.length = 0;
        walk->word = (supn_cell){.text = walk->at, .length = strcspn(walk->at, breaks)};
        walk->at += walk->word.length;
        if (*walk->at != '(')
            return walk->word.length > 0;
        walk->group = walk->word;
    }
}

static void add_name(supn_text *names, const header_walk *walk, size_t component, size_t size) {
    static const char *const symmetric[] = {"xx", "xy", "xz", "yy", "yz", "zz"};
    if (walk->group.length)
        supn_text_printf(names, "%.*s_", (int)walk->group.length, walk->group.text);
    supn_text_printf(names, "%s%.*s", supn_is_digit(*walk->word.text) ? "probe" : "",
                     (int)walk->word.length, walk->word.text);
    if (size == 3)
        supn_text_printf(names, "_%c", "xyz"[component]);
    else if (size == 6)
        supn_text_printf(names, "_%s", symmetric[component]);
    else if (size == 9)
        supn_text_printf(names, "_%c%c", "xyz"[component / 3], "xyz"[component % 3]);
    else if (size > 1)
        supn_text_printf(names, "_%zu", component + 1);
    supn_text_puts(names, "\n");
}

/* The header names each component, or each vector. That of a file of probes may name the time
   alone. */
void supn_foam_name(supn_dialect *dialect, const char *comment, size_t columns) {
    const supn_text *sizes = &dialect->vectors;
    size_t words = 0;
    for (header_walk walk = {.at = comment}; next_word(&walk);)
        words++;
    const bool probes = words == 1 && supn_cell_is_one_of(supn_first_word(comment), "time");
    if (words != columns && words != sizes->length && !probes)
        return;
    header_walk walk = {.at = comment};
    for (size_t item = 0; item < (probes ? sizes->length : words); item++) {
        const supn_number probe = supn_number_format((double)item - 1);
        if (!next_word(&walk))
            walk.word = (supn_cell){.text = probe.text, .length = strlen(probe.text)};
        const size_t size = words == columns && !probes ? 1 : (size_t)sizes->data[item];
        for (size_t component = 0; component < size; component++)
            add_name(&dialect->names, &walk, component, size);
    }
}
