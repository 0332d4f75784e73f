/* Few changes to its bytes leave a model that loads, so most mutations change its JSON values. */
#include "random.h"
#include "status.h"
#include "targets/targets.h"

#include <float.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t room);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    fuzz_model(bytes, length);
    return 0;
}

static size_t below(supn_random *random, size_t count) {
    return supn_random_next(random) % count;
}

static double other_number(supn_random *random, double x) {
    static const double edges[] = {0,       1,       DBL_TRUE_MIN, DBL_MIN, DBL_MAX, FLT_TRUE_MIN,
                                   FLT_MIN, FLT_MAX, DBL_EPSILON,  1e154,   88.7,    709.7};
    switch (below(random, 6)) {
    case 0: return edges[below(random, SUPN_LENGTH(edges))];
    case 1: return -x;
    case 2: return x * pow(10, supn_random_uniform(random, -3, 3));
    case 3: return pow(10, supn_random_uniform(random, -320, 308));
    case 4: return pow(10, supn_random_uniform(random, -17, 1));
    default: return supn_random_uniform(random, -2, 2);
    }
}

static void mutate_string(supn_random *random, json_t *string) {
    uint8_t text[256];
    const size_t length = strnlen(json_string_value(string), sizeof text);
    memcpy(text, json_string_value(string), length);
    if (below(random, 2))
        json_string_set(string, below(random, 2) ? "log" : "none");
    else /* does nothing unless it is UTF-8 */
        json_string_setn(string, (char *)text, LLVMFuzzerMutate(text, length, sizeof text));
}

static void mutate_array(supn_random *random, json_t *array) {
    const size_t at = below(random, json_array_size(array) + 1);
    if (below(random, 2))
        json_array_remove(array, at);
    else
        json_array_append_new(array, json_deep_copy(json_array_get(array, at)));
}

/* Changes each value with a chance of one in `odds`. */
static void mutate(supn_random *random, json_t *value, size_t odds) {
    for (size_t k = 0; k < json_array_size(value); k++)
        mutate(random, json_array_get(value, k), odds);
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        mutate(random, json_object_iter_value(at), odds);
    if (below(random, odds))
        return;
    if (json_is_real(value))
        json_real_set(value, other_number(random, json_real_value(value)));
    else if (json_is_integer(value))
        json_integer_set(value, (json_int_t)below(random, below(random, 4) ? 4 : 70));
    else if (json_is_string(value))
        mutate_string(random, value);
    else if (json_is_array(value))
        mutate_array(random, value);
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed) {
    supn_random random = {seed};
    json_t *root = below(&random, 2) ? json_loadb((char *)bytes, length, 0, NULL) : NULL;
    if (!root)
        return LLVMFuzzerMutate(bytes, length, room);
    mutate(&random, root, 1 + length / 16);
    mutate(&random, json_object_get(root, "fuzz"), 5);
    const size_t written = json_dumpb(root, (char *)bytes, room, JSON_COMPACT);
    json_decref(root);
    return written <= room ? written : length;
}
