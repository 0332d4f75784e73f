/* Tecplot's ASCII format, as far as point tables go. */
#include "readers/layout.h"

#include <string.h>

static supn_cell first_word(const char *line) {
    line += strspn(line, " \t");
    return (supn_cell){.text = line, .length = strcspn(line, " \t,=")};
}

/* What follows "word =", or NULL. */
static const char *assigned(supn_cell word) {
    const char *at = word.text + word.length;
    at += strspn(at, " \t");
    return *at == '=' ? at + 1 : NULL;
}

const char *supn_tecplot_variables(const char *line) {
    const supn_cell word = first_word(line);
    return supn_cell_is_one_of(word, "variables") ? assigned(word) : NULL;
}

bool supn_tecplot_is_record(const char *line, bool after_record) {
    const supn_cell word = first_word(line);
    if (!supn_is_letter(*word.text))
        return false;
    if (supn_cell_is_one_of(word, "zone|auxdata|datasetauxdata"))
        return after_record || strchr(line, '=');
    return assigned(word) && (after_record || supn_cell_is_one_of(word, "variables"));
}

supn_status supn_tecplot_check(const supn_line *record, const char *origin, supn_error *error) {
    for (const char *at = record->text; *(at += strspn(at, " \t,="));) {
        const supn_cell word = first_word(at);
        const char *value = assigned(word);
        if (value && supn_cell_is_one_of(word, "f|datapacking|zonetype") &&
            !supn_cell_is_one_of(first_word(value), "point|ordered"))
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s:%zu: a Tecplot zone of type %.*s; only ordered zones with POINT "
                             "packing can be read",
                             origin, record->number, (int)first_word(value).length,
                             first_word(value).text);
        const char *closing = *at == '"' ? strchr(at + 1, '"') : NULL;
        at = closing ? closing + 1 : at + word.length;
    }
    return SUPN_OK;
}

void supn_tecplot_split(const char *at, supn_cells *cells) {
    cells->count = 0;
    while (*(at += strspn(at, " \t,")) && cells->count < SUPN_LENGTH(cells->at)) {
        const char *closing = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
        const supn_cell name = {.text = closing ? at + 1 : at,
                                .length =
                                    closing ? (size_t)(closing - at - 1) : strcspn(at, " \t,")};
        cells->at[cells->count++] = name;
        at = name.text + name.length + (closing != NULL);
    }
    cells->filled = cells->count;
}
