/* Hashes that guard against accidents, not against forgery. Each folds its data into `hash`. */
#ifndef SUPN_BASE_HASH_H
#define SUPN_BASE_HASH_H

#include "random.h"

#include <endian.h>
#include <string.h>

static inline uint64_t supn_hash_word(uint64_t hash, uint64_t word) {
    return supn_random_next(&(supn_random){hash ^ word});
}

static inline uint64_t supn_hash_number(uint64_t hash, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return supn_hash_word(hash, bits);
}

static inline uint64_t supn_hash_bytes(uint64_t hash, const void *bytes, size_t length) {
    const char *next = bytes;
    hash = supn_hash_word(hash, length);
    uint64_t word;
    for (; length >= sizeof word; length -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        hash = supn_hash_word(hash, le64toh(word));
    }
    for (size_t i = 0; i < length; i++)
        hash = supn_hash_word(hash, (unsigned char)next[i]);
    return hash;
}

#endif
