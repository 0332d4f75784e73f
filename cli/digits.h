/* Numbers for CSV, of which a grid may have tens of millions. */
#ifndef SUPN_CLI_DIGITS_H
#define SUPN_CLI_DIGITS_H

#include "text.h"

enum { CLI_DIGITS_BITS = 11 };

/* The numbers that were printed lately, since those of an axis come again and again. It starts as
   {0}. */
typedef struct cli_digits {
    struct cli_spelling {
        double value;
        supn_number number;
    } slots[1 << CLI_DIGITS_BITS];
} cli_digits;

/* Prints "nan", or what supn_number_format gives, and then `after`. */
void cli_print_number(cli_digits *recent, double value, char after);

#endif
