#include "readers/title.h"

#include <string.h>

static const char *skip_digits(const char *at, const char *end) {
    while (at < end && supn_is_digit(*at))
        at++;
    return at;
}

/* The end of the number that begins at `at`, or `at` itself. */
static const char *number_end(const char *at, const char *end, bool signed_here, char decimal) {
    const char *digits = at + (signed_here && (*at == '-' || *at == '+'));
    const char *next = skip_digits(digits, end);
    if (end - next > 1 && (*next == '.' || (*next == decimal && next > digits)) &&
        supn_is_digit(next[1]) && (next > digits || signed_here))
        next = skip_digits(next + 1, end);
    else if (next > digits && next < end && *next == '.')
        next++;
    if (next == digits)
        return at;
    if (end - next < 2 || !strchr("eEdD", *next))
        return next;
    const char *exponent = next + 1 + (next[1] == '-' || next[1] == '+');
    return skip_digits(exponent, end) > exponent ? skip_digits(exponent, end) : next;
}

static void put(supn_title *title, char c) {
    const bool repeats = c == ' ' && (!title->length || title->words[title->length - 1] == ' ');
    if (!repeats && title->length + 1 < sizeof title->words)
        title->words[title->length++] = c;
}

void supn_title_add(supn_title *title, const char *text, size_t length, char decimal) {
    const char *end = text + length;
    while (end > text && strchr(" \t,;\"", end[-1]))
        end--;
    if (title->length && text < end)
        put(title, ';');
    for (const char *at = text; at < end;) {
        const bool apart = at == text || !(supn_is_letter(at[-1]) || supn_is_digit(at[-1]));
        const char *next = number_end(at, end, apart, decimal);
        if (next == at || title->count == SUPN_TITLE_NUMBERS ||
            title->length + 1 == sizeof title->words) {
            if (*at != '"')
                put(title, (unsigned char)*at < ' ' ? ' ' : *at);
            at++;
            continue;
        }
        const supn_cell number = {.text = at, .length = (size_t)(next - at)};
        supn_cell_parse(number, memchr(at, ',', number.length) ? ',' : '.',
                        &title->numbers[title->count++]);
        if (title->length > 1 && title->words[title->length - 1] == ' ' &&
            strchr("=:", title->words[title->length - 2]))
            title->length--; /* a fixed width leaves a blank here before short numbers alone */
        put(title, SUPN_TITLE_HOLE);
        at = next;
    }
}

bool supn_title_same_words(const supn_title *a, const supn_title *b) {
    return strcmp(a->words, b->words) == 0;
}

static const char *hole(const supn_title *title, size_t k) {
    const char *at = strchr(title->words, SUPN_TITLE_HOLE);
    while (k--)
        at = strchr(at + 1, SUPN_TITLE_HOLE);
    return at;
}

static const char *back_over(const char *start, const char *at, const char *characters) {
    while (at > start && strchr(characters, at[-1]))
        at--;
    return at;
}

bool supn_title_assigns(const supn_title *title, size_t k) {
    const char *at = back_over(title->words, hole(title, k), " ,;");
    return at > title->words && strchr("=:", at[-1]);
}

/* The word before the number, with any units in brackets, or the word before "number". */
supn_cell supn_title_name(const supn_title *title, size_t k) {
    const char *start = title->words, *end = back_over(start, hole(title, k), " =:,_#"), *at = end;
    if (at > start && strchr(")]", at[-1])) {
        while (at > start && !strchr("([\1", at[-1]))
            at--;
        at = back_over(start, at, " ([");
    }
    for (bool more = true; more;) {
        const char *word_end = at;
        while (at > start && !strchr(" ,;:=([#\1", at[-1]))
            at--;
        const supn_cell word = {.text = at, .length = (size_t)(word_end - at)};
        more = at - start > 1 && at[-1] == ' ' && supn_cell_is_one_of(word, "number|no.|no");
        at -= more;
    }
    at += at < end && *at == ' ';
    return (supn_cell){.text = at, .length = (size_t)(end - at)};
}

bool supn_title_counts(const supn_title *title, size_t k) {
    return supn_cell_is_one_of(supn_title_name(title, k),
                               "table|page|block|zone|index|set|run|part|curve|isocurve|surface");
}

/* The last phrase that holds no number, or else what stands before the first number's name. */
supn_cell supn_title_subject(const supn_title *title) {
    supn_cell subject = {.text = title->words};
    for (const char *at = title->words; *(at += strspn(at, " ,;:=-*#"));) {
        const size_t length = strcspn(at, ",;:");
        const bool assigned = at[length] == ':' && at[length + 1] == SUPN_TITLE_HOLE;
        if (!memchr(at, SUPN_TITLE_HOLE, length) && !assigned)
            subject = (supn_cell){.text = at, .length = length};
        at += length;
    }
    if (!subject.length && title->count)
        subject.length = (size_t)(supn_title_name(title, 0).text - title->words);
    subject.length =
        (size_t)(back_over(subject.text, subject.text + subject.length, " ,;(=-*#") - subject.text);
    return subject;
}
