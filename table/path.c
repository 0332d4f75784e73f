#include "path.h"

#include <string.h>

static int lower(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* Compares the word with the end of path[end]. */
static supn_path_match compare_tail(const char *path, size_t end, const char *word, size_t length) {
    const bool rooted = length && *word == '/';
    word += rooted, length -= rooted;
    if (length == 0 || length > end || (length < end && (rooted || path[end - length - 1] != '/')))
        return SUPN_PATH_UNLIKE;
    const char *tail = path + end - length;
    bool exact = true;
    for (size_t i = 0; i < length; i++) {
        if (word[i] == tail[i] || (word[i] == '.' && tail[i] == '/'))
            continue;
        if (lower(word[i]) != lower(tail[i]))
            return SUPN_PATH_UNLIKE;
        exact = false;
    }
    return !exact ? SUPN_PATH_ANY_CASE : length < end ? SUPN_PATH_TAIL : SUPN_PATH_WHOLE;
}

supn_path_match supn_path_compare(const char *path, const char *word, size_t length) {
    const supn_path_match match = compare_tail(path, strlen(path), word, length);
    const char *dot = strrchr(path, '.');
    if (match || !dot || (strcmp(dot, ".real") != 0 && strcmp(dot, ".imag") != 0))
        return match;
    return compare_tail(path, (size_t)(dot - path), word, length);
}

const char *supn_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool supn_path_same_group(const char *a, const char *b) {
    const size_t length = (size_t)(supn_path_name(a) - a);
    return length == (size_t)(supn_path_name(b) - b) && memcmp(a, b, length) == 0;
}

size_t supn_path_nearness(const char *path, const char *home) {
    size_t shared = 0, i = 0;
    for (; path[i] && path[i] == home[i]; i++)
        shared += path[i] == '/';
    return shared + (!home[i] && path[i] == '/');
}
