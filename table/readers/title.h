/* The title of a block, such as "Lift, Mach = 0.3", taken apart into its words and its numbers.
   Titles with the same words head blocks of one quantity, and a number that changes among them is a
   further input. */
#ifndef SUPN_TABLE_READERS_TITLE_H
#define SUPN_TABLE_READERS_TITLE_H

#include "readers/cell.h"

enum { SUPN_TITLE_NUMBERS = 8, SUPN_TITLE_HOLE = '\1' };

typedef struct supn_title {
    char words[256]; /* with single spaces, and SUPN_TITLE_HOLE for each number */
    size_t length, count;
    double numbers[SUPN_TITLE_NUMBERS];
} supn_title;

/* Appends text[length] to a title that starts as {0}. */
void supn_title_add(supn_title *title, const char *text, size_t length, char decimal);
bool supn_title_same_words(const supn_title *a, const supn_title *b);
/* Whether "=" or ":" stands before the k-th number. */
bool supn_title_assigns(const supn_title *title, size_t k);
/* The words that name the k-th number; they may be none. */
supn_cell supn_title_name(const supn_title *title, size_t k);
/* Whether the k-th number only counts, as in "Table 2" or "page = 3". */
bool supn_title_counts(const supn_title *title, size_t k);
/* The words that say what the block holds; they may be none. */
supn_cell supn_title_subject(const supn_title *title);

#endif
