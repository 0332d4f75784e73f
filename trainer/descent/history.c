#include "descent/history.h"

#include "json.h"

/* The newest record replaces the one before it, unless that is 5 % beyond its own predecessor. */
void supn_history_add(supn_history *history, supn_record record) {
    const supn_record *end = history->records + history->count;
    if (history->count == SUPN_HISTORY_CAPACITY ||
        (history->count >= 2 && 20 * end[-1].iteration < 21 * end[-2].iteration))
        history->count--;
    history->records[history->count++] = record;
}

json_t *supn_history_to_json(const supn_history *history) {
    json_t *iteration = json_array(), *seconds = json_array();
    json_t *training = json_array(), *validation = json_array();
    for (size_t i = 0; i < history->count; i++) {
        const supn_record *record = &history->records[i];
        iteration = supn_json_push(iteration, json_integer((json_int_t)record->iteration));
        seconds = supn_json_push(seconds, supn_json_number(record->seconds));
        training = supn_json_push(training, supn_json_number(record->training));
        validation = supn_json_push(validation, supn_json_number(record->validation));
    }
    return json_pack("{so so so so}", "iteration", iteration, "seconds", seconds, "training",
                     training, "validation", validation);
}
