#include "descent/history.h"

/* The newest record replaces the last one, unless the last one's iteration is 5 % beyond that of
   the record before it. So the records are spaced geometrically. */
void supn_history_add(supn_history *history, supn_record record) {
    const supn_record *end = history->records + history->count;
    if (history->count == SUPN_HISTORY_CAPACITY ||
        (history->count >= 2 && 20 * end[-1].iteration < 21 * end[-2].iteration))
        history->count--;
    history->records[history->count++] = record;
}
