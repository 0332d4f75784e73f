/* supn_number_format prints and reads back each number up to three times. The eleven further bits
   of a long double nearly always settle the same questions, by a multiplication and a division.
   Where they leave any doubt, that function decides. */
#include "digits.h"

#include "hash.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { LEAST_DIGITS = 15, MOST_DIGITS = 17 };

/* Bounds, with room to spare, the relative error of the few operations in long double below. */
static const long double ROUNDING = 4 * LDBL_EPSILON;

static long double power_of_ten(int exponent) {
    static const long double exact[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                        1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                        1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                        1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    return exponent >= 0 && exponent < (int)SUPN_LENGTH(exact) ? exact[exponent]
                                                               : powl(10, exponent);
}

/* Finds the fewest digits that read back as the positive `value`, whose first digit is worth
   10^exponent. Gives their count, or 0 if it cannot be sure. */
static int find_digits(double value, int exponent, uint64_t *digits) {
    for (int count = LEAST_DIGITS; count <= MOST_DIGITS; count++) {
        const long double scale = power_of_ten(count - 1 - exponent), scaled = value * scale;
        *digits = (uint64_t)llrintl(scaled);
        const long double miss = (long double)*digits - scaled, doubt = ROUNDING * scaled;
        const long double reach =
            scale * fabs(nextafter(value, miss < 0 ? 0 : INFINITY) - value) / 2;
        if (scaled - doubt < power_of_ten(count - 1) || *digits >= power_of_ten(count) ||
            fabsl(fabsl(miss) - reach) <= doubt)
            return 0;
        if (fabsl(miss) < reach)
            return fabsl(miss) < 0.5L - doubt ? count : 0;
    }
    return 0;
}

/* Spells the digits as "%.*g" does with that precision, and gives the end of the text. */
static char *spell(uint64_t digits, int count, int exponent, char *text) {
    char figures[MOST_DIGITS] = "";
    const bool scientific = exponent < -4 || exponent >= count;
    const int whole = scientific ? 1 : exponent + 1; /* figures before the point */
    for (int i = count; i-- > 0; digits /= 10)
        figures[i] = (char)('0' + digits % 10);
    while (count > whole && count > 1 && figures[count - 1] == '0')
        count--;
    if (whole < 1)
        text = mempcpy(text, "0.000", (size_t)(2 - whole));
    for (int i = 0; i < count; i++) {
        if (i && i == whole)
            *text++ = '.';
        *text++ = figures[i];
    }
    return scientific ? text + sprintf(text, "e%+03d", exponent) : text;
}

static supn_number format(double value) {
    supn_number number = {"-"};
    uint64_t digits = 0;
    const double size = fabs(value);
    const bool usual = size >= DBL_MIN && size < DBL_MAX && LDBL_MANT_DIG > DBL_MANT_DIG;
    const int exponent = usual ? (int)floor(log10(size)) : 0;
    const int count = usual ? find_digits(size, exponent, &digits) : 0;
    if (!count)
        return isnan(value) ? (supn_number){"nan"} : supn_number_format(value);
    *spell(digits, count, exponent, number.text + (value < 0)) = '\0';
    return number;
}

void cli_print_number(cli_digits *recent, double value, char after) {
    struct cli_spelling *slot =
        &recent->slots[supn_hash_number(0, value) >> (64 - CLI_DIGITS_BITS)];
    if (!*slot->number.text || slot->value != value || signbit(slot->value) != signbit(value))
        *slot = (struct cli_spelling){value, format(value)};
    fputs_unlocked(slot->number.text, stdout);
    putchar_unlocked(after);
}
