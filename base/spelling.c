#include "spelling.h"

#include <string.h>

enum { LONGEST_WORD = 64 };

size_t supn_utf8_decode(const char *bytes, size_t length, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned lead = (unsigned char)bytes[0];
    const size_t size = lead < 0x80 ? 1 : lead < 0xc0 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (size == 0 || size > length || lead > 0xf4)
        return 0;
    uint32_t code = size == 1 ? lead : lead & (0x7fu >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    *character = code;
    return code < least[size] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : size;
}

static int fold(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static size_t common_prefix(const char *a, const char *b, size_t limit) {
    size_t i = 0;
    while (i < limit && fold(a[i]) == fold(b[i]))
        i++;
    return i;
}

bool supn_same_word(const char *a, size_t length, const char *b) {
    return strlen(b) == length && common_prefix(a, b, length) == length;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours, each at a cost of one. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
    uint8_t d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            size_t cost = i + j;
            if (i && j)
                cost = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                               d[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                cost = smaller(cost, d[i - 2][j - 2] + 1u);
            d[i][j] = (uint8_t)cost;
        }
    return d[m][n];
}

void supn_suggestion_offer(supn_suggestion *suggestion, const char *candidate, size_t length) {
    const size_t m = smaller(suggestion->typed_length, LONGEST_WORD);
    const size_t n = smaller(length, LONGEST_WORD), shorter = smaller(m, n);
    const size_t distance = edit_distance(suggestion->typed, m, candidate, n);
    const bool abbreviated =
        shorter >= 3 && common_prefix(suggestion->typed, candidate, shorter) == shorter;
    const bool close = distance <= (m + 2) / 3 && distance < shorter;
    if ((close || abbreviated) && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->best_length = length;
        suggestion->distance = distance;
    }
}
