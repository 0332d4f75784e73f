/* Users' words: valid UTF-8, and the candidate that a mistyped one was meant to be. */
#ifndef SUPN_BASE_SPELLING_H
#define SUPN_BASE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The length of the character at bytes[0], or 0 if bytes[length] does not start with UTF-8. */
size_t supn_utf8_decode(const char *bytes, size_t length, uint32_t *character);
/* Whether the words are equal but for the case of ASCII letters, in any locale. */
bool supn_same_word(const char *a, size_t length, const char *b);

/* The search for the name that a user meant. It starts as {.typed = word, .typed_length = n}, and
   `best` stays NULL until a close enough name has been offered. */
typedef struct supn_suggestion {
    const char *typed, *best;
    size_t typed_length, best_length, distance;
} supn_suggestion;

void supn_suggestion_offer(supn_suggestion *suggestion, const char *candidate, size_t length);

#endif
