/* From the names in --inputs and --outputs to arrays. */
#include "arrays/plan.h"
#include "path.h"
#include "spelling.h"

#include <string.h>

static void add(supn_picks *picks, supn_pick pick) {
    for (size_t i = 0; i < picks->count; i++)
        if (picks->at[i].array == pick.array && picks->at[i].axis == pick.axis)
            return;
    pick.named = true;
    picks->at[picks->count++] = pick;
}

/* Higher is better, and 0 is no match. */
static size_t merit(const supn_plan *plan, const supn_array *array, const char *word,
                    size_t length) {
    const size_t match = supn_path_compare(array->path, word, length);
    const size_t nearness =
        plan->outputs.count ? supn_path_nearness(array->path, plan->outputs.at->array->path) : 0;
    if (match == SUPN_PATH_UNLIKE)
        return 0;
    return match * 2 * SUPN_STORE_MAX_DEPTH + nearness;
}

static size_t best_merit(const supn_plan *plan, const char *word, size_t length) {
    size_t best = 0;
    for (size_t i = 0; i < plan->store->count; i++) {
        const size_t found = merit(plan, plan->store->arrays[i], word, length);
        best = found > best ? found : best;
    }
    return best;
}

static bool are_one_complex_array(const supn_array *a, const supn_array *b) {
    const char *dot = strrchr(a->path, '.');
    return dot && strncmp(a->path, b->path, (size_t)(dot + 1 - a->path)) == 0;
}

/* Each of several arrays may carry its own copy of an axis, as an attribute. */
static bool are_copies(const supn_array *a, const supn_array *b) {
    return a->attribute && b->attribute && a->count == b->count &&
           memcmp(a->values, b->values, a->count * sizeof *a->values) == 0;
}

static supn_status refuse_unknown(const supn_plan *plan, const char *word, size_t length) {
    supn_suggestion suggestion = {.typed = word, .typed_length = length};
    supn_names names = {0};
    for (size_t i = 0; i < plan->store->count; i++) {
        const char *path = plan->store->arrays[i]->path, *name = supn_path_name(path);
        supn_suggestion_offer(&suggestion, path, strlen(path));
        supn_suggestion_offer(&suggestion, name, strlen(name));
        supn_names_add(&names, plan->store->arrays[i], false);
    }
    if (suggestion.best)
        return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                         "%s has no variable '%.*s'; did you mean '%s'?", plan->store->origin,
                         (int)length, word, suggestion.best);
    return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                     "%s has no variable '%.*s'; it has %s (supn table --list shows all)",
                     plan->store->origin, (int)length, word, names.text);
}

/* The length of "X" in "X_2", which names a column of the matrix X; otherwise 0. */
static size_t stem_length(const char *word, size_t length) {
    size_t stem = length;
    while (stem && word[stem - 1] >= '0' && word[stem - 1] <= '9')
        stem--;
    return stem > 1 && stem < length && word[stem - 1] == '_' ? stem - 1 : 0;
}

static supn_status select_arrays(supn_plan *plan, const char *word, size_t length,
                                 supn_picks *picks) {
    const bool partly = !best_merit(plan, word, length);
    const size_t stem = partly ? stem_length(word, length) : length;
    const size_t best = best_merit(plan, word, stem);
    supn_array *found[2] = {0};
    for (size_t i = 0; best && i < plan->store->count; i++) {
        supn_array *array = plan->store->arrays[i];
        if (merit(plan, array, word, stem) != best || (found[0] && are_copies(found[0], array)))
            continue;
        if (found[0] && !are_one_complex_array(found[0], array))
            return SUPN_FAIL(plan->error, SUPN_ERROR_INPUT,
                             "%s: '%.*s' could be '%s' or '%s'; give its whole path",
                             plan->store->origin, (int)length, word, found[0]->path, array->path);
        found[found[0] != NULL] = array;
    }
    if (!found[0] || (partly && supn_array_extent(found[0]).rank < 2))
        return refuse_unknown(plan, word, length);
    for (size_t i = 0; i < SUPN_LENGTH(found) && found[i]; i++) {
        SUPN_TRY(supn_store_require_readable(plan->store, found[i], plan->error));
        add(picks, (supn_pick){.array = found[i], .partly = partly});
    }
    return SUPN_OK;
}

static supn_status select_item(supn_plan *plan, const char *word, size_t length,
                               supn_picks *picks) {
    for (size_t i = 0; picks == &plan->inputs && i < plan->reading->axis_count; i++) {
        const supn_axis *axis = &plan->reading->axes[i];
        if (strlen(axis->name) == length && memcmp(axis->name, word, length) == 0) {
            add(picks, (supn_pick){.axis = axis});
            return SUPN_OK;
        }
    }
    /* Numbers and ranges count the columns of the finished table. */
    if (strspn(word, "0123456789-") >= length)
        return SUPN_OK;
    return select_arrays(plan, word, length, picks);
}

/* An item ends at the next comma, unless a name that holds commas reaches further. */
static size_t item_length(const supn_plan *plan, const char *item) {
    const size_t shortest = strcspn(item, ",");
    for (size_t length = strlen(item); length > shortest; length--)
        if ((item[length] == ',' || !item[length]) && best_merit(plan, item, length))
            return length;
    return shortest;
}

supn_status supn_plan_select(supn_plan *plan, const char *list, supn_picks *picks) {
    for (const char *item = list; item;) {
        item += strspn(item, " ");
        const size_t length = item_length(plan, item);
        size_t trimmed = length;
        while (trimmed && item[trimmed - 1] == ' ')
            trimmed--;
        SUPN_TRY(select_item(plan, item, trimmed, picks));
        item = item[length] ? item + length + 1 : NULL;
    }
    return SUPN_OK;
}
