#include "readers/cell.h"
#include "spelling.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No double, nor any midpoint between two, has more than 768 significant digits. */
enum { EXACT_DIGITS = 19, KEPT_DIGITS = 770 };

/* The number digits * 10^exponent. */
typedef struct decimal_number {
    size_t count;     /* of the digits, without leading zeros */
    uint64_t integer; /* the digits, if there are at most EXACT_DIGITS */
    long exponent;
} decimal_number;

bool supn_cell_is_one_of(supn_cell cell, const char *words) {
    char word[32];
    if (cell.length >= sizeof word)
        return false;
    memcpy(word, cell.text, cell.length);
    word[cell.length] = '\0';
    while (*words) {
        const size_t length = strcspn(words, "|");
        if (length == cell.length && supn_same_word(words, length, word))
            return true;
        words += length + (words[length] == '|');
    }
    return false;
}

static const char *read_digits(const char *at, const char *end, decimal_number *number) {
    decimal_number n = *number;
    for (; at < end && supn_is_digit(*at); at++) {
        n.count += n.count || *at != '0';
        n.integer = 10 * n.integer + (uint64_t)(*at - '0');
    }
    *number = n;
    return at;
}

/* Reads what follows the first one to three digits of "1,234,567". */
static const char *read_groups(const char *at, const char *end, char decimal,
                               decimal_number *number) {
    const char mark = *at;
    if (mark != (decimal == '.' ? ',' : '.') && mark != ' ' && mark != '\'')
        return at;
    while (end - at >= 4 && *at == mark && supn_is_digit(at[1]) && supn_is_digit(at[2]) &&
           supn_is_digit(at[3]))
        at = read_digits(at + 1, at + 4, number);
    return at;
}

/* Reads all of "e-3" or "D+03". Fortran drops the letter from an exponent of three digits. */
static bool read_exponent(const char *at, const char *end, bool has_fraction, long *exponent) {
    if (strchr("eEdDqQ", *at))
        at++;
    else if (!has_fraction || end - at != 4 || (*at != '+' && *at != '-'))
        return false;
    const bool negative = at < end && *at == '-';
    at += at < end && (*at == '+' || *at == '-');
    if (at == end)
        return false;
    long size = 0;
    for (; at < end && supn_is_digit(*at); at++)
        size = size < 10L * SUPN_TABLE_MAX_LINE ? 10 * size + (*at - '0') : size;
    *exponent += negative ? -size : size;
    return at == end;
}

/* With 64 bits of precision the integer and 10^27 are exact, so their product or quotient is
   rounded once. Rounding that again, to a double, is right unless it lies on a midpoint. */
static bool convert_quickly(decimal_number number, double *value) {
    static const long double powers[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                         1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                         1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                         1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    const size_t power = (size_t)labs(number.exponent);
    if ((LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113) || number.count > EXACT_DIGITS ||
        power >= SUPN_LENGTH(powers))
        return false;
    const long double wide =
        number.exponent < 0 ? number.integer / powers[power] : number.integer * powers[power];
    *value = (double)wide;
    const long double mirrored = wide + (wide - *value); /* the other neighbour, at a midpoint */
    return mirrored == wide || mirrored != (double)mirrored;
}

/* Gives strtod the digits with no decimal mark, so that the locale has no say. */
static double convert_exactly(const char *at, const char *end, decimal_number number) {
    char text[KEPT_DIGITS + 32] = "0";
    size_t kept = 0;
    for (; at < end; at++) {
        if (!supn_is_digit(*at) || (*at == '0' && kept == 0))
            continue;
        if (kept < KEPT_DIGITS)
            text[++kept] = *at;
        else if (*at != '0')
            text[kept] = '1'; /* stands for all that is dropped */
    }
    sprintf(text + 1 + kept, "e%ld", number.exponent + (long)(number.count - kept));
    return strtod(text, NULL);
}

static supn_cell_kind classify_word(supn_cell cell) {
    static const char marks[] =
        "nan|na|n/a|n.a.|<na>|null|none|missing|-|?|.|inf|infinity|nan(ind)|"
        "1.#inf|1.#ind|1.#qnan|#n/a|#div/0!|#value!|#num!|#ref!|#name?|\\N";
    size_t stars = 0; /* Fortran's mark for a number too wide for its field */
    while (stars < cell.length && cell.text[stars] == '*')
        stars++;
    return stars == cell.length || supn_cell_is_one_of(cell, marks) ? SUPN_CELL_MISSING
                                                                    : SUPN_CELL_TEXT;
}

/* Takes the sign off the cell, and says whether it was a minus. Business software writes it after
   the digits. */
static bool take_sign(supn_cell *cell) {
    if (cell->length && (*cell->text == '-' || *cell->text == '+')) {
        cell->length--;
        return *cell->text++ == '-';
    }
    const bool trailing = cell->length > 1 && cell->text[cell->length - 1] == '-' &&
                          supn_is_digit(cell->text[cell->length - 2]);
    cell->length -= trailing;
    return trailing;
}

/* Takes off a percent sign, and the space or UTF-8 no-break space that may stand before it. */
static bool take_percent(supn_cell *cell) {
    static const char *const spaces[] = {" ", "\xc2\xa0", "\xe2\x80\xaf"};
    if (!supn_cell_ends_in_percent(*cell))
        return false;
    cell->length--;
    for (size_t i = 0; i < SUPN_LENGTH(spaces); i++) {
        const size_t size = strlen(spaces[i]);
        if (cell->length > size && memcmp(cell->text + cell->length - size, spaces[i], size) == 0)
            cell->length -= size;
    }
    return true;
}

supn_cell_kind supn_cell_parse(supn_cell cell, char decimal, double *value) {
    if (cell.typed)
        decimal = '.';
    const bool percent = take_percent(&cell);
    const bool negative = take_sign(&cell);
    const char *end = cell.text + cell.length;
    decimal_number number = {0};
    const char *lead_end = read_digits(cell.text, end, &number), *at = lead_end;
    if (at < end && at > cell.text && at - cell.text <= 3 && *cell.text != '0')
        at = read_groups(at, end, decimal, &number);
    const bool grouped = at != lead_end, has_fraction = at < end && *at == decimal;
    if (has_fraction) {
        const char *fraction = at + 1;
        at = read_digits(fraction, end, &number);
        number.exponent = fraction - at;
    }
    const bool has_digits = at - cell.text > has_fraction;
    const bool ends_in_comma = has_fraction && at[-1] == ',';
    if (!has_digits || ends_in_comma ||
        (at < end && (grouped || !read_exponent(at, end, has_fraction, &number.exponent)))) {
        *value = NAN;
        return classify_word(cell);
    }
    number.exponent -= percent ? 2 : 0;
    if (!convert_quickly(number, value))
        *value = convert_exactly(cell.text, at, number);
    *value = negative ? -*value : *value;
    return grouped ? SUPN_CELL_GROUPED : percent ? SUPN_CELL_PERCENT : SUPN_CELL_NUMBER;
}

supn_cell_kind supn_cell_classify(supn_cell cell) {
    double value;
    supn_cell_kind kind = supn_cell_parse(cell, '.', &value);
    if (kind == SUPN_CELL_TEXT)
        kind = supn_cell_parse(cell, ',', &value);
    return kind < SUPN_CELL_MISSING ? SUPN_CELL_NUMBER : kind;
}

bool supn_cell_has_units(supn_cell cell) {
    const char *space = memchr(cell.text, ' ', cell.length);
    const size_t length = space ? (size_t)(space - cell.text) : cell.length;
    return length + 1 < cell.length && supn_is_letter(cell.text[length + 1]) &&
           !memchr(cell.text + length + 1, ' ', cell.length - length - 1) &&
           supn_cell_classify((supn_cell){.text = cell.text, .length = length}) == SUPN_CELL_NUMBER;
}
